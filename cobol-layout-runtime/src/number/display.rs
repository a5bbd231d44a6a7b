//! A number as text.

use super::{Number, POWERS_OF_TEN, Rounding};
use crate::vector::{digits, word};
use core::fmt::{self, Write};
use core::iter::repeat_n;
use core::ops::Range;

impl Number {
    pub const LONGEST_SPELLING: usize = 96;

    /// The shortest decimal that reads back as this float, if it is finite.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn from_float(value: f64) -> Option<Self> {
        // Its parts are passed on one by one, so that the usual number can stay in registers.
        let Self { magnitude, negative, scale } = match Self::of_15_digits(value) {
            Some(short) => short.reduced(),
            None => Self::as_printed(value)?,
        };
        Some(Self { magnitude, negative, scale })
    }

    pub fn from_single(value: f32) -> Option<Self> {
        Self::as_printed(value)
    }

    /// No two decimals of 15 digits are the same float. So if the nearest one reads back, it is the shortest, but for
    /// its trailing zeros.
    #[inline(always)]
    pub(crate) fn of_15_digits(value: f64) -> Option<Self> {
        let scale = Self::scale_of_15_digits((value.abs().to_bits() >> 52) as i32 - 1022)?;
        let unit = POWERS_OF_TEN[scale as usize] as i64 as f64;
        let units = (value.abs() * unit + 0.5) as i64;
        let number = Self { magnitude: units as u128, negative: value < 0.0, scale };
        (units as f64 / unit == value.abs()).then_some(number)
    }

    /// The places, if they are usual, that give 14 or 15 digits to a value with so many bits before its point.
    #[inline(always)]
    pub(crate) fn scale_of_15_digits(whole_bits: i32) -> Option<i32> {
        // 1233 / 4096 is the number of digits in a bit.
        Some(14 - ((whole_bits * 1233) >> 12)).filter(|scale| (0..=18).contains(scale))
    }

    fn as_printed(value: impl fmt::LowerExp) -> Option<Self> {
        let mut text = Scratch::new();
        write!(text, "{value:e}").ok()?;
        Self::parse(text.as_str().as_bytes()).ok()
    }

    /// Puts its plain digits and its point at the start of `room`, with a minus if `is_signed`. `None` where it needs
    /// an exponent.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn spell(self, is_signed: bool, room: &mut [u8; Self::LONGEST_SPELLING]) -> Option<&[u8]> {
        // A float's trailing zeros are in its scale.
        let (units, places) = match (u64::try_from(self.magnitude), self.scale) {
            (Ok(units), places @ 0..16) => (units, places as usize),
            (Ok(units), zeros @ -15..0) => {
                (units.saturating_mul(POWERS_OF_TEN[-zeros as usize] as u64), 0)
            }
            _ => (u64::MAX, 0),
        };
        if units < word::E16 {
            let len = Self::spell_bcd(
                digits::to_bcd(units),
                is_signed & self.negative,
                places,
                room.first_chunk_mut()?,
            );
            return room.get(..len);
        }
        let mut long = [b'0'; 2 * Self::LONGEST_SPELLING];
        let range = self.spell_long(is_signed, &mut long)?;
        room.copy_from_slice(&long[range.start..][..Self::LONGEST_SPELLING]);
        room.get(..range.len())
    }

    /// The same with no zeros at the end of its decimals, for up to 16 digits. It gives the length.
    #[inline(always)]
    pub fn spell_trimmed(self, room: &mut [u8; 40]) -> Option<usize> {
        let bcd =
            digits::to_bcd(u64::try_from(self.magnitude).ok().filter(|&units| units < word::E16)?);
        let places = u32::try_from(self.scale).ok()?;
        let zeros = (bcd.trailing_zeros() / 4).min(places);
        let kept = Some(places - zeros).filter(|&kept| kept < 16)?;
        Some(Self::spell_bcd(bcd.unbounded_shr(4 * zeros), self.negative, kept as usize, room))
    }

    /// The same for digits that are decimal already, with up to 15 `places`. It gives the length, and has no branch on
    /// that or on the sign.
    #[inline(always)]
    pub fn spell_bcd(bcd: u64, negative: bool, places: usize, room: &mut [u8; 40]) -> usize {
        let zeros = ((bcd | 1 << (4 * places)).leading_zeros() / 4) as usize;
        room[0] = b'-';
        let mut len = usize::from(negative & (bcd != 0));
        room[len..len + 16].copy_from_slice(&digits::spell(bcd << (4 * zeros)));
        len += (16 - zeros - places).min(16);
        if places > 0 {
            room[len] = b'.';
            room[len + 1..len + 17].copy_from_slice(&digits::spell(bcd << (64 - 4 * places)));
            len += 1 + places;
        }
        len
    }

    /// `room` is all zeros.
    fn spell_long(
        self,
        is_signed: bool,
        room: &mut [u8; 2 * Self::LONGEST_SPELLING],
    ) -> Option<Range<usize>> {
        let places = Some(self.scale.unsigned_abs() as usize)
            .filter(|&places| places < POWERS_OF_TEN.len())?;
        // The digits end here, with room for 48 before them and for 38 zeros after.
        const END: usize = 50;

        let (mut rest, mut start, mut end) = (self.magnitude, END, END);
        while rest != 0 {
            let last;
            (rest, last) = word::last_16_digits(rest);
            let bcd = digits::to_bcd(last);
            room[start - 16..start].copy_from_slice(&digits::spell(bcd));
            start -= if rest == 0 { 16 - bcd.leading_zeros() as usize / 4 } else { 16 };
        }
        if self.scale > 0 {
            room.copy_within(END - places..END - places + 40, END - places + 1);
            (room[END - places], start, end) = (b'.', start.min(END - places - 1), END + 1);
        } else if self.magnitude == 0 {
            start -= 1;
        } else {
            end += places;
        }
        room[start - 1] = b'-';
        Some(start - usize::from(is_signed & self.negative & (self.magnitude != 0))..end)
    }

    fn write_unsigned(self, text: &mut Scratch) -> fmt::Result {
        match self.spell(false, &mut [0; Self::LONGEST_SPELLING]) {
            Some(digits) => text.write_str(str::from_utf8(digits).unwrap_or_default()),
            None => write!(text, "{}e{}", self.magnitude, -i64::from(self.scale)),
        }
    }

    /// The nearest `f64`.
    #[inline(always)]
    pub fn to_float(self) -> f64 {
        // Both numbers are then exact, so one division or product rounds once.
        if self.magnitude >= 1 << 53 || self.scale.unsigned_abs() > 18 {
            return self.parsed_as();
        }
        let units = word::signed(self.magnitude as u64, self.negative) as i64 as f64;
        let power = POWERS_OF_TEN[self.scale.unsigned_abs() as usize] as i64 as f64;
        if self.scale < 0 { units * power } else { units / power }
    }

    /// The nearest `f32` or `f64`.
    pub fn parsed_as<F: core::str::FromStr + Default>(self) -> F {
        let mut text = Scratch::new();
        let sign = if self.negative && self.magnitude != 0 { "-" } else { "" };
        let written = text.write_str(sign).and_then(|()| self.write_unsigned(&mut text));
        written.ok().and_then(|()| text.as_str().parse().ok()).unwrap_or_default()
    }
}

