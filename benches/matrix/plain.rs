//! What a careful programmer writes by hand: byte loops and a table, which refuse what is invalid or does not fit.

use cobol_layout::internal::Encoding;
use cobol_layout::{Date, Decimal, Timestamp};
use std::sync::LazyLock;

pub trait Plain {
    type Value;
    const LEN: usize;

    fn get(field: &[u8]) -> Option<Self::Value>;
    fn set(field: &mut [u8], value: &Self::Value) -> Option<()>;
}

fn amount(magnitude: i64, negative: bool) -> Decimal<2> {
    Decimal::from_scaled(if negative { -magnitude } else { magnitude }.into())
}

fn magnitude(value: &Decimal<2>, digits: u32) -> Option<u64> {
    u64::try_from(value.scaled().unsigned_abs()).ok().filter(|&units| units < 10u64.pow(digits))
}

fn get_digits(digits: &[u8]) -> Option<i64> {
    digits.iter().try_fold(0, |sum, &byte| {
        (0xF0..=0xF9).contains(&byte).then(|| sum * 10 + i64::from(byte & 15))
    })
}

fn set_digits(digits: &mut [u8], mut value: u64) {
    for digit in digits.iter_mut().rev() {
        (*digit, value) = (0xF0 | (value % 10) as u8, value / 10);
    }
}

fn is_minus(sign: u8) -> Option<bool> {
    (sign >= 0xA).then_some(sign == 0xB || sign == 0xD)
}

pub struct Packed;

impl Plain for Packed {
    type Value = Decimal<2>;
    const LEN: usize = 6;

    fn get(field: &[u8]) -> Option<Decimal<2>> {
        let mut sum = 0;
        for (position, byte) in field.iter().enumerate() {
            sum = sum * 10 + i64::from(Some(byte >> 4).filter(|&digit| digit <= 9)?);
            if position < 5 {
                sum = sum * 10 + i64::from(Some(byte & 15).filter(|&digit| digit <= 9)?);
            }
        }
        Some(amount(sum, is_minus(field[5] & 15)?))
    }

    fn set(field: &mut [u8], value: &Decimal<2>) -> Option<()> {
        let mut rest = magnitude(value, 11)?;
        field[5] = ((rest % 10) as u8) << 4 | if value.is_negative() { 0xD } else { 0xC };
        rest /= 10;
        for byte in field[..5].iter_mut().rev() {
            (*byte, rest) = (((rest / 10 % 10) as u8) << 4 | (rest % 10) as u8, rest / 100);
        }
        Some(())
    }
}

pub struct Zoned;

impl Plain for Zoned {
    type Value = Decimal<2>;
    const LEN: usize = 11;

    fn get(field: &[u8]) -> Option<Decimal<2>> {
        let last = Some(field[10] & 15).filter(|&digit| digit <= 9)?;
        Some(amount(get_digits(&field[..10])? * 10 + i64::from(last), is_minus(field[10] >> 4)?))
    }

    fn set(field: &mut [u8], value: &Decimal<2>) -> Option<()> {
        set_digits(field, magnitude(value, 11)?);
        field[10] &= if value.is_negative() { 0xDF } else { 0xCF };
        Some(())
    }
}

pub struct Separate;

impl Plain for Separate {
    type Value = Decimal<2>;
    const LEN: usize = 12;

    fn get(field: &[u8]) -> Option<Decimal<2>> {
        Some(amount(
            get_digits(&field[1..])?,
            matches!(field[0], 0x4E | 0x60).then_some(field[0] == 0x60)?,
        ))
    }

    fn set(field: &mut [u8], value: &Decimal<2>) -> Option<()> {
        set_digits(&mut field[1..], magnitude(value, 11)?);
        field[0] = if value.is_negative() { 0x60 } else { 0x4E };
        Some(())
    }
}

pub struct Unpacked;

impl Plain for Unpacked {
    type Value = Decimal<2>;
    const LEN: usize = 12;

    fn get(field: &[u8]) -> Option<Decimal<2>> {
        let units = field[..11]
            .iter()
            .try_fold(0, |sum, &digit| (digit <= 9).then(|| sum * 10 + i64::from(digit)))?;
        matches!(field[11], 0x0B | 0x0D).then(|| amount(units, field[11] == 0x0D))
    }

