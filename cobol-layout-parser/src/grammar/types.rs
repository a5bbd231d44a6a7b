//! TYPEDEF and SAME AS: entries that take their description from others.

use super::{Clause, Entry, Reference, Usage};
use crate::diagnostic::{Problem, Span, did_you_mean};
use crate::tokens::Token;
use std::collections::HashSet;
use std::mem::discriminant;

/// `USAGE MONEY-T`, `TYPE TO MONEY-T` and `MONEY-T` alone all become `SAME AS MONEY-T`.
pub(super) fn as_same_as(sentence: &[Token], typedefs: &HashSet<String>) -> Option<Vec<Token>> {
    let is_reference = |before: &Token| {
        ["REDEFINES", "OF", "IN", "ON", "AS", "BY", "LIKE", "DEPENDING"]
            .iter()
            .any(|word| before.is(word))
    };
    let at = (2..sentence.len()).find(|&at| {
        sentence[at].word().is_some_and(|word| typedefs.contains(word))
            && !is_reference(&sentence[at - 1])
    })?;
    let noise = sentence[1..at]
        .iter()
        .rev()
        .take_while(|token| ["USAGE", "IS", "TYPE", "TO"].iter().any(|word| token.is(word)))
        .count();
    // An item can be called TYPE.
    let start = if sentence[1].is("TYPE") && noise > 1 && !sentence[2].is("TO") {
        (at - noise).max(2)
    } else {
        at - noise
    };
    let words = ["SAME", "AS"].map(|word| Token { text: word.into(), ..sentence[at].clone() });
    Some([&sentence[..start], &words, &sentence[at..]].concat())
}

/// The positions of the groups around the entry at `index`, from the innermost.
fn groups_around(entries: &[Entry], index: usize) -> impl Iterator<Item = usize> {
    let parent = |&inner: &usize| {
        let level = Some(entries[inner].level).filter(|level| !matches!(level, 1 | 77))?;
        (0..inner).rfind(|&outer| entries[outer].level < level)
    };
    std::iter::successors(parent(&index), parent)
}

/// The latest entry of that name.
pub(crate) fn find(entries: &[Entry], reference: &Reference) -> Option<usize> {
    (0..entries.len()).rfind(|&index| {
        let is_qualified = || {
            let mut around = groups_around(entries, index);
            reference
                .qualifiers
                .iter()
                .all(|name| around.any(|outer| entries[outer].name.text == name.text))
        };
        entries[index].name.text == reference.name.text
            && entries[index].level != 88
            && is_qualified()
    })
}

/// An entry with all that is under it.
pub(crate) fn with_subordinates(entries: &[Entry], index: usize) -> &[Entry] {
    let is_under = |entry: &&Entry| {
        entry.level == 88 || (entry.level > entries[index].level && !matches!(entry.level, 66 | 77))
    };
    &entries[index..=index + entries[index + 1..].iter().take_while(is_under).count()]
}

