//! Random statements on numbers.

use super::operands::{Name, item};
use super::text::flag;
use super::{Statement, statement};
use cobol_layout::statements::__statements::{Occurrence, Storage, identifier};
use cobol_layout::statements::*;
use cobol_layout::{Error, ErrorKind, prelude::*};
use fastrand::Rng;

const NUMBERS: &str = "N1 N2 N3 N4 N5 N6 N7 NT";
const SIZE_ERROR: &str = "\nON SIZE ERROR MOVE 'Y' TO FLAG NOT ON SIZE ERROR MOVE 'N' TO FLAG";

fn size_error(outcome: Result<(), Error>) -> Result<Option<&'static str>, Error> {
    match outcome {
        Err(error) if error.kind() != ErrorKind::DoesNotFit => Err(error),
        outcome => Ok(flag(outcome.is_err())),
    }
}

fn operand(name: Name) -> phrases::Identifier<Name, Occurrence> {
    identifier(name)
}

fn rounding(rng: &mut Rng) -> (&'static str, Rounding) {
    if rng.bool() { ("ROUNDED", Rounding::ROUNDED) } else { ("", Rounding::Truncation) }
}

pub fn adding<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let (to, amount) = (Name::choose(rng, NUMBERS), Name::choose(rng, NUMBERS));
    let form = rng.usize(..4);
    let (verb, word) = [("ADD", "TO"), ("SUBTRACT", "FROM")][form % 2];
    let cobol = format!("{verb} {amount} {word} {to}{} END-{verb}", ["", SIZE_ERROR][form / 2]);
    statement(cobol, move |w: &mut G| match form {
        0 => w.add_truncating(to, operand(amount)).map(|()| None),
        1 => w.subtract_truncating(to, operand(amount)).map(|()| None),
        2 => size_error(w.add(to, operand(amount))),
        _ => size_error(w.subtract(to, operand(amount))),
    })
}

pub fn dividing<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let [dividend, divisor, quotient, remainder] =
        ["N1 N2 N3 N7", "N1 N2 N5 P1", "N3 N4 N6", "NT N7 N5"]
            .map(|names| Name::choose(rng, names));
    let ((rounded, rounding), has_size_error) = (rounding(rng), rng.bool());
    let cobol = format!(
        "DIVIDE {dividend} BY {divisor} GIVING {quotient} {rounded} REMAINDER {remainder}{} END-DIVIDE",
        if has_size_error { SIZE_ERROR } else { "" }
    );
    statement(cobol, move |w: &mut G| {
        let (results, dividend, divisor) =
            ((quotient, remainder), operand(dividend), operand(divisor));
        if has_size_error {
            size_error(w.divide(results, dividend, divisor, rounding))
        } else {
            w.divide_truncating(results, dividend, divisor, rounding).map(|()| None)
        }
    })
}

pub fn raising<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let [to, base, factor] =
        ["N3 N6 N5", "N1 N5 NT", "N2 N1"].map(|names| Name::choose(rng, names));
    let ((rounded, rounding), form) = (rounding(rng), rng.u8(..3));
    let exponent = if form == 2 { rng.i32(-360..=360) } else { rng.i32(-3..6) };
    // cobc 3.1 gets negative exponents wrong: it makes 0 of 0.6 ** -3. So it is given the quotient that they stand for.
    let raised = |base: &dyn std::fmt::Display| {
        if exponent < 0 {
            format!("(1 / {base} ** {})", -exponent)
        } else {
            format!("{base} ** {exponent}")
        }
    };
    let expression = match form {
        0 => raised(&base),
        1 => format!("{factor} * {base} ** P3"),
        _ => format!("{factor} * {}", raised(&"(1 + N5 / 1200)")),
    };
    statement(
        format!("COMPUTE {to} {rounded} = {expression}{SIZE_ERROR} END-COMPUTE"),
        move |w: &mut G| {
            let (base, factor) = (operand(base), operand(factor));
            size_error(match form {
                0 => w.compute(to, power(base, exponent), rounding),
                1 => w.compute(to, factor * power(base, item::<G>("P3")), rounding),
                _ => w.compute(to, factor * power(1 + item::<G>("N5") / 1200, exponent), rounding),
            })
        },
    )
}