    fn set(field: &mut [u8], value: &Decimal<2>) -> Option<()> {
        let mut rest = magnitude(value, 11)?;
        for digit in field[..11].iter_mut().rev() {
            (*digit, rest) = ((rest % 10) as u8, rest / 10);
        }
        field[11] = if value.is_negative() { 0x0D } else { 0x0B };
        Some(())
    }
}

pub struct Binary;

impl Plain for Binary {
    type Value = Decimal<2>;
    const LEN: usize = 4;

    fn get(field: &[u8]) -> Option<Decimal<2>> {
        Some(Decimal::from_scaled(i32::from_be_bytes(field.try_into().ok()?).into()))
    }

    fn set(field: &mut [u8], value: &Decimal<2>) -> Option<()> {
        magnitude(value, 9).map(|_| field.copy_from_slice(&(value.scaled() as i32).to_be_bytes()))
    }
}

pub struct Edited;

impl Plain for Edited {
    type Value = Decimal<2>;
    const LEN: usize = 13;

    fn get(field: &[u8]) -> Option<Decimal<2>> {
        let first = field[..9].iter().position(|&byte| byte != 0x40)?;
        let units = get_digits(&field[first..9])? * 100 + get_digits(&field[10..12])?;
        (field[9] == 0x4B && matches!(field[12], 0x40 | 0x60))
            .then(|| amount(units, field[12] == 0x60))
    }

    fn set(field: &mut [u8], value: &Decimal<2>) -> Option<()> {
        let units = magnitude(value, 11)?;
        set_digits(&mut field[..9], units / 100);
        set_digits(&mut field[10..12], units % 100);
        for byte in field[..8].iter_mut().take_while(|byte| **byte == 0xF0) {
            *byte = 0x40;
        }
        (field[9], field[12]) = (0x4B, if value.is_negative() { 0x60 } else { 0x40 });
        Some(())
    }
}

pub struct HexFloat;

impl Plain for HexFloat {
    type Value = f64;
    const LEN: usize = 8;

    fn get(field: &[u8]) -> Option<f64> {
        let word = u64::from_be_bytes(field.try_into().ok()?);
        let power = 4 * ((word >> 56 & 0x7F) as i64 - 64) - 56;
        let size = (word << 8 >> 8) as f64 * f64::from_bits(((1023 + power) as u64) << 52);
        Some(if word >> 63 == 1 { -size } else { size })
    }

    fn set(field: &mut [u8], value: &f64) -> Option<()> {
        let (bits, mut word) = (value.to_bits(), 0);
        if *value != 0.0 {
            let power = (bits >> 52 & 0x7FF) as i64 - 1023;
            let exponent =
                u64::try_from((power >> 2) + 65).ok().filter(|&exponent| exponent < 128)?;
            word = bits & 1 << 63 | exponent << 56 | (bits << 12 >> 12 | 1 << 52) << (power & 3);
        }
        field.copy_from_slice(&word.to_be_bytes());
        Some(())
    }
}

pub struct IeeeFloat;

impl Plain for IeeeFloat {
    type Value = f64;
    const LEN: usize = 8;

    fn get(field: &[u8]) -> Option<f64> {
        Some(f64::from_be_bytes(field.try_into().ok()?))
    }

    fn set(field: &mut [u8], value: &f64) -> Option<()> {
        value.is_finite().then(|| field.copy_from_slice(&value.to_be_bytes()))
    }
}

/// `+9.9(10)E+99`, for values from 1e-8 to 1e11.
pub struct ExternalFloat;

const TENS: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

impl Plain for ExternalFloat {
    type Value = f64;
    const LEN: usize = 17;

    fn get(field: &[u8]) -> Option<f64> {
        let sign =
            |byte: u8| matches!(byte, 0x4E | 0x60).then_some(if byte == 0x60 { -1 } else { 1 });
        if field[2] != 0x4B || field[13] != 0xC5 {
            return None;
        }
        let mantissa = get_digits(&field[1..2])? * 10_000_000_000 + get_digits(&field[3..13])?;
        let places = 10 - sign(field[14])? * get_digits(&field[15..])?;
        Some((sign(field[0])? * mantissa) as f64 / TENS.get(usize::try_from(places).ok()?)?)
    }

