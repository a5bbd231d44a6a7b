//! A parsed condition to flat tests.

use super::lookup::{ItemId, Lookup};
use super::values::Receiver;
use super::{Context, date_literal};
use crate::diagnostic::Problem;
use crate::filter::FilterQuestion::{self, Plain};
use crate::filter::{Filter, FilterCheck};
use crate::grammar::condition::{Expression, Subject, Term as Written};
use crate::grammar::{Figurative, Literal, Reference, Value};
use crate::intern::Intern;
use cobol_layout_runtime::internal::accepts::{EQUAL, GREATER, LESS};
use cobol_layout_runtime::internal::{
    Check, Encoding, Format, Node, Operand, Predicate, Question, Term, Test, TextFormat,
};

/// Which of the items of one name a condition means. It depends on what the condition is for.
pub(super) type Choose<'a> = &'a dyn Fn(&str, Vec<ItemId>) -> Result<ItemId, Problem>;

pub(super) struct Compiler<'a> {
    pub lookup: &'a Lookup<'a>,
    pub context: &'a Context<'a>,
    pub choose: Choose<'a>,
    /// Whether the name of an 01 or an alternative is a condition.
    pub tests_types: bool,
}

type Compiled<T> = Result<T, Problem>;

/// The whole of an item, as it is stored.
pub(super) fn operand((record, item): ItemId, node: &Node) -> Operand {
    let (format, varchar) = match node.format {
        Format::Varchar(varchar) => {
            (Format::Text(TextFormat::plain(varchar.charset)), Some(varchar))
        }
        Format::Date(date) => (*date.carrier, None),
        Format::Bytes => (Format::Text(TextFormat::plain(Encoding::Latin1.charset())), None),
        format => (format, None),
    };
    let len = node.len - varchar.map_or(0, |varchar| varchar.length_len.into());
    Operand { record: record as u32, item: item as u32, skip: 0, len, format, varchar }
}

pub(super) fn passes(operand: Operand, test: Test) -> Predicate {
    let question = Question::Passes(operand, vec![test].intern());
    Predicate {
        checks: vec![Check { question, if_true: Predicate::TRUE, if_false: Predicate::FALSE }]
            .intern(),
        start: 0,
    }
}

