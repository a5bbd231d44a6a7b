//! Zoned decimal: one character for each digit, in DISPLAY or NATIONAL.

use super::typed::{self, Point};
use super::{Digits, FixedPoint, is_blank};
use crate::error::Fault;
use crate::text::Glyphs;
use crate::vector::digits::{self, write_digits};
use crate::vector::word::{self, E16};

/// 38 digits and a separate sign.
const MOST_CHARACTERS: usize = 39;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SignPosition {
    Trailing,
    Leading,
    TrailingSeparate,
    LeadingSeparate,
}

/// How a digit carries a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overpunch {
    /// EBCDIC's zones C and D.
    Zones,
    /// IBM i's: F for plus, and D.
    UnsignedPlus,
    /// `Letters`, from a page whose signed zeros do not become braces, but these two bytes.
    Translated([u8; 2]),
    /// ASCII digits for plus and `p` to `y` for minus.
    Ascii,
    /// The letters that EBCDIC's zones become in ASCII.
    Letters,
    /// Fujitsu's zones: 4 for plus, and 5.
    Fujitsu,
    /// NonStop's: a minus is the digit's high bit.
    HighBit,
}

impl Overpunch {
    #[inline(always)]
    pub const fn byte(self, digit: u8, negative: bool) -> u8 {
        match self {
            Self::Zones => 0xC0 | (negative as u8) << 4 | digit,
            Self::Ascii => b'0' | (negative as u8) << 6 | digit,
            Self::Fujitsu => 0x40 | (negative as u8) << 4 | digit,
            Self::HighBit => b'0' | (negative as u8) << 7 | digit,
            Self::UnsignedPlus => 0xF0 ^ (negative as u8) << 5 | digit,
            Self::Translated(zeros) if digit == 0 => zeros[negative as usize],
            Self::Letters | Self::Translated(_) => {
                b"{ABCDEFGHI}JKLMNOPQR"[negative as usize * 10 + digit as usize]
            }
        }
    }
}

/// For each byte: its digit, plus `NEGATIVE`; or `INVALID`.
type SignedDigits = [u8; 256];
const NEGATIVE: u8 = 0x10;
const INVALID: u8 = 0xFF;

/// Spellings that cannot be mistaken for each other share a table. `P` is -7 as a letter, and Fujitsu's -0.
const SIGNED_DIGITS: [SignedDigits; 4] = {
    let [mut ebcdic, mut ascii, mut fujitsu, mut high_bit] = [[INVALID; 256]; 4];
    let mut index = 0;
    while index < 60 {
        let (zone, digit) = (0xA + index / 10, index % 10);
        let negative = zone == 0xB || zone == 0xD;
        let entry = if negative { digit | NEGATIVE } else { digit };
        ebcdic[(zone << 4 | digit) as usize] = entry;
        ascii[Overpunch::Ascii.byte(digit, negative) as usize] = entry;
        ascii[Overpunch::Letters.byte(digit, negative) as usize] = entry;
        fujitsu[Overpunch::Fujitsu.byte(digit, negative) as usize] = entry;
        fujitsu[(b'0' | digit) as usize] = digit;
        high_bit[Overpunch::HighBit.byte(digit, negative) as usize] = entry;
        index += 1;
    }
    [ebcdic, ascii, fujitsu, high_bit]
};

