//! The two records that CICS's translator and Db2's precompiler add to a program, which therefore seldom come with it.
//!
//! Their items are those of IBM's references, under "EIB fields" and "SQL communication area". Each line is valid in
//! every source form. Binary items are COMP-5, since a length of 32,767 must not be cut to its picture's four digits.

use crate::tokens::{Token, TokenKind};
use std::collections::HashSet;

const DFHEIBLK: &str = "
       01  DFHEIBLK.
           02 EIBTIME  PIC S9(7) COMP-3.  02 EIBDATE  PIC S9(7) COMP-3.
           02 EIBTRNID PIC X(4).          02 EIBTASKN PIC S9(7) COMP-3.
           02 EIBTRMID PIC X(4).          02 DFHEIGDI PIC S9(4) COMP-5.
           02 EIBCPOSN PIC S9(4) COMP-5.  02 EIBCALEN PIC S9(4) COMP-5.
           02 EIBAID   PIC X.             02 EIBFN    PIC X(2).
           02 EIBRCODE PIC X(6).          02 EIBDS    PIC X(8).
           02 EIBREQID PIC X(8).          02 EIBRSRCE PIC X(8).
           02 EIBSYNC  PIC X.             02 EIBFREE  PIC X.
           02 EIBRECV  PIC X.             02 EIBSEND  PIC X.
           02 EIBATT   PIC X.             02 EIBEOC   PIC X.
           02 EIBFMH   PIC X.             02 EIBCOMPL PIC X.
           02 EIBSIG   PIC X.             02 EIBCONF  PIC X.
           02 EIBERR   PIC X.             02 EIBERRCD PIC X(4).
           02 EIBSYNRB PIC X.             02 EIBNODAT PIC X.
           02 EIBRESP  PIC S9(8) COMP-5.  02 EIBRESP2 PIC S9(8) COMP-5.
           02 EIBRLDBK PIC X.
";

const SQLCA: &str = "
       01  SQLCA.
           05 SQLCAID PIC X(8) VALUE 'SQLCA'.
           05 SQLCABC PIC S9(9) COMP-5 VALUE 136.
           05 SQLCODE PIC S9(9) COMP-5.
           05 SQLERRM.
              49 SQLERRML PIC S9(4) COMP-5.
              49 SQLERRMC PIC X(70).
           05 SQLERRP PIC X(8).
           05 SQLERRD PIC S9(9) COMP-5 OCCURS 6.
           05 SQLWARN.
              10 SQLWARN0 PIC X. 10 SQLWARN1 PIC X. 10 SQLWARN2 PIC X.
              10 SQLWARN3 PIC X. 10 SQLWARN4 PIC X. 10 SQLWARN5 PIC X.
              10 SQLWARN6 PIC X. 10 SQLWARN7 PIC X.
           05 SQLEXT.
              10 SQLWARN8 PIC X. 10 SQLWARN9 PIC X. 10 SQLWARNA PIC X.
              10 SQLSTATE PIC X(5).
";

const RECORDS: [&str; 2] = [DFHEIBLK, SQLCA];

fn is_level(word: &str) -> bool {
    word.len() <= 2 && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The record's own name comes first.
fn names(record: &'static str) -> impl Iterator<Item = &'static str> {
    let words = record.split_whitespace().map(|word| word.trim_end_matches('.'));
    // In `OCCURS 6. 05 SQLWARN`, the 6 is no level and the 05 no name.
    let is_name = |(before, word): &(&str, &str)| is_level(before) && !is_level(word);
    words.clone().zip(words.skip(1)).filter(is_name).map(|(_, name)| name)
}

/// The text that stands in for a member which cannot be found.
pub(crate) fn member(name: &str) -> Option<&'static str> {
    RECORDS
        .into_iter()
        .find(|record| names(record).take(1).any(|own| own.eq_ignore_ascii_case(name)))
}

/// Each record that a program uses an item of, and declares none of.
pub(crate) fn used_by<'a>(tokens: impl Iterator<Item = &'a Token>) -> Vec<&'static str> {
    let (mut used, mut declared) = (HashSet::new(), HashSet::new());
    // `MOVE 0 TO SQLCODE` declares nothing, and `IF 0 = SQLCODE` neither.
    let mut follows_level = false;
    for token in tokens {
        if token.kind == TokenKind::Word {
            let found = if follows_level { &mut declared } else { &mut used };
            found.insert(token.text.to_ascii_uppercase());
        }
        follows_level = token.kind == TokenKind::Word && is_level(&token.text);
    }
    let is_needed = |record: &&'static str| {
        names(record).any(|name| used.contains(name))
            && !names(record).any(|name| declared.contains(name))
    };
    RECORDS.into_iter().filter(is_needed).collect()
}