/// Plain digits with `scale` decimals, or an exponent where that would take over 38 zeros. A
/// precision pads with zeros, or rounds as ROUNDED does.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut number, mut text, mut zeros) = (*self, Scratch::new(), 0);
        if let Some(scale) =
            f.precision().map(|places| places as i32).filter(|&scale| scale < self.scale)
        {
            let magnitude = self.magnitude_at(scale, Rounding::ROUNDED).map_err(|_| fmt::Error)?;
            number = Self { magnitude, scale, ..number };
        }
        number.write_unsigned(&mut text)?;
        if !text.as_str().contains('e')
            && let Some(places) = f.precision()
        {
            zeros = places - number.scale.max(0) as usize;
            if zeros > 0 && number.scale <= 0 {
                text.write_char('.')?;
            }
        }
        let is_negative = number.negative && number.magnitude != 0;
        pad_number(is_negative, text.as_str(), zeros, f)
    }
}

/// `Formatter::pad_integral`, for digits that any number of `zeros` follow.
fn pad_number(
    is_negative: bool,
    digits: &str,
    zeros: usize,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    if zeros == 0 {
        return f.pad_integral(!is_negative, "", digits);
    }
    let sign = match (is_negative, f.sign_plus()) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    };
    let spare = f.width().unwrap_or(0).saturating_sub(sign.len() + digits.len() + zeros);
    let (before, leading_zeros) = match f.align() {
        _ if f.sign_aware_zero_pad() => (0, spare),
        Some(fmt::Alignment::Left) => (0, 0),
        Some(fmt::Alignment::Center) => (spare / 2, 0),
        _ => (spare, 0),
    };
    let characters = repeat_n(f.fill(), before)
        .chain(sign.chars())
        .chain(repeat_n('0', leading_zeros))
        .chain(digits.chars())
        .chain(repeat_n('0', zeros))
        .chain(repeat_n(f.fill(), spare - before - leading_zeros));
    for character in characters {
        f.write_char(character)?;
    }
    Ok(())
}

/// Room on the stack for any number as text.
struct Scratch {
    bytes: [u8; 96],
    len: usize,
}

impl Scratch {
    fn new() -> Self {
        Self { bytes: [0; 96], len: 0 }
    }

    fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for Scratch {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.bytes.get_mut(self.len..self.len + text.len()).ok_or(fmt::Error)?;
        room.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}
