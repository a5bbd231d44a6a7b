//! Which of a program's records are in use. What is wrong with the others is no error.

use super::{Clause, Entry};
use crate::diagnostic::{Problem, Span};
use crate::tokens::Token;
use crate::words::is_same;

/// The entries from one 01 or 77 up to the next, or those after a header that have neither.
#[derive(Default)]
pub(super) struct Stretch {
    /// Among all the entries.
    pub start: usize,
    /// It is under an FD or SD.
    pub is_in_file: bool,
    pub problems: Vec<Problem>,
    /// The COPY members in or after it that were not found.
    pub missing: Vec<Span>,
}

#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    All,
    /// Those under an FD or SD; or all, if there are none.
    Files,
    Named(&'a str),
}

/// CICS and Db2 supply these, and each is a record of its own.
pub(super) fn is_system_member(member: &Token) -> bool {
    let name = member.text.to_uppercase();
    name.starts_with("DFH")
        || ["SQLCA", "SQLDA", "ORACA", "DLIUIB"].iter().any(|known| name.starts_with(known))
}

/// The entries of the stretches in use, and the missing members that matter. In a copybook, all are in use but types.
pub(super) fn in_use(
    entries: Vec<Entry>,
    stretches: Vec<Stretch>,
    records: Wanted<'_>,
    problems: &mut Vec<Problem>,
) -> (Vec<Entry>, Vec<Span>) {
    let ends: Vec<usize> =
        stretches.iter().skip(1).map(|next| next.start).chain([entries.len()]).collect();
    let head = |index: usize| entries[stretches[index].start..ends[index]].first();
    let wanted = if let Wanted::Named(name) = records { Some(name) } else { None };
    let is_named = |index: usize| {
        head(index).zip(wanted).is_some_and(|(head, wanted)| is_same(&head.name.text, wanted))
    };
    let (has_named, has_files) =
        ((0..stretches.len()).any(is_named), stretches.iter().any(|stretch| stretch.is_in_file));
    let is_used = |index: usize| match records {
        Wanted::All => true,
        Wanted::Named(_) => is_named(index),
        Wanted::Files => stretches[index].is_in_file || !has_files,
    };
    let is_type = |index: usize| {
        head(index).is_some_and(|head| head.has(&Clause::Typedef).is_some() && !is_named(index))
    };
    let (mut kept, mut missing) = (Vec::new(), Vec::new());
    for (index, stretch) in stretches.iter().enumerate() {
        // A record that is not there may be in any missing member, and the error lists those that are.
        let is_sought = wanted.is_some() && !has_named;
        let is_closed =
            wanted.is_some() && head(index).is_some_and(|head| head.picture().is_some());
        if (is_used(index) && !is_closed) || is_sought {
            missing.extend(&stretch.missing);
        }
        if is_used(index)
            || (is_type(index)
                && entries[stretch.start..ends[index]].iter().any(|entry| entry.is_broken))
        {
            problems.extend(stretch.problems.iter().cloned());
        }
        if (is_used(index) || is_sought) && !is_type(index) {
            kept.push(stretch.start..ends[index]);
        }
    }
    let mut kept = kept.into_iter().flatten().peekable();
    (
        entries
            .into_iter()
            .enumerate()
            .filter(|(index, _)| kept.next_if_eq(index).is_some())
            .map(|(_, entry)| entry)
            .collect(),
        missing,
    )
}
