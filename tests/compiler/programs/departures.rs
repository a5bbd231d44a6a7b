//! Each way in which a statement of ours may differ from cobc's. `docs/statements.md` lists them too.

use super::ascii::items::*;
use super::{Ascii, fields};
use cobol_layout::internal::Fault;
use cobol_layout::prelude::*;
use cobol_layout::statements::*;

/// What we refuse, where cobc stores something.
pub fn refusal(fault: Fault) -> Option<&'static str> {
    match fault {
        Fault::NotAnInteger => Some("refused: a piece that is not all digits, to a number"),
        Fault::Blank | Fault::NotANumval => Some("refused: NUMVAL of what is no number"),
        Fault::ZeroDivisor => Some("refused: a zero divisor, without ON SIZE ERROR"),
        _ => None,
    }
}

/// Where cobc leaves IBM's rules.
pub fn departure(
    cobol: &str,
    before: &Ascii,
    ours: &Ascii,
    theirs: &Ascii,
) -> Option<&'static str> {
    let has = |words: &[&str]| words.iter().all(|word| cobol.contains(word));
    // Whether the two are the same but for what `blank` overwrites.
    let differ_only_in = |blank: fn(&mut Ascii)| {
        let mut both = [*ours, *theirs];
        for w in &mut both {
            blank(w);
        }
        both[0] == both[1]
    };
    let only_flags = |w: &Ascii| {
        let mut flagged = *before;
        flagged.assign(FLAG, "Y").unwrap();
        *w == flagged
    };
    let departures = [
        (
            "cobc's INITIALIZE copies a table's first occurrence over items that it should leave",
            has(&["INITIALIZE TG", "REPLACING"])
                && differ_only_in(|w| w.assign(GT.at(2), SPACES).unwrap()),
        ),
        (
            "cobc stores a remainder though the quotient does not fit",
            has(&["DIVIDE"]) && only_flags(ours),
        ),
        (
            "cobc does not edit a figurative constant",
            has(&["MOVE ALL", "TO TE"]) && differ_only_in(|w| w.assign(TE, SPACES).unwrap()),
        ),
        (
            "cobc does not edit a function of a group",
            has(&["MOVE FUNCTION", "(SG", "TO TE"])
                && differ_only_in(|w| w.assign(TE, SPACES).unwrap()),
        ),
        (
            "cobc stores 1 for 0 ** 0, though it is a size error",
            has(&["** 0", "SIZE ERROR"]) && only_flags(ours),
        ),
        (
            "cobc keeps the minus of a result that is cut to zero",
            differ_only_in(make_zeros_positive),
        ),
        (
            "cobc keeps a part JUSTIFIED",
            has(&["MOVE", "TO TJ("]) && differ_only_in(|w| w.assign(TJ, SPACES).unwrap()),
        ),
        ("cobc compares a separate sign as text", has(&["IF SL < S"])),
        (
            "cobc's UNSTRING does not overflow on empty text",
            has(&["UNSTRING FUNCTION TRIM"]) && only_flags(ours),
        ),
    ];
    departures.into_iter().find_map(|(name, applies)| applies.then_some(name))
}

fn make_zeros_positive(w: &mut Ascii) {
    for (field, node) in fields::<Ascii>() {
        if node.format.read_number(w.raw(field).unwrap()).is_ok_and(|number| number.magnitude == 0)
        {
            w.assign(field, 0).unwrap();
        }
    }
}
