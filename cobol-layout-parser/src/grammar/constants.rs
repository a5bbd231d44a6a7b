//! Level 78 and CONSTANT entries, which stand for a literal wherever they are named later.

use super::Reference;
use super::clauses::reference;
use super::input::Tokens;
use crate::tokens::Token;
use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

pub(super) struct Constants<'a> {
    values: HashMap<Rc<str>, Token>,
    /// From options and directives. No entry changes these.
    given: &'a HashMap<Rc<str>, Token>,
}

impl<'a> Constants<'a> {
    pub fn new(given: &'a HashMap<Rc<str>, Token>) -> Self {
        Self { values: given.clone(), given }
    }
    /// Returns whether the sentence is a constant's entry. One that we cannot work out stays
    /// undefined, which is an error only where it is used.
    pub fn define(
        &mut self,
        sentence: &[Token],
        length_of: &mut dyn FnMut(&Reference) -> Option<u32>,
    ) -> bool {
        let [level, name, keyword, rest @ ..] = sentence else { return false };
        if !level.is("78") && !keyword.is("CONSTANT")
            || keyword.is("CONSTANT") && rest.iter().any(|token| token.is("PIC"))
        {
            return false;
        }
        let noise = rest
            .iter()
            .take_while(|token| ["IS", "AS", "GLOBAL"].iter().any(|word| token.is(word)))
            .count();
        let value = match &*with_lengths(&rest[noise..], length_of) {
            [only] => Some(only.clone()),
            terms => evaluate(terms)
                .map(|value| Token { text: value.to_string().into(), ..name.clone() }),
        };
        if !self.given.contains_key(&name.text)
            && let Some(value) = value
        {
            self.values.insert(Rc::clone(&name.text), value);
        }
        // If its period is missing, the next entry must not vanish with it.
        let starts_entry = |pair: &[Token]| {
            pair[1].word().and_then(super::level_number).is_some() && !is_operator(&pair[0])
        };
        !rest.windows(2).any(starts_entry)
    }

    pub fn substitute<'b>(&self, sentence: &'b [Token]) -> Cow<'b, [Token]> {
        if self.values.is_empty() {
            return sentence.into();
        }
        let replace = |(index, token): (usize, &Token)| match token.word() {
            _ if index <= 1 => token.clone(),
            Some(word) if word.contains('(') => {
                Token { text: self.in_picture(word).into(), ..token.clone() }
            }
            word => word
                .and_then(|word| self.values.get(word))
                .map_or_else(|| token.clone(), |value| Token { span: token.span, ..value.clone() }),
        };
        sentence.iter().enumerate().map(replace).collect()
    }

    fn in_picture(&self, picture: &str) -> String {
        let replace = |piece: &str| {
            let count = piece.split_once(')').and_then(|(name, rest)| {
                Some(format!(
                    "{}){rest}",
                    self.values.get(name)?.word().filter(|count| count.len() <= 20)?
                ))
            });
            count.unwrap_or_else(|| piece.to_owned())
        };
        picture.split('(').map(replace).collect::<Vec<_>>().join("(")
    }
}

/// With a number for each `LENGTH OF ITEM` that is known.
fn with_lengths(
    terms: &[Token],
    length_of: &mut dyn FnMut(&Reference) -> Option<u32>,
) -> Vec<Token> {
    let (mut known, mut rest) = (Vec::new(), terms);
    while let [first, after @ ..] = rest {
        let is_length = first.is("LENGTH") || first.is("BYTE-LENGTH");
        let item = &after[usize::from(after.first().is_some_and(|word| word.is("OF")))..];
        let named = is_length
            .then(|| reference(Tokens { rest: item, decimal_point: '.', is_condition: false }).ok())
            .flatten();
        let measured = named.and_then(|(left, item)| Some((left.rest, length_of(&item)?)));
        known.push(measured.map_or_else(
            || first.clone(),
            |(_, len)| Token { text: len.to_string().into(), ..first.clone() },
        ));
        rest = measured.map_or(after, |(left, _)| left);
    }
    known
}

fn is_operator(token: &Token) -> bool {
    ["+", "-", "*", "/", "VALUE", "IS", "AS"].iter().any(|word| token.is(word))
}

/// Compilers disagree on precedence, so only expressions where it makes no difference have a value.
pub(crate) fn evaluate(terms: &[Token]) -> Option<i64> {
    let (first, rest) = terms.split_first()?;
    let (mut value, mut has_added): (i64, _) = (first.word()?.parse().ok()?, false);
    for pair in rest.chunks(2) {
        let operand = pair.get(1)?.word()?.parse().ok()?;
        has_added |= matches!(pair[0].word()?, "+" | "-");
        value = match pair[0].word()? {
            "+" => value.checked_add(operand),
            "-" => value.checked_sub(operand),
            "*" if !has_added => value.checked_mul(operand),
            "/" if !has_added && value.checked_rem(operand)? == 0 => value.checked_div(operand),
            _ => None,
        }?;
    }
    Some(value)
}
