//! Seeded random pictures, usages and values.

use crate::Mode;
use cobol_layout::Decimal;
use fastrand::Rng;

/// The sender of every MOVE is `S9(19)V9(19)`.
pub type Sender = Decimal<19>;

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn numeric(random: &mut Rng, most_digits: usize) -> String {
    let digits = random.usize(1..=most_digits);
    let whole = random.usize(digits.saturating_sub(17)..=digits.min(17));
    match random.u8(..12) {
        0 if digits < 16 => "9".repeat(digits) + &"P".repeat(random.usize(1..3)),
        1 if digits < 16 => "V".to_owned() + &"P".repeat(random.usize(1..3)) + &"9".repeat(digits),
        2..6 if digits < 20 => "9".repeat(digits),
        _ => format!("{}V{}", "9".repeat(whole), "9".repeat(digits - whole)),
    }
}

fn edited(random: &mut Rng) -> String {
    let suppressor = pick(random, &["Z", "Z", "*", "$", "+", "-", "9"]);
    let (leading, trailing) = match (suppressor, random.u8(..3)) {
        ("+" | "-", _) | (_, 0) => ("", ""),
        (_, 1) => (pick(random, &["+", "-"]), ""),
        _ => ("", pick(random, &["+", "-", "CR", "DB"])),
    };
    let currency = if "Z*9".contains(suppressor) && random.u8(..4) == 0 { "$" } else { "" };
    let (suppressed, nines, places) = (random.usize(2..8), random.usize(..3), random.usize(..4));
    let mut whole = suppressor.repeat(suppressed) + &"9".repeat(nines);
    if random.bool() && whole.len() > 4 {
        whole.insert_str(whole.len() - 3, pick(random, &[",", ",", ",", "B", "/", "0"]));
    }
    // cobc refuses some floating currency signs after the point.
    let fraction = if nines == 0
        && (suppressor != "$" || trailing.is_empty() && places > 1)
        && random.bool()
    {
        suppressor
    } else {
        "9"
    }
    .repeat(places);
    let blank = if suppressor != "*" && random.u8(..6) == 0 { " BLANK WHEN ZERO" } else { "" };
    format!(
        "PIC {leading}{currency}{whole}{}{fraction}{trailing}{blank}",
        if places == 0 { "" } else { "." }
    )
}

pub fn clauses(random: &mut Rng, mode: Mode) -> String {
    let sign = pick(random, &["S", "S", ""]);
    match random.u8(..if mode.is_ibm() { 10 } else { 13 }) {
        0 | 1 if sign.is_empty() => format!("PIC {}", numeric(random, 31)),
        0 | 1 => format!(
            "PIC S{} {}",
            numeric(random, 31),
            pick(
                random,
                &["", "", "SIGN LEADING", "SIGN LEADING SEPARATE", "SIGN TRAILING SEPARATE"]
            )
        ),
        2 | 3 => format!("PIC {sign}{} COMP-3", numeric(random, 31)),
        4..=6 => format!(
            "PIC {sign}{} {}",
            numeric(random, 18),
            pick(random, &["COMP", "COMP-4", "BINARY"])
        ),
        7 => format!("PIC {sign}{} COMP-5", numeric(random, 18)),
        8 | 9 => edited(random),
        10 => format!(
            "PIC {} COMP-X",
            if random.bool() { "X".repeat(random.usize(1..=8)) } else { numeric(random, 18) }
        ),
        11 => format!("PIC {sign}{} COMP-6", numeric(random, 31)),
        _ => format!(
            "BINARY-{} {}",
            pick(random, &["CHAR", "SHORT", "LONG", "DOUBLE"]),
            pick(random, &["", "UNSIGNED"])
        ),
    }
}

/// Of any size, and often at the edge of a picture or of a binary size.
pub fn value(random: &mut Rng, scale: i8) -> Sender {
    let unit = 10i128.pow((19 - i32::from(scale)) as u32);
    let magnitude = match random.u8(..8) {
        0 => (10i128.pow(random.u32(..18)) - random.i128(0..=1)).checked_mul(unit),
        1 => ((1 << (8 * random.u32(1..=8) - random.u32(..2))) - random.i128(-1..=1))
            .checked_mul(unit),
        _ => Some(random.i128(0..10i128.pow(38)) % 10i128.pow(random.u32(12..=38))),
    };
    Sender::from_scaled(
        magnitude.unwrap_or(0) % 10i128.pow(38) * if random.bool() { 1 } else { -1 },
    )
}
