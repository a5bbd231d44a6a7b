//! COBOL's conditions, as `when`, `--where` and `field` take them.

use super::clauses::{literal, reference};
use super::input::Tokens;
use super::{Figurative, Literal, Reference, Value};
use crate::diagnostic::{Problem, Span};
use crate::limits;
use crate::tokens::{Token, TokenKind};
use cobol_layout_runtime::internal::accepts::{EQUAL, GREATER, LESS};

/// The words that are never names here.
const KEYWORDS: [&str; 8] = ["AND", "OR", "NOT", "IS", "THEN", "EQUAL", "GREATER", "LESS"];
const CLASSES: [&str; 6] = ["NUMERIC", "POSITIVE", "NEGATIVE", "ZERO", "ZEROS", "ZEROES"];

#[derive(Clone, Debug)]
pub(crate) enum Term {
    /// With the start, from 1, and the length of `KEY(3:2)`.
    Item(Reference, Option<(u32, Option<u32>)>),
    Literal(Literal),
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Self::Item(reference, _) => reference.name.span,
            Self::Literal(literal) => literal.span,
        }
    }
}

/// The left side and the operator of a relation, which COBOL lets later ones leave out: `A = 1 OR 2`.
pub(crate) type Subject = (Term, u8);

#[derive(Debug)]
pub(crate) enum Expression {
    Relation(Subject, Term),
    Numeric(Term),
    /// A level 88, a record type or a reserved word; or else the right side of the relation before it.
    Alone(Term, Option<Subject>),
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
}

pub(crate) struct ConditionParser<'a> {
    pub(super) input: Tokens<'a>,
    /// Where an error is shown if the text ends too soon.
    end: Span,
    subject: Option<Subject>,
    depth: usize,
}

type Parsed<T> = Result<T, Problem>;

impl<'a> ConditionParser<'a> {
    pub fn new(tokens: &'a [Token], file: u32, decimal_point: char) -> Parsed<Self> {
        if let Some(beyond) = tokens.get(limits::CONDITION_WORDS) {
            let message = format!("the condition has more than {} words", limits::CONDITION_WORDS);
            return Err(Problem::new(
                beyond.span,
                message,
                "use a level 88 with ranges, or several rules",
            ));
        }
        let column = tokens.last().map_or(0, |last| last.span.column + last.span.len);
        let input = Tokens { rest: tokens, decimal_point, is_condition: true };
        Ok(Self { input, end: Span { file, line: 0, column, len: 1 }, subject: None, depth: 0 })
    }

    /// A condition that is all that is left.
    pub fn whole(&mut self) -> Parsed<Expression> {
        let condition = self.any()?;
        self.finish("AND, OR or the end").map(|()| condition)
    }

    /// `CONDITION THEN ITEM`
    pub fn rule(&mut self) -> Parsed<(Expression, Reference)> {
        let condition = self.any()?;
        if !self.eat(&["THEN"]) {
            return Err(self.expected("AND, OR or THEN"));
        }
        let item = self
            .reference()
            .ok_or_else(|| self.expected("the name of an 01 or a REDEFINES alternative"))?;
        self.finish("the end of the rule").map(|()| (condition, item))
    }

    /// The next token, if `convert` makes something of it.
    pub(super) fn take<T>(&mut self, convert: impl FnOnce(&Token) -> Option<T>) -> Option<T> {
        let taken = convert(self.input.rest.first()?)?;
        self.input.rest = &self.input.rest[1..];
        Some(taken)
    }

    pub(super) fn finish(&self, what: &str) -> Parsed<()> {
        if self.input.rest.is_empty() { Ok(()) } else { Err(self.expected(what)) }
    }

    pub(super) fn expected(&self, what: &str) -> Problem {
        let Some(found) = self.input.rest.first() else {
            return Problem::new(
                self.end,
                format!("expected {what}"),
                "a condition is as in COBOL: KIND = 'A' AND AMOUNT > 0",
            );
        };
        let hint = match (found.kind, &*found.text) {
            (TokenKind::Unclosed, _) => "this literal has no closing quote",
            (TokenKind::PseudoText, _) => "write one =",
            (TokenKind::Word, "!=") => "write NOT =",
            (TokenKind::Word, "+" | "-" | "*" | "/") => "a condition has no arithmetic",
            _ => "a condition is as in COBOL: KIND = 'A' AND AMOUNT > 0",
        };
        Problem::new(found.span, format!("expected {what}, and found `{:.40}`", found.text), hint)
    }

    fn is_next(&self, words: &[&str]) -> bool {
        self.input.rest.first().and_then(Token::word).is_some_and(|word| words.contains(&word))
    }

    /// Takes these words if they all come next.
    pub(super) fn eat(&mut self, words: &[&str]) -> bool {
        let next = self.input.rest.get(..words.len());
        let is_there =
            next.is_some_and(|next| next.iter().zip(words).all(|(token, word)| token.is(word)));
        self.input.rest = &self.input.rest[if is_there { words.len() } else { 0 }..];
        is_there
    }

    /// One that owes nothing to any before it.
    pub(super) fn fresh_condition(&mut self) -> Parsed<Expression> {
        self.subject = None;
        self.any()
    }

    fn any(&mut self) -> Parsed<Expression> {
        let mut parts = vec![self.all()?];
        while self.eat(&["OR"]) {
            parts.push(self.all()?);
        }
        Ok(Expression::Any(parts))
    }

