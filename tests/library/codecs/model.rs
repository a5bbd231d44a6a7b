//! The word-at-a-time codecs against a model that works a digit or byte at a time.

use crate::support::{Item, number};
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Usage {
    Zoned { leading: bool, separate: bool, ascii: bool },
    Packed,
    Signless,
    Binary { wraps: bool, little: bool },
}

#[derive(Clone, Copy, Debug)]
struct Model {
    usage: Usage,
    digits: usize,
    scale: i32,
    signed: bool,
}

impl Model {
    fn item(self) -> Item {
        let run = |symbol: &str, count: i32| symbol.repeat(count.max(0) as usize);
        let (digits, scale) = (self.digits as i32, self.scale);
        let positions = match scale {
            ..0 => run("9", digits) + &run("P", -scale),
            _ => {
                run("9", digits - scale)
                    + "V"
                    + &run("P", scale - digits)
                    + &run("9", scale.min(digits))
            }
        };
        let (clauses, settings) = match self.usage {
            Usage::Zoned { leading, separate, ascii } => {
                let sign = format!(
                    "SIGN {} {}",
                    if leading { "LEADING" } else { "TRAILING" },
                    if separate { "SEPARATE" } else { "" }
                );
                (
                    if self.signed { sign } else { String::new() },
                    if ascii { "" } else { "encoding=cp037" }.to_owned(),
                )
            }
            Usage::Packed => ("COMP-3".to_owned(), String::new()),
            Usage::Signless => ("COMP-6".to_owned(), String::new()),
            Usage::Binary { wraps, little } => (
                "COMP".to_owned(),
                format!(
                    "binary_size=1-8 trunc={} binary={}",
                    if wraps { "bin" } else { "std" },
                    if little { "little" } else { "big" }
                ),
            ),
        };
        Item::new(
            &format!("PIC {}{positions} {clauses}", if self.signed { "S" } else { "" }),
            &format!("dialect=gnucobol {settings}"),
        )
    }

    /// MOVE of `digits` with `places` of them after the point.
    fn store(self, digits: &[u8], places: i32, negative: bool, len: usize) -> Vec<u8> {
        let digit_at = |power: i32| {
            usize::try_from(digits.len() as i32 - 1 - places - power)
                .ok()
                .and_then(|at| digits.get(at))
                .copied()
                .unwrap_or(0)
        };
        let count = if matches!(self.usage, Usage::Binary { wraps: true, .. }) {
            100
        } else {
            self.digits as i32
        };
        let mut kept: Vec<u8> =
            (0..count).rev().map(|place| digit_at(place - self.scale)).collect();
        let negative = negative && self.signed && kept.iter().any(|&digit| digit != 0);
        match self.usage {
            Usage::Zoned { leading, separate, ascii } => {
                for digit in kept.iter_mut() {
                    *digit |= if ascii { 0x30 } else { 0xF0 }
                }
                let at = if leading { 0 } else { len - 1 };
                match (self.signed, separate) {
                    (false, _) => {}
                    (true, true) => kept.insert(
                        at,
                        if ascii { [b'+', b'-'] } else { [0x4E, 0x60] }[usize::from(negative)],
                    ),
                    (true, false) => {
                        kept[at] = kept[at] & 15
                            | if ascii { [0x30, 0x70] } else { [0xC0, 0xD0] }[usize::from(negative)]
                    }
                }
                kept
            }
            Usage::Packed | Usage::Signless => {
                kept.extend((self.usage == Usage::Packed).then_some(if negative {
                    0xD
                } else if self.signed {
                    0xC
                } else {
                    0xF
                }));
                kept.splice(..0, vec![0; 2 * len - kept.len()]);
                kept.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()
            }
            Usage::Binary { little, .. } => {
                let value = kept
                    .iter()
                    .fold(0u64, |value, &digit| value.wrapping_mul(10).wrapping_add(digit.into()));
                let mut bytes = if negative { value.wrapping_neg() } else { value }.to_le_bytes()
                    [..len]
                    .to_vec();
                if !little {
                    bytes.reverse();
                }
                bytes
            }
        }
    }