/// The entry with what it takes from an earlier one, and copies of the entries under that.
pub(super) fn expand(
    mut entry: Entry,
    earlier: &[Entry],
    corrections: crate::options::Corrections,
    problems: &mut Vec<Problem>,
) -> Vec<Entry> {
    let found = entry.find(|clause| {
        if let Clause::SameAs(reference) = clause { Some(reference.clone()) } else { None }
    });
    let Some((reference, _)) = found else { return vec![entry] };
    let source = find(earlier, &reference).map(|index| (index, with_subordinates(earlier, index)));
    let encloses = |&(index, all): &(usize, &[Entry])| {
        index + all.len() == earlier.len() && all[0].level < entry.level && entry.level != 77
    };
    let Some((index, [model, under @ ..])) = source.filter(|source| !encloses(source)) else {
        let names = earlier
            .iter()
            .map(|other| other.name.text.as_str())
            .filter(|&name| name != reference.name.text);
        let hint = did_you_mean(
            &reference.name.text,
            names,
            "it must be described before this entry, and not be around it",
        );
        problems.push(Problem::new(
            reference.name.span,
            format!("{} cannot be the same as {reference}", entry.name.text),
            hint,
        ));
        return vec![Entry { is_broken: true, ..entry }];
    };
    let own: Vec<_> = entry.clauses.iter().map(|(clause, _)| discriminant(clause)).collect();
    let is_inherited = |clause: &Clause| {
        !matches!(clause, Clause::Typedef | Clause::Redefines(_) | Clause::Occurs(_))
            && !own.contains(&discriminant(clause))
    };
    entry.clauses.extend(model.clauses.iter().filter(|(clause, _)| is_inherited(clause)).cloned());
    entry.is_broken |= model.is_broken;
    if corrections.likes_inherit {
        // The usage and sign that the model has from its groups are part of what it is.
        let passed_down = groups_around(earlier, index).flat_map(|outer| &earlier[outer].clauses);
        let is_number =
            entry.picture().is_none_or(|(picture, _)| !picture.contains(['X', 'A', 'N', 'G', 'U']));
        let is_signed = entry.picture().is_none_or(|(picture, _)| picture.starts_with('S'));
        for (clause, span) in passed_down {
            let applies = match clause {
                Clause::Usage { .. } => is_number,
                Clause::Sign(_) => {
                    is_signed
                        && entry
                            .has(&Clause::Usage { usage: Usage::Display, is_unsigned: false })
                            .is_none()
                }
                _ => false,
            };
            if applies && entry.has(clause).is_none() {
                entry.clauses.push((clause.clone(), *span));
            }
        }
    }
    if let Err(span) = lengthen(&mut entry) {
        let hint = "only a picture of Xs or 9s can be lengthened, and it must keep one of them";
        problems.push(Problem::new(
            span,
            format!("{} cannot have this length", entry.name.text),
            hint,
        ));
        entry.is_broken = true;
    }
    if entry.level == 77 && under.iter().any(|other| other.level != 88) {
        entry.level = 1;
    }
    // Level numbers only have to nest, so each is one more than its group's.
    let (base, mut open) = (entry.level, Vec::new());
    let renumber = |other: &Entry| {
        if other.level == 88 {
            return other.clone();
        }
        while open.pop_if(|outer| *outer >= other.level).is_some() {}
        open.push(other.level);
        Entry { level: (usize::from(base) + open.len()).min(65) as u8, ..other.clone() }
    };
    let copies: Vec<Entry> = under.iter().map(renumber).collect();
    if copies.iter().any(|copy| copy.level == 65) {
        problems.push(Problem::new(
            reference.name.span,
            "this nests items too deeply",
            "give the entry a lower level number",
        ));
    }
    [vec![entry], copies].concat()
}

/// Carries out the `(+3)` of `LIKE B (+3)`: `S9(5)V99` becomes `S9(8)V99`, and `XX` becomes `X(5)`.
fn lengthen(entry: &mut Entry) -> Result<(), Span> {
    let Some(position) =
        entry.clauses.iter().position(|(clause, _)| matches!(clause, Clause::LongerBy(_)))
    else {
        return Ok(());
    };
    let (Clause::LongerBy(amount), span) = entry.clauses.remove(position) else { return Ok(()) };
    let picture = entry.clauses.iter_mut().find_map(|(clause, _)| match clause {
        Clause::Picture(picture, _) => Some(picture),
        _ => None,
    });
    let picture = picture.ok_or(span)?;
    let (sign, mut rest) = picture.split_at(usize::from(picture.starts_with('S')));
    let symbol = rest.chars().next().filter(|symbol| "9XANG".contains(*symbol)).ok_or(span)?;
    let mut count = i64::from(amount);
    while let Some(after) = rest.strip_prefix(symbol) {
        let repeated = after.strip_prefix('(').and_then(|after| after.split_once(')'));
        count += repeated
            .map_or(Ok(1), |(times, _)| times.parse::<u32>())
            .map_err(|_| span)
            .map(i64::from)?;
        rest = repeated.map_or(after, |(_, after)| after);
    }
    *picture = match count {
        1.. => format!("{sign}{symbol}({count}){rest}"),
        0 if rest.starts_with('V') => format!("{sign}{rest}"),
        _ => return Err(span),
    };
    Ok(())
}
