//! NUMVAL and NUMVAL-C. Text that has none of their forms is an error, where a compiler would give some number.

use super::numbers::{Function, NumericFunction};
use crate::program::characters::{Characters, complaint, own_charset};
use crate::record::IsOperand;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Nature, Number, Overlay};

#[derive(Clone, Copy, Debug)]
pub struct Numval<'a, V> {
    text: V,
    currency: Currency<'a>,
}

/// With one, commas can stand between digits too.
#[derive(Clone, Copy, Debug)]
enum Currency<'a> {
    None,
    OfProgram,
    Given(&'a str),
}

/// `FUNCTION NUMVAL`: a number such as ` -1.5` or `.5 CR`.
pub const fn numval<V>(text: V) -> NumericFunction<Numval<'static, V>> {
    NumericFunction(Numval { text, currency: Currency::None })
}

/// `FUNCTION NUMVAL-C`: an amount such as `- $1,234.50`, with the program's currency sign.
pub const fn numval_c<V>(text: V) -> NumericFunction<Numval<'static, V>> {
    NumericFunction(Numval { text, currency: Currency::OfProgram })
}

/// `FUNCTION NUMVAL-C`, with another currency string.
pub const fn numval_c_with<V>(text: V, currency: &str) -> NumericFunction<Numval<'_, V>> {
    NumericFunction(Numval { text, currency: Currency::Given(currency) })
}

impl<G: Overlay + ?Sized, V: IsOperand<G>> Function<G> for Numval<'_, V> {
    const NATURE: Nature = Nature::ExactFloat;

    fn result(&self, owner: &G) -> Result<Number, Error> {
        let (source, area) = (self.text.source(owner)?, G::backing(owner));
        let text = Characters::of(
            &source,
            area,
            own_charset(&source).unwrap_or(G::SCHEMA.encoding.charset()),
        )?;
        let marks = if G::SCHEMA.has_decimal_comma { [",", "."] } else { [".", ","] };
        let mut sign = [0; 4];
        let currency = match self.currency {
            Currency::None => None,
            Currency::OfProgram => Some(&*G::SCHEMA.currency.encode_utf8(&mut sign)),
            Currency::Given(currency) => Some(currency),
        };
        let number = Scanner { text: &text, area, position: 0 }.number(currency, marks);
        number.map_err(|fault| complaint(fault, &source).showing(text.bytes(area)))
    }
}

struct Scanner<'a> {
    text: &'a Characters<'a>,
    area: &'a [u8],
    position: usize,
}

impl Scanner<'_> {
    fn ahead(&self, distance: usize) -> Option<char> {
        let position = self.position + distance;
        (position < self.text.len()).then(|| self.text.character(self.area, position))
    }

    fn digit_ahead(&self, distance: usize) -> Option<u32> {
        self.ahead(distance)?.to_digit(10)
    }

    fn take(&mut self, word: &str) -> bool {
        let is_next = word
            .chars()
            .enumerate()
            .all(|(distance, character)| self.ahead(distance) == Some(character));
        if is_next {
            self.position += word.chars().count();
        }
        is_next
    }

    fn skip_spaces(&mut self) {
        while self.take(" ") {}
    }

    /// Takes the first of these signs that is next, with the spaces after it.
    fn sign(&mut self, signs: &[&'static str]) -> Option<&'static str> {
        let sign = signs.iter().copied().find(|sign| self.take(sign));
        self.skip_spaces();
        sign
    }

    fn number(
        mut self,
        currency: Option<&str>,
        [point, comma]: [&str; 2],
    ) -> Result<Number, Fault> {
        self.skip_spaces();
        if self.ahead(0).is_none() {
            return Err(Fault::Blank);
        }
        let leading = self.sign(&["+", "-"]);
        if currency.is_some_and(|currency| self.take(currency)) {
            self.skip_spaces();
        }
        let (mut number, mut digits, mut has_point) = (Number::ZERO, 0, false);
        loop {
            if let Some(digit) = self.digit_ahead(0) {
                let grown = number
                    .magnitude
                    .checked_mul(10)
                    .and_then(|grown| grown.checked_add(digit.into()));
                number.magnitude = grown.ok_or(Fault::TooLarge)?;
                number.scale += i32::from(has_point);
                (digits, self.position) = (digits + 1, self.position + 1);
            } else if !has_point && self.take(point) {
                has_point = true;
            } else if !(currency.is_some()
                && !has_point
                && digits > 0
                && self.digit_ahead(1).is_some()
                && self.take(comma))
            {
                break;
            }
        }
        self.skip_spaces();
        let sign = leading.or_else(|| self.sign(&["+", "-", "CR", "DB"]));
        if digits == 0 || self.ahead(0).is_some() {
            return Err(Fault::NotANumval);
        }
        Ok(Number {
            negative: number.magnitude != 0 && sign.is_some_and(|sign| sign != "+"),
            ..number
        })
    }
}
