//! Decimals and floats into numeric items.

use super::{Policy, Stored};
use cobol_layout_runtime::Rounding;
use cobol_layout_runtime::internal::{Fault, Format, Number};

/// The decimal places that a float must be fine enough to tell apart, if the picture has them.
const FLOAT_PLACES: i8 = 6;

pub fn store_number(
    format: &Format,
    field: &mut [u8],
    mut number: Number,
    policy: Policy,
) -> Result<Stored, Fault> {
    let mut stored = format.try_set_number(field, number).map(|()| Stored::Whole);
    if let (Err(Fault::Inexact), Some(rounding)) = (stored, policy.rounding) {
        stored = match format {
            // A float has no decimal places to round to, only a nearest value. `compute` sees that it is in range.
            Format::Float(codec) => {
                codec.compute(field, number.to_float()).map(|()| codec.set_decimal(field, number))
            }
            Format::ExternalFloat(_) => store_leading_digits(format, field, number, rounding),
            _ => {
                number = format.rounded(number, rounding)?;
                format.try_set_number(field, number)
            }
        }
        .map(|()| Stored::Rounded);
    }
    if stored.is_err() && policy.truncates {
        format.set_number(field, number);
        return Ok(Stored::Truncated);
    }
    stored
}

/// Rounds off one more digit at a time, until the rest fit.
fn store_leading_digits(
    format: &Format,
    field: &mut [u8],
    number: Number,
    rounding: Rounding,
) -> Result<(), Fault> {
    for dropped in 1..number.digits() {
        let scale = number.scale - dropped;
        let shorter = Number { magnitude: number.magnitude_at(scale, rounding)?, scale, ..number };
        if format.try_set_number(field, shorter).is_ok() {
            return Ok(());
        }
    }
    Err(Fault::SizeError)
}

pub fn store_float(
    format: &Format,
    field: &mut [u8],
    value: f64,
    policy: Policy,
) -> Result<Stored, Fault> {
    let Format::Float(codec) = format else {
        let digits = Number::from_float(value);
        if digits.is_none() && policy.truncates {
            let greatest = Number::from_float(value.clamp(f64::MIN, f64::MAX));
            format.set_number(field, greatest.unwrap_or(Number::ZERO));
            return Ok(Stored::Truncated);
        }
        return store_number(format, field, digits.ok_or(Fault::NotFinite)?, policy);
    };
    // A hexadecimal COMP-2 has bits that an f64 lacks, which an unchanged value must keep.
    if codec.get(field).to_bits() == value.to_bits() {
        return Ok(Stored::Whole);
    }
    match codec.try_set(field, value) {
        Ok(()) => Ok(Stored::Whole),
        Err(_) if policy.truncates => {
            codec.set(field, value);
            Ok(Stored::Truncated)
        }
        Err(Fault::Inexact) if policy.rounding.is_some() => {
            codec.compute(field, value).map(|()| Stored::Rounded)
        }
        Err(fault) => Err(fault),
    }
}

pub fn store_approximate(
    format: &Format,
    field: &mut [u8],
    value: f64,
    digits: Option<Number>,
    spacing: f64,
    policy: Policy,
) -> Result<Stored, Fault> {
    let digits = digits.ok_or(Fault::NotFinite)?;
    // 2^53 + 1 has become 2^53 before it gets here, and no digit shows it.
    let places = format.fixed_point().map(|codec| codec.digits().scale.min(FLOAT_PLACES));
    if places.is_some_and(|places| spacing > 10f64.powi((-places).into())) {
        return Err(Fault::FloatDigits);
    }
    // A float item may hold the very same value, and have other shortest digits for it.
    if let Format::Float(codec) = format
        && format.try_set_number(field, digits).or_else(|_| codec.try_set(field, value)).is_ok()
    {
        return Ok(Stored::Whole);
    }
    store_number(format, field, digits, policy)
}
