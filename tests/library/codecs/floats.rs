//! Floats to and from decimals, against the standard library's printing and parsing.

use crate::support::random_rounds;
use cobol_layout::internal::{Float, Number};
use fastrand::Rng;

/// Up to 17 digits, of any size that a record is likely to have.
fn decimal(random: &mut Rng) -> String {
    let limit = 10i64.pow(random.u32(1..=17));
    format!("{}e{}", random.i64(-limit..limit), random.i32(-25..20))
}

#[test]
fn a_float_has_the_digits_that_rust_prints_and_comes_back_from_them() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..random_rounds(200_000) {
        let text = decimal(random);
        let float: f64 = text.parse().unwrap();
        let (ours, printed) = (Number::from_float(float).unwrap(), format!("{float:e}"));
        let theirs = Number::parse(printed.as_bytes()).unwrap();
        assert_eq!((ours.magnitude, ours.scale, ours), (theirs.magnitude, theirs.scale, theirs));
        assert_eq!(Number::parse(text.as_bytes()).unwrap().to_float(), float, "{text}");
        assert_eq!(ours.to_string().parse::<f64>(), Ok(float));
    }
}

#[test]
fn a_decimal_is_stored_only_if_it_reads_back() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..random_rounds(50_000) {
        let number = Number::parse(decimal(random).as_bytes()).unwrap();
        for (codec, len) in
            [(Float::Hex, 4), (Float::Hex, 8), (Float::IeeeBe, 4), (Float::IeeeLe, 8)]
        {
            let field = &mut [0; 8][..len];
            if codec.try_set_decimal(field, number).is_ok() {
                assert!(
                    [codec.read_decimal(field), codec.exact_decimal(field)].contains(&Ok(number)),
                    "{number}"
                );
            }
        }
    }
}

#[test]
fn serde_gets_the_float_that_json_lines_would_be_parsed_to() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..random_rounds(100_000) {
        let field =
            (u64::from(random.u8(50..76)) << 56 | random.u64(1 << 52..1 << 56)).to_be_bytes();
        let digits = Float::Hex.read_decimal(&field).unwrap().to_string();
        assert_eq!(Float::Hex.read_as_printed(&field), Ok(digits.parse().unwrap()), "{digits}");
    }
}

/// The first is IBM's own example. The last two lie beyond the range, at each end.
#[test]
fn a_setter_stores_a_hexadecimal_float_exactly_or_not_at_all() {
    let stored = |value: f64, len: usize| {
        let field = &mut [0xAA; 8][..len];
        Float::Hex.try_set(field, value).ok().map(|()| field.to_vec())
    };
    assert_eq!(stored(-118.625, 4), Some(vec![0xC2, 0x76, 0xA0, 0]));
    assert_eq!(stored(1.0 + f64::EPSILON, 8), Some(vec![0x41, 0x10, 0, 0, 0, 0, 0, 1]));
    assert_eq!(stored(-0.0, 4), Some(vec![0; 4]));
    assert_eq!([stored(0.1, 4), stored(f64::NAN, 8)], [None, None]);
    assert_eq!([stored(2f64.powi(253), 8), stored(2f64.powi(-313), 8)], [None, None]);
}

#[test]
fn a_float_of_up_to_15_digits_is_spelt_as_rust_prints_it() {
    let (random, mut spelt) = (&mut Rng::with_seed(3), 0);
    for _ in 0..random_rounds(100_000) {
        let limit = 10i64.pow(random.u32(1..=15));
        let text = format!("{}e{}", random.i64(-limit..limit), random.i32(-16..3));
        for codec in [Float::Hex, Float::IeeeBe] {
            let (mut bytes, mut room) = ([0; 8], [0; 40]);
            codec.set_decimal(&mut bytes, Number::parse(text.as_bytes()).unwrap());
            let short = codec.read_short_decimal(&bytes);
            if let Some(len) = short.and_then(|short| short.spell_trimmed(&mut room)) {
                assert_eq!(
                    str::from_utf8(&room[..len]).unwrap(),
                    text.parse::<f64>().unwrap().to_string()
                );
                spelt += 1;
            }
        }
    }
    assert!(spelt > random_rounds(100_000), "only {spelt} were short");
}