/// Something for NUMVAL, or only for NUMVAL-C.
pub fn amount(rng: &mut Rng) -> String {
    let forms =
        ["#", " #.#", "-#", "+ .#", "#.-", "# CR", "#.#DB", "#+", "- #.#", "$#", "-$ #,#.#"];
    let form = rng.choice(forms).unwrap();
    form.split('#')
        .map(str::to_owned)
        .reduce(|text, next| text + &rng.u32(..1000).to_string() + &next)
        .unwrap()
}

pub fn function<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let ([dividend, divisor], form) =
        (["N1 N4 N7", "N1 N4 P3"].map(|names| Name::choose(rng, names)), rng.usize(..8));
    let expressions = [
        "FUNCTION NUMVAL(SV)".to_owned(),
        "FUNCTION NUMVAL-C(SV) * N5".to_owned(),
        "FUNCTION NUMVAL-C(SV)".to_owned(),
        format!("FUNCTION MOD({dividend}, {divisor})"),
        "FUNCTION DATE-OF-INTEGER(DAYS)".to_owned(),
        "FUNCTION DAY-OF-INTEGER(DAYS)".to_owned(),
        "FUNCTION INTEGER-OF-DATE(FUNCTION DATE-OF-INTEGER(DAYS))".to_owned(),
        "FUNCTION INTEGER-OF-DAY(FUNCTION DAY-OF-INTEGER(DAYS))".to_owned(),
    ];
    statement(format!("COMPUTE N6 = {}", expressions[form]), move |w: &mut G| {
        let ([to, text, days, rate], cut) =
            (["N6", "SV", "DAYS", "N5"].map(item::<G>), Rounding::Truncation);
        match form {
            0 => w.compute(to, numval(text), cut),
            1 => w.compute(to, numval_c(text) * rate, cut),
            2 => w.compute(to, numval_c(text), cut),
            3 => w.compute(to, modulo(operand(dividend), operand(divisor)), cut),
            4 => w.compute(to, date_of_integer(days), cut),
            5 => w.compute(to, day_of_integer(days), cut),
            6 => w.compute(to, integer_of_date(date_of_integer(days)), cut),
            _ => w.compute(to, integer_of_day(day_of_integer(days)), cut),
        }
        .map(|()| None)
    })
}

/// A receiver is often an operand too.
pub fn sharing<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let [first, second, amount] =
        ["N1 N2 N3", "N5 N6 NT", "N1 N2 N3 N5"].map(|names| Name::choose(rng, names));
    let ((rounded, rounding), form, percent) = (rounding(rng), rng.usize(..3), rng.i32(0..20));
    let cobol = match form {
        0 => format!(
            "COMPUTE {first} {rounded} {second} {rounded} = {amount} * (1 + {percent} / 100) - 0.05{SIZE_ERROR} \
             END-COMPUTE"
        ),
        // With a lone item, cobc reads it again for each receiver.
        1 => format!("ADD {amount} 1 TO {first} {second}{SIZE_ERROR} END-ADD"),
        _ => format!("SUBTRACT {amount} 1 FROM {first} {second}{SIZE_ERROR} END-SUBTRACT"),
    };
    statement(cobol, move |w: &mut G| {
        let (receivers, amount) = ((first, second), operand(amount));
        size_error(match form {
            0 => w.compute(receivers, expr!(amount * (1 + percent / 100) - 0.05), rounding),
            1 => w.add(receivers, expr!(amount + 1)),
            _ => w.subtract(receivers, expr!(amount + 1)),
        })
    })
}

pub fn corresponding<G: Storage>(rng: &mut Rng) -> Statement<G> {
    let ([to, from], form) = (if rng.bool() { ["MG", "MH"] } else { ["MH", "MG"] }, rng.usize(..4));
    let (verb, word) = [("ADD", "TO"), ("SUBTRACT", "FROM")][form % 2];
    let cobol =
        format!("{verb} CORRESPONDING {from} {word} {to}{} END-{verb}", ["", SIZE_ERROR][form / 2]);
    statement(cobol, move |w: &mut G| {
        let (to, from) = (item::<G>(to), item::<G>(from));
        match form {
            0 => w.add_corresponding_truncating(to, from).map(|()| None),
            1 => w.subtract_corresponding_truncating(to, from).map(|()| None),
            2 => size_error(w.add_corresponding(to, from)),
            _ => size_error(w.subtract_corresponding(to, from)),
        }
    })
}