    /// In units of the last digit.
    fn read(self, bytes: &[u8]) -> Option<i128> {
        let is_minus = |sign: u8| (sign > 9).then_some(matches!(sign, 0xB | 0xD));
        let (digits, negative): (Vec<u8>, bool) = match self.usage {
            Usage::Zoned { leading, separate, ascii } => {
                let (mut bytes, (zero, space)) =
                    (bytes.to_vec(), if ascii { (0x30, 0x20) } else { (0xF0, 0x40) });
                let at = if leading && self.signed { 0 } else { bytes.len() - 1 };
                let sign = (separate && self.signed).then(|| bytes.remove(at));
                let spaces = bytes.iter().position(|&byte| byte != space)?;
                bytes[..spaces].fill(zero);
                let (digit, negative) = match sign {
                    Some(sign) => (
                        None,
                        if ascii { [b'+', b'-'] } else { [0x4E, 0x60] }
                            .iter()
                            .position(|&known| known == sign)?
                            == 1,
                    ),
                    None if ascii => b"0123456789{ABCDEFGHIpqrstuvwxy}JKLMNOPQR"
                        .iter()
                        .position(|&known| known == bytes[at])
                        .map(|at| (Some(at as u8 % 10), at >= 20))?,
                    None => (Some(bytes[at] & 15), is_minus(bytes[at] >> 4)?),
                };
                digit.inspect(|digit| bytes[at] = zero | digit);
                (bytes.iter().map(|byte| byte ^ zero).collect(), negative)
            }
            Usage::Packed | Usage::Signless => {
                let mut halves: Vec<u8> =
                    bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).collect();
                let negative = self.usage == Usage::Packed && is_minus(halves.pop()?)?;
                (
                    Some(halves).filter(|halves| halves.len() == self.digits || halves[0] == 0)?,
                    negative,
                )
            }
            Usage::Binary { little, .. } => {
                let ordered: Vec<u8> =
                    if little { bytes.iter().rev().copied().collect() } else { bytes.to_vec() };
                return Some(
                    ordered
                        .iter()
                        .fold(-i128::from(self.signed && ordered[0] > 127), |value, &byte| {
                            value * 256 + i128::from(byte)
                        }),
                );
            }
        };
        let magnitude = digits
            .iter()
            .try_fold(0, |value, &digit| (digit <= 9).then(|| value * 10 + i128::from(digit)))?;
        (self.signed || !negative).then_some(if negative { -magnitude } else { magnitude })
    }

    fn check(self, random: &mut Rng) {
        let item = self.item();
        for _ in 0..6 {
            let digits: Vec<u8> = (0..random.usize(1..=37))
                .map(|_| [random.u8(0..10), 9, 0][random.usize(..5).saturating_sub(2)])
                .collect();
            let (places, negative) = ((self.scale + random.i32(-3..4)).clamp(0, 38), random.bool());
            let text = format!(
                "{}{}e-{places}",
                if negative { "-" } else { "" },
                digits.iter().map(u8::to_string).collect::<String>()
            );
            let mut bytes = item.moved(&text);
            assert_eq!(
                bytes,
                self.store(&digits, places, negative, item.len),
                "{text} into {self:?}"
            );

            let stored = number(&format!("{}e{}", self.read(&bytes).unwrap(), -self.scale));
            let mut exact = vec![0xA5; item.len];
            let is_taken = item.format.try_set_number(&mut exact, number(&text)).is_ok();
            assert_eq!(
                (is_taken, exact),
                if stored == number(&text) {
                    (true, bytes.clone())
                } else {
                    (false, vec![0xA5; item.len])
                },
                "{text} into {self:?}"
            );

            for _ in 0..4 {
                assert_eq!(
                    item.read(&bytes),
                    self.read(&bytes).map(|units| number(&format!("{units}e{}", -self.scale))),
                    "{bytes:02X?} in {self:?}"
                );
                let at = [0, item.len - 1, random.usize(..item.len)][random.usize(..3)];
                bytes[at] =
                    [random.u8(..), 0x40, 0x20, bytes[at] ^ 1 << random.u8(..8)][random.usize(..4)];
            }
        }
    }
}

fn check_every_picture(usages: &[Usage], most_digits: i32, signs: &[bool]) {
    let mut random = Rng::with_seed(1959);
    for digits in 1..=most_digits {
        for scale in (digits - most_digits).max(-2)..=(digits + 2).min(most_digits) {
            for (&usage, &signed) in
                usages.iter().flat_map(|usage| signs.iter().map(move |signed| (usage, signed)))
            {
                Model { usage, digits: digits as usize, scale, signed }.check(&mut random);
            }
        }
    }
}

#[test]
fn zoned() {
    let usages: Vec<Usage> = (0..8)
        .map(|bits| Usage::Zoned {
            leading: bits & 1 != 0,
            separate: bits & 2 != 0,
            ascii: bits & 4 != 0,
        })
        .collect();
    check_every_picture(&usages, 38, &[true]);
    check_every_picture(&[usages[0], usages[4]], 38, &[false]);
}

#[test]
fn packed() {
    check_every_picture(&[Usage::Packed], 38, &[false, true]);
    check_every_picture(&[Usage::Signless], 38, &[false]);
}

#[test]
fn binary() {
    check_every_picture(
        &[0, 1, 2, 3].map(|bits| Usage::Binary { wraps: bits & 1 != 0, little: bits & 2 != 0 }),
        18,
        &[false, true],
    );
}
