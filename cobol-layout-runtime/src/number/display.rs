//! A number as text.

use super::{Number, POWERS_OF_TEN, Rounding};
use crate::vector::{digits::to_digit_words, word};
use core::fmt::{self, Write};
use core::iter::repeat_n;

impl Number {
    pub const LONGEST_SPELLING: usize = 96;

    /// The shortest decimal that reads back as this `f32` or `f64`, if it is finite.
    pub fn from_float(value: impl fmt::LowerExp) -> Option<Self> {
        let mut text = Scratch::new();
        write!(text, "{value:e}").ok()?;
        Self::parse(text.as_str().as_bytes()).ok()
    }

    /// Its plain digits and its point, with a minus if `is_signed`. `None` where it needs an exponent.
    #[inline]
    pub fn spell(self, is_signed: bool, room: &mut [u8; Self::LONGEST_SPELLING]) -> Option<&[u8]> {
        let places = Some(self.scale.unsigned_abs() as usize)
            .filter(|&places| places < POWERS_OF_TEN.len())?;
        // The digits end here, with room for 48 before them and for 38 zeros after.
        const END: usize = 50;
        *room = [b'0'; Self::LONGEST_SPELLING];
        let (mut rest, mut start, mut end) = (self.magnitude, END, END);
        while rest != 0 {
            let last;
            (rest, last) = word::last_16_digits(rest);
            let (high, low) = to_digit_words(last);
            let sixteen = u128::from(high) << 64 | u128::from(low);
            room[start - 16..start]
                .copy_from_slice(&(sixteen | u128::from_ne_bytes([b'0'; 16])).to_be_bytes());
            start -= if rest == 0 { 16 - sixteen.leading_zeros() as usize / 8 } else { 16 };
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
        Some(&room[start - usize::from(is_signed && self.negative && self.magnitude != 0)..end])
    }

    fn write_unsigned(self, text: &mut Scratch) -> fmt::Result {
        match self.spell(false, &mut [0; Self::LONGEST_SPELLING]) {
            Some(digits) => text.write_str(str::from_utf8(digits).unwrap_or_default()),
            None => write!(text, "{}e{}", self.magnitude, -i64::from(self.scale)),
        }
    }

    /// The nearest `f64`.
    #[inline]
    pub fn to_float(self) -> f64 {
        // Both numbers are then exact, so one division rounds once.
        if self.magnitude >= 1 << 53 || !(0..=19).contains(&self.scale) {
            return self.parsed_as();
        }
        let size = self.magnitude as u64 as f64 / POWERS_OF_TEN[self.scale as usize] as u64 as f64;
        if self.negative && self.magnitude != 0 { -size } else { size }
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