/// The same for a sign that has a byte of its own, in EBCDIC and in ASCII.
const SEPARATE_SIGNS: [SignedDigits; 2] = {
    let [mut ebcdic, mut ascii] = [[INVALID; 256]; 2];
    (ebcdic[0x4E], ebcdic[0x60]) = (0, NEGATIVE);
    (ascii[b'+' as usize], ascii[b'-' as usize]) = (0, NEGATIVE);
    [ebcdic, ascii]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Zoned {
    pub digits: Digits,
    /// `Trailing` in an unsigned field.
    pub sign: SignPosition,
    pub glyphs: Glyphs,
    pub overpunch: Overpunch,
    pub is_lenient: bool,
}

impl Zoned {
    /// Whether its fields of `len` bytes can be read as two words.
    #[inline(always)]
    pub fn has_blocks(&self, len: usize) -> bool {
        len <= 16 && self.glyphs.width() == 1 && self.sign == SignPosition::Trailing
    }

    #[inline(always)]
    pub fn zero(&self) -> u8 {
        self.glyphs.zero()
    }

    #[inline(always)]
    fn separate_signs(&self) -> [u8; 2] {
        if self.glyphs == Glyphs::Ebcdic { [0x4E, 0x60] } else { *b"+-" }
    }

    /// The digit and sign of a byte in the sign's position.
    #[inline(always)]
    pub fn signed_digit(&self, byte: u8) -> Option<(u8, bool)> {
        let table = match self.overpunch {
            Overpunch::Fujitsu => 2,
            Overpunch::HighBit => 3,
            _ => usize::from(self.glyphs != Glyphs::Ebcdic),
        };
        let entry = SIGNED_DIGITS[table][usize::from(byte)];
        (entry != INVALID).then_some((entry & 15, entry & NEGATIVE != 0))
    }

    /// The two digit words and the sign of a field in the usual form: up to 16 single-byte
    /// digits, with no spaces. `None` says only that the field needs a closer look.
    #[inline(always)]
    pub fn read_words(&self, bytes: &[u8]) -> Option<(u64, u64, bool)> {
        let (digits, separate) = match (self.sign, bytes) {
            (SignPosition::LeadingSeparate, [sign, digits @ ..])
            | (SignPosition::TrailingSeparate, [digits @ .., sign]) => (digits, Some(*sign)),
            _ => (bytes, None),
        };
        if digits.len() > 16 || self.glyphs.width() != 1 {
            return None;
        }
        let (head, tail) = digits.split_at(digits.len().saturating_sub(8));
        let mut high = word::load(head) ^ word::splat(self.zero(), head.len());
        let mut low = word::load(tail) ^ word::splat(self.zero(), tail.len());
        let (digit, negative);
        match separate {
            Some(sign) => {
                // Two comparisons would become a branch on the sign, which cannot be predicted.
                let table = &SEPARATE_SIGNS[usize::from(self.glyphs != Glyphs::Ebcdic)];
                let entry = table[usize::from(sign)];
                negative = (entry != INVALID).then_some(entry & NEGATIVE != 0)?;
            }
            None if !self.digits.signed => negative = false,
            None if self.sign == SignPosition::Trailing => {
                (digit, negative) = self.signed_digit(*digits.last()?)?;
                low = low & !0xFF | u64::from(digit);
            }
            None => {
                (digit, negative) = self.signed_digit(*digits.first()?)?;
                let (first, shift) = (
                    if head.is_empty() { &mut low } else { &mut high },
                    8 * ((digits.len() - 1) % 8),
                );
                *first = *first & !(0xFF << shift) | u64::from(digit) << shift;
            }
        }
        (word::bad_digits(high) | word::bad_digits(low) == 0).then_some((high, low, negative))
    }

    /// Stores a BCD word at the picture's scale in a field that [has blocks](Self::has_blocks), if it fits.
    #[inline(always)]
    pub fn try_set_bcd(&self, bytes: &mut [u8], bcd: u64, negative: bool) -> Option<()> {
        if !self.digits.has_room_for(bcd, negative) {
            return None;
        }
        let zones = u128::from_ne_bytes([self.zero(); 16]);
        let mut characters = u128::from_be_bytes(digits::spell(bcd)) | zones;
        if self.digits.signed {
            let last = self.overpunch.byte(bcd as u8 & 15, negative & (bcd != 0));
            characters = characters & !0xFF | u128::from(last);
        }
        let (head, tail) = bytes.split_at_mut(bytes.len().saturating_sub(8));
        word::store(head, (characters >> 64) as u64);
        word::store(tail, characters as u64);
        Some(())
    }

    /// The same form with up to 32 digits, as two fields of which one has the sign.
    fn read_long(&self, bytes: &[u8]) -> Option<i128> {
        let plain = Self {
            sign: SignPosition::Trailing,
            digits: Digits { signed: false, ..self.digits },
            ..*self
        };
        let leads = matches!(self.sign, SignPosition::Leading | SignPosition::LeadingSeparate);
        let tail_len = 16 + usize::from(self.sign == SignPosition::TrailingSeparate);
        let (head, tail) = bytes.split_at(bytes.len().checked_sub(tail_len)?);
        let half = |codec: &Self, bytes: &[u8]| {
            codec.read_words(bytes).map(|(high, low, negative)| {
                (i128::from(digits::from_digit_words(high, low)), negative)
            })
        };
        let (first, last) = if leads { (self, &plain) } else { (&plain, self) };
        let ((high, starts_negative), (low, ends_negative)) =
            (half(first, head)?, half(last, tail)?);
        let magnitude = high * i128::from(E16) + low;
        Some(if starts_negative | ends_negative { -magnitude } else { magnitude })
    }

    /// [`signed_digit`](Self::signed_digit), or else one of this field's own zeros.
    #[inline(always)]
    pub fn any_signed_digit(&self, byte: u8) -> Option<(u8, bool)> {
        match self.overpunch {
            Overpunch::Translated([plus, minus]) if byte == plus || byte == minus => {
                Some((0, byte == minus))
            }
            _ => self.signed_digit(byte),
        }
    }

    #[inline(never)]
    fn read_unusual(&self, bytes: &[u8]) -> Result<i128, Fault> {
        if let Some(value) = self.read_long(bytes) {
            return Ok(value);
        }
        match self.read_any(bytes) {
            Err(fault) if self.is_lenient && fault != Fault::Blank => {
                self.read_typed(bytes).unwrap_or(Err(fault))
            }
            read => read,
        }
    }

    fn read_typed(&self, bytes: &[u8]) -> Option<Result<i128, Fault>> {
        // An integer at the left of its field may end in an overpunched sign.
        let len = bytes
            .iter()
            .rposition(|&byte| byte != 0 && byte != self.glyphs.space()[0])
            .map_or(0, |last| last + 1);
        let is_whole = self.digits.scale == 0
            && self.glyphs.width() == 1
            && self.sign == SignPosition::Trailing;
        let at_left = || is_whole.then(|| self.read_any(&bytes[..len]).ok()).flatten().map(Ok);
        typed::read(bytes, self.glyphs, self.digits, Point::Assumed).or_else(at_left)
    }

    /// Every form: brings the digits into a buffer as plain ones, then reads them by words.
    #[inline(never)]
    fn read_any(&self, bytes: &[u8]) -> Result<i128, Fault> {
        if is_blank(bytes, self.glyphs.space()) {
            return Err(Fault::Blank);
        }
        let mut buffer = [0; MOST_CHARACTERS];
        let characters = self.glyphs.narrow(bytes, &mut buffer);
        let space = self.glyphs.unit(b' ') as u8;
        let (separate, digits) = match (self.sign, characters) {
            (SignPosition::LeadingSeparate, [sign, digits @ ..])
            | (SignPosition::TrailingSeparate, [digits @ .., sign]) => (Some(*sign), digits),
            (_, digits) => (None, digits),
        };
        let first = digits.iter().position(|&byte| byte != space).ok_or(Fault::InvalidDigit)?;
        let sign_at = if self.sign == SignPosition::Leading { 0 } else { digits.len() - 1 };
        digits[..first].fill(self.zero());
        let negative = match separate {
            Some(sign) => {
                self.separate_signs().iter().position(|&known| known == sign).map(|at| at == 1)
            }
            None if self.glyphs.width() > 1 => Some(false),
            None => {
                let (digit, negative) = self.any_signed_digit(digits[sign_at]).unzip();
                digits[sign_at] = self.zero() | digit.unwrap_or(0);
                negative
            }
        };
        let magnitude = word::read_digits(digits, self.zero()).ok_or(Fault::InvalidDigit)? as i128;
        match (negative, self.digits.signed) {
            (Some(false), _) => Ok(magnitude),
            (Some(true), true) => Ok(-magnitude),
            (Some(true), false) => Err(Fault::MinusInUnsigned),
            (None, true) => Err(Fault::InvalidSign),
            (None, false) => Err(Fault::InvalidDigit),
        }
    }

    #[inline(always)]
    fn write_narrow(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        let last = bytes.len() - 1;
        let (sign_at, digits) = match self.sign {
            SignPosition::Trailing => (last, 0..last + 1),
            SignPosition::Leading => (0, 0..last + 1),
            SignPosition::TrailingSeparate => (last, 0..last),
            SignPosition::LeadingSeparate => (0, 1..last + 1),
        };
        write_digits(&mut bytes[digits.clone()], magnitude, self.zero());
        if !digits.contains(&sign_at) {
            bytes[sign_at] = self.separate_signs()[usize::from(negative)];
        } else if self.digits.signed {
            bytes[sign_at] = self.overpunch.byte(bytes[sign_at] & 15, negative);
        }
    }

    #[inline(never)]
    fn write_national(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        let mut buffer = [0; MOST_CHARACTERS];
        self.write_narrow(&mut buffer[..bytes.len() / 2], magnitude, negative);
        self.glyphs.write(bytes, buffer.into_iter().map(u16::from));
    }
}

impl FixedPoint for Zoned {
    #[inline(always)]
    fn digits(&self) -> Digits {
        self.digits
    }

    #[inline(always)]
    fn read(&self, bytes: &[u8]) -> Result<i128, Fault> {
        match self.read_words(bytes) {
            Some((_, low, negative)) if bytes.len() <= 8 => {
                Ok(word::signed(word::digits_value(low), negative))
            }
            Some((high, low, negative)) => {
                Ok(word::signed(digits::from_digit_words(high, low), negative))
            }
            None => self.read_unusual(bytes),
        }
    }

    #[inline(always)]
    fn write(&self, bytes: &mut [u8], magnitude: u128, negative: bool) {
        match self.glyphs.width() {
            1 => self.write_narrow(bytes, magnitude, negative),
            _ => self.write_national(bytes, magnitude, negative),
        }
    }

    #[inline(always)]
    fn validate(&self, bytes: &[u8]) -> Result<(), Fault> {
        if self.read_words(bytes).is_none()
            && (bytes.len() <= 16 || self.read_long(bytes).is_none())
        {
            return self.validate_unusual(bytes);
        }
        // Of a field in the usual form, only the sign is still in doubt.
        let sign = match self.sign {
            SignPosition::Leading => bytes[0],
            SignPosition::Trailing => bytes[bytes.len() - 1],
            SignPosition::LeadingSeparate | SignPosition::TrailingSeparate => return Ok(()),
        };
        if !self.digits.signed || self.is_numeric(sign) { Ok(()) } else { Err(Fault::NotNumeric) }
    }
}

impl Zoned {
    /// Whether a byte of a field that can be read is a digit, or a sign in its preferred form.
    #[inline(always)]
    fn is_numeric(&self, byte: u8) -> bool {
        let [plus, minus] = self.separate_signs();
        let is_preferred = |(digit, negative)| {
            (self.overpunch.byte(digit, negative) == byte)
                | (self.glyphs == Glyphs::Ebcdic && byte >> 4 == 0xC)
        };
        (byte ^ self.zero() <= 9)
            | (byte == plus)
            | (byte == minus)
            | (self.digits.signed && self.any_signed_digit(byte).is_some_and(is_preferred))
    }

    #[inline(never)]
    fn validate_unusual(&self, bytes: &[u8]) -> Result<(), Fault> {
        if self.read_any(bytes).is_err() {
            return Err(self.read_unusual(bytes).err().unwrap_or(Fault::NotNumeric));
        }
        if self.glyphs.units(bytes).all(|unit| self.is_numeric(unit as u8)) {
            Ok(())
        } else {
            Err(Fault::NotNumeric)
        }
    }
}