    fn all(&mut self) -> Parsed<Expression> {
        let mut parts = vec![self.negated()?];
        while self.eat(&["AND"]) {
            parts.push(self.negated()?);
        }
        Ok(Expression::All(parts))
    }

    fn negated(&mut self) -> Parsed<Expression> {
        // In `A > 1 AND NOT < 5`, the NOT belongs to the operator.
        if let Some((left, _)) = self.subject.clone()
            && let Some(accepted) = self.operator()
        {
            return self.relation((left, accepted));
        }
        if self.eat(&["NOT"]) {
            return self.nested(Self::negated).map(|inner| Expression::Not(inner.into()));
        }
        if self.is_next(&["("]) {
            return self.parenthesized();
        }
        let left = self.term()?;
        if let Some(accepted) = self.operator() {
            return self.relation((left, accepted));
        }
        Ok(self.class(&left)?.unwrap_or_else(|| Expression::Alone(left, self.subject.clone())))
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        if self.depth == limits::CONDITION_DEPTH {
            let message =
                format!("the condition is nested more than {} deep", limits::CONDITION_DEPTH);
            return Err(Problem {
                message,
                hint: "write it flatter".to_owned(),
                ..self.expected("")
            });
        }
        self.depth += 1;
        let inner = parse(self);
        self.depth -= 1;
        inner
    }

    fn parenthesized(&mut self) -> Parsed<Expression> {
        self.eat(&["("]);
        let inner = self.nested(Self::any)?;
        if self.eat(&[")"]) { Ok(inner) } else { Err(self.expected("AND, OR or `)`")) }
    }

    fn relation(&mut self, subject: Subject) -> Parsed<Expression> {
        self.subject = Some(subject.clone());
        if self.is_next(&["("]) {
            self.parenthesized()
        } else {
            Ok(Expression::Relation(subject, self.term()?))
        }
    }

    /// The outcomes that a relational operator accepts. If there is none, nothing is taken.
    pub(super) fn operator(&mut self) -> Option<u8> {
        let before = self.input;
        self.eat(&["IS"]);
        let is_negated = self.eat(&["NOT"]);
        let spellings = [
            ("=", EQUAL),
            ("EQUAL", EQUAL),
            ("<", LESS),
            ("LESS", LESS),
            (">", GREATER),
            ("GREATER", GREATER),
            ("<=", LESS | EQUAL),
            (">=", GREATER | EQUAL),
            ("<>", LESS | GREATER),
        ];
        let Some((_, mut accepted)) = spellings.into_iter().find(|(word, _)| self.eat(&[word]))
        else {
            self.input = before;
            return None;
        };
        self.eat(&["THAN"]);
        if self.eat(&["OR", "EQUAL"]) {
            accepted |= EQUAL;
        }
        self.eat(&["TO"]);
        Some(if is_negated { (LESS | EQUAL | GREATER) & !accepted } else { accepted })
    }

    /// `IS [NOT] NUMERIC`, and the sign conditions, which are relations with zero.
    fn class(&mut self, left: &Term) -> Parsed<Option<Expression>> {
        let (has_is, is_negated) = (self.eat(&["IS"]), self.eat(&["NOT"]));
        let Some(class) = CLASSES.into_iter().find(|class| self.eat(&[class])) else {
            return if has_is || is_negated {
                Err(self.expected("NUMERIC or a relation such as ="))
            } else {
                Ok(None)
            };
        };
        self.subject = None;
        let accepted = match class {
            "NUMERIC" if is_negated => {
                return Ok(Some(Expression::Not(Expression::Numeric(left.clone()).into())));
            }
            "NUMERIC" => return Ok(Some(Expression::Numeric(left.clone()))),
            "POSITIVE" => GREATER,
            "NEGATIVE" => LESS,
            _ => EQUAL,
        };
        let accepted = if is_negated { (LESS | EQUAL | GREATER) & !accepted } else { accepted };
        let zero = Literal { value: Value::Figurative(Figurative::Zero), span: left.span() };
        Ok(Some(Expression::Relation((left.clone(), accepted), Term::Literal(zero))))
    }

    pub(super) fn reference(&mut self) -> Option<Reference> {
        if self.is_next(&KEYWORDS) {
            return None;
        }
        let (rest, found) = reference(self.input).ok()?;
        self.input = rest;
        Some(found)
    }

    fn term(&mut self) -> Parsed<Term> {
        if let Ok((rest, found)) = literal(self.input) {
            self.input = rest;
            return Ok(Term::Literal(found));
        }
        let item = self.reference().ok_or_else(|| self.expected("a name or a literal"))?;
        if !self.eat(&["("]) {
            return Ok(Term::Item(item, None));
        }
        let start =
            self.count().ok_or_else(|| self.expected("a position from 1, as in KEY(1:2)"))?;
        if !self.eat(&[":"]) {
            return Err(Problem {
                hint: "write KEY(1:2); a condition takes no subscripts".to_owned(),
                ..self.expected("`:`")
            });
        }
        let len = self.count();
        if self.eat(&[")"]) {
            Ok(Term::Item(item, Some((start, len))))
        } else {
            Err(self.expected("a length from 1, and `)`"))
        }
    }

    fn count(&mut self) -> Option<u32> {
        self.take(|token| token.word()?.parse().ok().filter(|&count| count > 0))
    }
}
