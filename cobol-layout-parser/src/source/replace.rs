//! REPLACING: its operands, and applying them.

use crate::diagnostic::{Problem, Span};
use crate::limits;
use crate::tokens::lexer::{Token, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Whole,
    Leading,
    Trailing,
}

pub(super) struct Replacement {
    part: Part,
    old: Vec<Token>,
    new: Vec<Token>,
}

/// Reads `A BY B` pairs up to a period or the end, and leaves `tokens` there.
pub(super) fn parse(tokens: &mut &[Token], statement: Span) -> Result<Vec<Replacement>, Problem> {
    let mut replacements = Vec::new();
    while let Some(first) = tokens.first().filter(|token| token.kind != TokenKind::Period) {
        let part = [("LEADING", Part::Leading), ("TRAILING", Part::Trailing)]
            .into_iter()
            .find(|(word, _)| first.is(word));
        *tokens = &tokens[usize::from(part.is_some())..];
        let old = operand(tokens).filter(|old| !old.is_empty());
        let new = tokens.split_off_first().filter(|by| by.is("BY")).and_then(|_| operand(tokens));
        let (Some(old), Some(new)) = (old, new) else {
            return Err(Problem::new(
                statement,
                "these REPLACING operands are incomplete",
                "write ==OLD== BY ==NEW==, and end the statement with a period",
            ));
        };
        replacements.push(Replacement {
            part: part.map_or(Part::Whole, |(_, part)| part),
            old,
            new,
        });
    }
    Ok(replacements)
}

fn operand(tokens: &mut &[Token]) -> Option<Vec<Token>> {
    if tokens.first()?.kind == TokenKind::PseudoText {
        let len = tokens[1..].iter().position(|token| token.kind == TokenKind::PseudoText)?;
        return tokens.split_off(..len + 2).map(|delimited| delimited[1..=len].to_vec());
    }
    let glued = tokens[1..]
        .iter()
        .take_while(|token| token.is_glued && token.kind == TokenKind::Word)
        .count();
    tokens.split_off(..=glued).map(<[Token]>::to_vec)
}

impl Replacement {
    /// The worst number of comparisons that it makes for each token.
    pub fn cost(&self) -> usize {
        self.old.len()
    }

    /// What stands for the start of `tokens`, and for how many of them.
    fn apply(&self, tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
        if self.part == Part::Whole {
            let is_match = tokens.len() >= self.old.len()
                && self.old.iter().zip(tokens).all(|(old, token)| old.matches(token));
            return is_match.then(|| (self.new.clone(), self.old.len()));
        }
        let (old, new) = (&*self.old[0].text, self.new.first().map_or("", |new| &new.text));
        let word = match self.part {
            Part::Leading => format!("{new}{}", tokens[0].word()?.strip_prefix(old)?),
            _ => format!("{}{new}", tokens[0].word()?.strip_suffix(old)?),
        };
        Some((
            (!word.is_empty())
                .then(|| Token { text: word.into(), ..tokens[0].clone() })
                .into_iter()
                .collect(),
            1,
        ))
    }
}

/// `None` if the result would be past a limit.
pub(super) fn apply(replacements: &[Replacement], mut tokens: &[Token]) -> Option<Vec<Token>> {
    let mut result = Vec::with_capacity(tokens.len());
    // Deleting a word must not glue its neighbours together across a space.
    let (mut may_glue, mut size) = (true, 0);
    while let Some(first) = tokens.first() {
        let start = result.len();
        match replacements.iter().find_map(|replacement| replacement.apply(tokens)) {
            Some((new, count)) => {
                result.extend(new.into_iter().map(|token| Token { span: first.span, ..token }));
                tokens = &tokens[count..];
            }
            None => result.extend(tokens.split_off_first().cloned()),
        }
        may_glue &= first.is_glued;
        if let Some(token) = result.get_mut(start) {
            token.is_glued = std::mem::replace(&mut may_glue, true);
        }
        size += result[start..].iter().map(|token| token.text.len()).sum::<usize>();
        if result.len() > limits::TOKENS || size > limits::SOURCE_BYTES {
            return None;
        }
    }
    Some(result)
}