    fn set(field: &mut [u8], value: &f64) -> Option<()> {
        let sign = |negative: bool| if negative { 0x60 } else { 0x4E };
        let exponent = if *value == 0.0 { 0 } else { value.abs().log10().floor() as i64 };
        let unit = TENS.get(usize::try_from(10 - exponent).ok()?)?;
        let mantissa = (value.abs() * unit + 0.5) as u64;
        if mantissa as f64 / unit != value.abs() {
            return None;
        }
        [field[0], field[2], field[13], field[14]] =
            [sign(*value < 0.0), 0x4B, 0xC5, sign(exponent < 0)];
        set_digits(&mut field[1..2], mantissa / 10_000_000_000);
        set_digits(&mut field[3..13], mantissa % 10_000_000_000);
        set_digits(&mut field[15..], exponent.unsigned_abs());
        Some(())
    }
}

/// Code page 037, there and back. It is Latin-1 in another order.
static TABLES: LazyLock<[[u8; 256]; 2]> = LazyLock::new(|| {
    let page = Encoding::Cp037.page();
    let there =
        std::array::from_fn(|byte| page.decode(byte as u8).map_or(0, |character| character as u8));
    [there, std::array::from_fn(|unit| page.encode(char::from(unit as u8)).unwrap_or(0))]
});

fn get_text(field: &[u8]) -> String {
    let table = &TABLES[0];
    field.iter().map(|&byte| char::from(table[usize::from(byte)])).collect()
}

fn set_text(field: &mut [u8], text: &str) -> Option<usize> {
    let (table, mut len) = (&TABLES[1], 0);
    for character in text.chars() {
        *field.get_mut(len)? = *table.get(character as usize)?;
        len += 1;
    }
    field[len..].fill(0x40);
    Some(len)
}

pub struct Text;

impl Plain for Text {
    type Value = String;
    const LEN: usize = 30;

    fn get(field: &[u8]) -> Option<String> {
        Some(get_text(
            &field[..field.iter().rposition(|&byte| byte != 0x40).map_or(0, |last| last + 1)],
        ))
    }

    fn set(field: &mut [u8], value: &String) -> Option<()> {
        set_text(field, value).map(drop)
    }
}

pub struct Varchar;

impl Plain for Varchar {
    type Value = String;
    const LEN: usize = 32;

    fn get(field: &[u8]) -> Option<String> {
        field[2..].get(..u16::from_be_bytes([field[0], field[1]]).into()).map(get_text)
    }

    fn set(field: &mut [u8], value: &String) -> Option<()> {
        set_text(&mut field[2..], value)
            .map(|len| field[..2].copy_from_slice(&(len as u16).to_be_bytes()))
    }
}

pub struct Day;

impl Plain for Day {
    type Value = Date;
    const LEN: usize = 8;

    fn get(field: &[u8]) -> Option<Date> {
        Date::new(
            get_digits(&field[..4])? as u16,
            get_digits(&field[4..6])? as u8,
            get_digits(&field[6..])? as u8,
        )
    }

    fn set(field: &mut [u8], value: &Date) -> Option<()> {
        set_digits(
            field,
            u64::from(value.year()) * 10_000
                + u64::from(value.month()) * 100
                + u64::from(value.day()),
        );
        Some(())
    }
}

/// Db2's `YYYY-MM-DD-HH.MM.SS.NNNNNN`.
pub struct Moment;

const SEPARATORS: [(usize, u8); 6] =
    [(4, 0x60), (7, 0x60), (10, 0x60), (13, 0x4B), (16, 0x4B), (19, 0x4B)];

impl Plain for Moment {
    type Value = Timestamp;
    const LEN: usize = 26;

    fn get(field: &[u8]) -> Option<Timestamp> {
        if SEPARATORS.iter().any(|&(at, separator)| field[at] != separator) {
            return None;
        }
        let two = |at: usize| get_digits(&field[at..at + 2]).map(|value| value as u8);
        let date = Date::new(get_digits(&field[..4])? as u16, two(5)?, two(8)?)?;
        Timestamp::new(date, two(11)?, two(14)?, two(17)?, get_digits(&field[20..26])? as u32)
    }

    fn set(field: &mut [u8], value: &Timestamp) -> Option<()> {
        let (date, (hour, minute, second, microsecond)) = (value.date(), value.time());
        set_digits(&mut field[..4], date.year().into());
        for (at, part) in
            [(5, date.month()), (8, date.day()), (11, hour), (14, minute), (17, second)]
        {
            set_digits(&mut field[at..at + 2], part.into());
        }
        set_digits(&mut field[20..26], microsecond.into());
        for (at, separator) in SEPARATORS {
            field[at] = separator;
        }
        Some(())
    }
}
