//! Each way in which a statement of ours may differ from cobc's. `docs/porting.md` lists them too.

use super::Ascii;
use super::ascii::items::*;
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
            has(&["MOVE ALL", "TO TE"])
                && differ_only_in(|w| w.assign(TE.part(3, 1), "/").unwrap()),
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
