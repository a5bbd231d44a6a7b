//! Asking a `where` condition of a record, and of one that does not fit its layout.

use crate::items::own_bytes;
use cobol_layout_parser::internal::{Filter, FilterQuestion};
use cobol_layout_runtime::internal::{Catalog, Fitted, InFile, Operand, Predicate, accepts};

/// Whether a condition is true of a record's own items. It has a filter for each record type.
#[inline]
pub(crate) fn is_true_of(condition: &[Filter], catalog: &Catalog, record: &Fitted<'_>) -> bool {
    let locate = |operand: &Operand| {
        let (kind, item) = (operand.record as usize, operand.item);
        let is_null = |bytes: &&[u8]| {
            bytes.is_empty() && catalog.records[kind].node(item).null_when.is_some()
        };
        own_bytes(catalog, record, (kind, item)).filter(|bytes| !is_null(bytes))
    };
    holds(&condition[record.kind], record.in_file, &locate)
}

/// `locate` gives as many of an item's bytes as there are, or `None` if the record lacks it.
#[inline]
pub(super) fn holds<'a>(
    filter: &Filter,
    in_file: InFile,
    locate: &impl Fn(&Operand) -> Option<&'a [u8]>,
) -> bool {
    let mut next = filter.start;
    while let Some(check) = filter.checks.get(usize::from(next)) {
        next =
            if answer(&check.question, in_file, locate) { check.if_true } else { check.if_false };
    }
    next == Predicate::TRUE
}

#[inline(always)]
fn answer<'a>(
    question: &FilterQuestion,
    in_file: InFile,
    locate: &impl Fn(&Operand) -> Option<&'a [u8]>,
) -> bool {
    match question {
        FilterQuestion::Plain(question) => question.answer(in_file, locate),
        FilterQuestion::Text(item, literal, accepted) => locate(item)
            .and_then(|bytes| item.compare_text(item.part_of(bytes)?, &literal.bytes, &literal.pad))
            .is_some_and(|order| accepts::has(*accepted, order)),
    }
}

/// What it asks of the file, as bits.
pub(crate) fn asks(filter: &Filter) -> u8 {
    filter.checks.iter().fold(0, |all, check| match &check.question {
        FilterQuestion::Plain(question) => all | question.asks(),
        FilterQuestion::Text(..) => all,
    })
}

/// The items that it reads.
pub(super) fn operands(filter: &Filter) -> impl Iterator<Item = &Operand> {
    filter.checks.iter().flat_map(|check| match &check.question {
        FilterQuestion::Plain(question) => question.operands().collect(),
        FilterQuestion::Text(item, ..) => vec![item],
    })
}

/// What is known of an item in a record that does not fit its layout.
#[derive(Clone, Copy)]
pub(super) enum Sight<'a> {
    Seen(&'a [u8]),
    Absent,
    /// These are its bytes, if the record has it at all.
    Perhaps(&'a [u8]),
    /// Its bytes cannot be found, as after a table whose count is bad.
    Hidden,
}

/// False only if the condition is false whatever the items are that cannot be seen.
pub(super) fn may_hold<'a>(
    filter: &Filter,
    in_file: InFile,
    look: impl Fn(&Operand) -> Sight<'a>,
) -> bool {
    let locate = |operand: &Operand| match look(operand) {
        Sight::Seen(bytes) | Sight::Perhaps(bytes) => Some(bytes),
        Sight::Absent | Sight::Hidden => None,
    };
    // By check, whether the condition can come out true from there on.
    let mut can_hold = Vec::with_capacity(filter.checks.len());
    let from = |can_hold: &[bool], next: u16| {
        can_hold.get(usize::from(next)).copied().unwrap_or(next == Predicate::TRUE)
    };
    for check in &filter.checks {
        let sights: Vec<Sight<'_>> = match &check.question {
            FilterQuestion::Plain(question) => question.operands().map(&look).collect(),
            FilterQuestion::Text(item, ..) => vec![look(item)],
        };
        let is_true = answer(&check.question, in_file, &locate);
        let is_hidden = sights.iter().any(|sight| matches!(sight, Sight::Hidden));
        let may_be_absent = sights.iter().any(|sight| matches!(sight, Sight::Perhaps(_)));
        let by_yes = (is_true || is_hidden) && from(&can_hold, check.if_true);
        let by_no = (!is_true || may_be_absent) && from(&can_hold, check.if_false);
        can_hold.push(by_yes || by_no);
    }
    from(&can_hold, filter.start)
}
