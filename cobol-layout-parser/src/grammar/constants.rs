//! Level 78 and CONSTANT entries, which stand for a literal wherever they are named later.

use crate::source::Token;
use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Constants(HashMap<Rc<str>, Token>);

impl Constants {
    /// Returns whether the sentence is a constant's entry. One that we cannot work out stays
    /// undefined, which is an error only where it is used.
    pub fn define(&mut self, sentence: &[Token]) -> bool {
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
        let value = match &rest[noise..] {
            [only] => Some(only.clone()),
            terms => evaluate(terms)
                .map(|value| Token { text: value.to_string().into(), ..name.clone() }),
        };
        self.0.extend(value.map(|value| (Rc::clone(&name.text), value)));
        // If its period is missing, the next entry must not vanish with it.
        let starts_entry = |pair: &[Token]| {
            pair[1].word().and_then(super::level_number).is_some() && !is_operator(&pair[0])
        };
        !rest.windows(2).any(starts_entry)
    }

    pub fn substitute<'a>(&self, sentence: &'a [Token]) -> Cow<'a, [Token]> {
        if self.0.is_empty() {
            return sentence.into();
        }
        let replace = |(index, token): (usize, &Token)| match token.word().filter(|_| index > 1) {
            Some(word) if word.contains('(') => {
                Token { text: self.in_picture(word).into(), ..token.clone() }
            }
            word => word
                .and_then(|word| self.0.get(word))
                .map_or_else(|| token.clone(), |value| Token { span: token.span, ..value.clone() }),
        };
        sentence.iter().enumerate().map(replace).collect()
    }

    fn in_picture(&self, picture: &str) -> String {
        let replace = |piece: &str| {
            let count = piece.split_once(')').and_then(|(name, rest)| {
                Some(format!(
                    "{}){rest}",
                    self.0.get(name)?.word().filter(|count| count.len() <= 20)?
                ))
            });
            count.unwrap_or_else(|| piece.to_owned())
        };
        picture.split('(').map(replace).collect::<Vec<_>>().join("(")
    }
}

fn is_operator(token: &Token) -> bool {
    ["+", "-", "*", "/", "VALUE", "IS", "AS"].iter().any(|word| token.is(word))
}

/// Compilers disagree on precedence, so only expressions where it makes no difference have a value.
fn evaluate(terms: &[Token]) -> Option<i64> {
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