impl Compiler<'_> {
    pub fn compile(&self, condition: &Expression) -> Compiled<Filter> {
        let mut checks = Vec::new();
        let start = self.emit(condition, Predicate::TRUE, Predicate::FALSE, &mut checks)?;
        Ok(Filter { checks, start })
    }

    /// Returns the check to start at. Later parts are added first, so that every target is known.
    fn emit(
        &self,
        condition: &Expression,
        if_true: u16,
        if_false: u16,
        checks: &mut Vec<FilterCheck>,
    ) -> Compiled<u16> {
        let question = match condition {
            Expression::Not(inner) => return self.emit(inner, if_false, if_true, checks),
            Expression::All(parts) => {
                return parts
                    .iter()
                    .try_rfold(if_true, |next, part| self.emit(part, next, if_false, checks));
            }
            Expression::Any(parts) => {
                return parts
                    .iter()
                    .try_rfold(if_false, |next, part| self.emit(part, if_true, next, checks));
            }
            Expression::Alone(term, _) if self.is_reserved(term, "OTHER")? => return Ok(if_true),
            Expression::Alone(term, subject) => self.alone(term, subject.as_ref())?,
            Expression::Relation((left, accepted), right) => {
                self.relation(left, *accepted, right)?
            }
            Expression::Numeric(term) => Plain(Question::Numeric(self.item(term)?)),
        };
        checks.push(FilterCheck { question, if_true, if_false });
        Ok(checks.len() as u16 - 1)
    }

    /// An item of the same name must be qualified, or either meaning could be taken for the other.
    fn is_reserved(&self, term: &Written, word: &str) -> Compiled<bool> {
        let Written::Item(Reference { name, qualifiers }, None) = term else { return Ok(false) };
        if name.text != word || !qualifiers.is_empty() {
            return Ok(false);
        }
        let Some(&found) =
            self.lookup.items(word).first().or(self.lookup.condition_owners(word).first())
        else {
            return Ok(true);
        };
        let hint = format!(
            "for the copybook's, {}; for the reserved word, rename the copybook's with `replace`",
            self.lookup.ambiguous(word, found).hint
        );
        Err(Problem::new(
            name.span,
            format!("{word} is a reserved word here, and a name in the copybook too"),
            hint,
        ))
    }

    fn pick(&self, reference: &Reference, candidates: Vec<ItemId>) -> Compiled<ItemId> {
        let (name, span) = (reference.to_string(), Some(reference.name.span));
        if candidates.is_empty() {
            let problem = self.lookup.missing(&name, span, "use a name from the copybook.");
            return Err(Problem {
                hint: problem.hint + " If it is text, put it in quotes",
                ..problem
            });
        }
        (self.choose)(&name, candidates).map_err(|problem| Problem { span, ..problem })
    }

    fn alone(&self, term: &Written, subject: Option<&Subject>) -> Compiled<FilterQuestion> {
        for (word, question) in [("FIRST", Question::First), ("LAST", Question::Last)] {
            if self.is_reserved(term, word)? {
                return Ok(Plain(question));
            }
        }
        if let Written::Item(reference, None) = term {
            let owners = self.lookup.condition_owners(&reference.to_string());
            if !owners.is_empty() {
                return self.level_88(reference, self.pick(reference, owners)?).map(Plain);
            }
            let mut types = self.lookup.items(&reference.to_string());
            types.retain(|&found| self.is_type(found));
            if self.tests_types && !types.is_empty() {
                let found = self.pick(reference, types)?;
                return Ok(Plain(Question::Has(operand(found, self.lookup.node(found)))));
            }
        }
        if let Some((left, accepted)) = subject {
            return self.relation(left, *accepted, term);
        }
        if matches!(term, Written::Item(..)) && !self.is_reserved(term, "LENGTH")? {
            self.item(term)?;
        }
        let others = if self.tests_types {
            "a level 88, or a record type that `when` chooses"
        } else {
            "a level 88"
        };
        Err(Problem::new(
            term.span(),
            "this is no condition by itself",
            format!("compare it with something, as in KIND = 'A'; or name {others}"),
        ))
    }

    /// An 01, or an alternative of a set that has rules.
    fn is_type(&self, found @ (record, index): ItemId) -> bool {
        let first = self.lookup.node(found).first_alternative;
        index == 0
            || first
                .is_some_and(|first| !self.lookup.node((record, first as usize)).cases.is_empty())
    }

    fn level_88(&self, reference: &Reference, owner: ItemId) -> Compiled<Question> {
        let tests = self
            .lookup
            .condition(owner, &reference.name.text)
            .and_then(|condition| condition.tests);
        let unknown = || {
            Problem::new(
                reference.name.span,
                format!("the values of {reference} cannot be worked out"),
                "supply them with `replace`",
            )
        };
        let node = self.lookup.node(owner);
        let declared = Operand {
            format: *node.declared_format(),
            len: node.len,
            varchar: None,
            ..operand(owner, node)
        };
        Ok(Question::Passes(declared, tests.ok_or_else(unknown)?))
    }

    fn item(&self, term: &Written) -> Compiled<Operand> {
        let Written::Item(reference, part) = term else {
            return Err(Problem::new(
                term.span(),
                "expected the name of an item here",
                "one side of a relation must be an item or LENGTH",
            ));
        };
        let found = self.pick(reference, self.lookup.items(&reference.to_string()))?;
        let whole = operand(found, self.lookup.node(found));
        let Some((start, len)) = *part else { return Ok(whole) };
        let characters = self.as_characters(whole, term)?;
        let width = characters.format.space().map_or(1, <[u8]>::len) as u32;
        let positions = whole.len / width;
        let len = len.unwrap_or(positions.saturating_sub(start - 1));
        if len == 0 || u64::from(start - 1) + u64::from(len) > positions.into() {
            return Err(Problem::new(
                term.span(),
                format!("{reference} has only {positions} characters"),
                "KEY(3:2) is the third and fourth",
            ));
        }
        Ok(Operand { skip: (start - 1) * width, len: len * width, ..characters })
    }

    fn node(&self, operand: &Operand) -> &Node {
        self.lookup.node((operand.record as usize, operand.item as usize))
    }

    fn receiver(&self, operand: &Operand) -> Receiver<'_> {
        Receiver {
            node: Node { format: operand.format, len: operand.len, ..*self.node(operand) },
            context: self.context,
        }
    }

    /// The whole of a date, to be compared as one.
    fn as_date(&self, operand: Operand) -> Option<Operand> {
        let node = self.node(&operand);
        (matches!(node.format, Format::Date(_)) && operand.len == node.len)
            .then_some(Operand { format: node.format, ..operand })
    }

    fn as_characters(&self, operand: Operand, term: &Written) -> Compiled<Operand> {
        if !operand.format.is_characters() {
            let node = self.receiver(&operand).node;
            return Err(Problem::new(
                term.span(),
                format!("{} ({}) has no characters to compare", node.name, node.picture),
                "compare it with a number",
            ));
        }
        Ok(self.as_bytes(operand))
    }

    fn as_bytes(&self, operand: Operand) -> Operand {
        Operand {
            format: Format::Text(TextFormat::plain(self.receiver(&operand).charset())),
            ..operand
        }
    }

    fn relation(&self, left: &Written, accepted: u8, right: &Written) -> Compiled<FilterQuestion> {
        if let (Written::Literal(_), Written::Item(..)) = (left, right) {
            let mirrored = accepted & EQUAL | (accepted & LESS) << 2 | (accepted & GREATER) >> 2;
            return self.relation(right, mirrored, left);
        }
        let side = |term| {
            Ok::<_, Problem>(if self.is_reserved(term, "LENGTH")? {
                Term::Length
            } else {
                Term::Item(self.item(term)?)
            })
        };
        let (first, second) = match (side(left)?, right) {
            (Term::Item(item), Written::Literal(literal)) => {
                return self.with_literal(item, accepted, literal);
            }
            (length, Written::Literal(literal)) => (length, number(literal)?),
            (first, _) => self.with_item((first, left), (side(right)?, right))?,
        };
        Ok(Plain(Question::Relation(first, second, accepted)))
    }

    fn with_literal(
        &self,
        item: Operand,
        accepted: u8,
        literal: &Literal,
    ) -> Compiled<FilterQuestion> {
        let with_number = |item: Operand, number: Term| {
            Ok(Plain(Question::Relation(Term::Item(item), number, accepted)))
        };
        if let Some(date @ Operand { format: Format::Date(format), .. }) = self.as_date(item)
            && let Some(moment) =
                date_literal::meaning(&format, self.node(&item), accepted, literal)?
        {
            return with_number(date, Term::Number(moment.microseconds_since_1970().into(), 0));
        }
        let receiver = self.receiver(&item);
        let is_text = matches!(item.format, Format::Text(_));
        if !is_text && !receiver.is_compared_as_characters(&literal.value) {
            if let Some(value) = receiver.number(&literal.value) {
                let value = Value::Number(value, String::new());
                return with_number(item, number(&Literal { value, ..*literal })?);
            }
        } else if !is_text && matches!(literal.value, Value::Number(..)) {
            // COBOL compares the characters, so that `  5` is not 5. Few would expect that.
            let message = format!(
                "{} is edited, so it is compared as characters, and not as a number",
                receiver.node.name
            );
            return Err(Problem::new(literal.span, message, "give the characters, in quotes"));
        }
        let characters = receiver.located(literal, receiver.owned_characters(&literal.value))?;
        Ok(FilterQuestion::Text(self.as_bytes(item), characters, accepted))
    }

    fn with_item(
        &self,
        (first, left): (Term, &Written),
        (second, right): (Term, &Written),
    ) -> Compiled<(Term, Term)> {
        if let (Term::Item(first), Term::Item(second)) = (first, second)
            && let Some((first, second)) = self.as_date(first).zip(self.as_date(second))
        {
            return Ok((Term::Item(first), Term::Item(second)));
        }
        let is_number = |term: &Term| {
            !matches!(term, Term::Item(Operand { format: Format::Text(_) | Format::Edited(_), .. }))
        };
        if is_number(&first) && is_number(&second) {
            return Ok((first, second));
        }
        // Beside text, COBOL takes an unsigned integer as its digits.
        let characters = |term: Term, written| match term {
            Term::Item(Operand { format: Format::Zoned(zoned), .. })
                if zoned.digits.signed || zoned.digits.scale != 0 =>
            {
                Ok(None)
            }
            Term::Item(item) => self.as_characters(item, written).map(Some),
            _ => Ok(None),
        };
        match characters(first, left)?.zip(characters(second, right)?) {
            Some((first, second)) if first.format == second.format => {
                Ok((Term::Item(first), Term::Item(second)))
            }
            _ => Err(Problem::new(
                right.span(),
                "these two cannot be compared",
                "compare numbers with numbers, and text with text of the same kind",
            )),
        }
    }
}

fn number(literal: &Literal) -> Compiled<Term> {
    let term = match literal.value {
        Value::Number(number, _) => i128::try_from(number.magnitude).ok().map(|digits| {
            Term::Number(if number.negative { -digits } else { digits }, number.scale)
        }),
        Value::Figurative(Figurative::Zero) => Some(Term::Number(0, 0)),
        _ => None,
    };
    term.ok_or_else(|| {
        Problem::new(
            literal.span,
            "expected a number",
            "write it without quotes, in up to 38 digits",
        )
    })
}
