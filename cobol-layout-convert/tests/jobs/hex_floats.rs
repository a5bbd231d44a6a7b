//! IBM's floats as decimal digits, against arithmetic on their bits.

use crate::support::random_rounds;
use cobol_layout_convert::{Converter, Layout, Options};

#[test]
fn the_digits_are_within_half_a_step_and_give_the_same_bytes_back() {
    let mut random = fastrand::Rng::with_seed(3);
    for (usage, len) in [("COMP-1", 4), ("COMP-2", 8)] {
        let layout =
            Layout::from_text(&format!("01 R. 05 X {usage}."), &Options::default()).unwrap();
        let (converter, bits) = (Converter::new(&layout), 8 * (len as i32 - 1));
        let (mut file, mut values) = (Vec::new(), Vec::new());
        for _ in 0..random_rounds(100_000) {
            let (exponent, fraction) = (random.u8(44..84), random.u64(1 << (bits - 4)..1 << bits));
            file.extend(&(u64::from(exponent) << bits | fraction).to_be_bytes()[8 - len..]);
            let step = 2f64.powi(4 * (i32::from(exponent) - 64) - bits);
            values.push((fraction as f64 * step, step));
        }
        let (mut rows, mut back) = (Vec::new(), Vec::new());
        converter.to_json_lines(&file[..], &mut rows).unwrap();
        let lines: Vec<&str> = str::from_utf8(&rows).unwrap().lines().collect();
        assert_eq!(lines.len(), values.len());
        for (line, (value, step)) in lines.into_iter().zip(values) {
            let printed: f64 = line["{\"X\":".len()..line.len() - 1].parse().unwrap();
            // An f64 has up to three bits fewer than a COMP-2.
            assert!(
                (printed - value).abs() <= step / 2.0 + value * f64::EPSILON,
                "{line} for {value}"
            );
        }
        converter.encode(&rows[..], &mut back).unwrap();
        assert!(back == file, "{usage}");
    }
}
