//! What single words mean: level numbers, the first words of clauses, usages and names.

mod usage;

pub(crate) use usage::Usage;

/// Besides the usages.
pub(crate) const CLAUSE_WORDS: [&str; 28] = [
    "PIC",
    "PICTURE",
    "USAGE",
    "VALUE",
    "VALUES",
    "OCCURS",
    "REDEFINES",
    "RENAMES",
    "SIGN",
    "LEADING",
    "TRAILING",
    "SYNC",
    "SYNCHRONIZED",
    "SYNCHRONISED",
    "JUST",
    "JUSTIFIED",
    "BLANK",
    "GROUP-USAGE",
    "BYTE-LENGTH",
    "EXTERNAL",
    "GLOBAL",
    "VOLATILE",
    "BASED",
    "NATIVE",
    "INDEXED",
    "ASCENDING",
    "DESCENDING",
    "DEPENDING",
];

pub(crate) fn starts_clause(word: &str) -> bool {
    CLAUSE_WORDS.contains(&word) || Usage::from_word(word).is_some()
}

pub(crate) fn level_number(word: &str) -> Option<u8> {
    if word.len() > 2 || word.starts_with('+') {
        return None;
    }
    word.parse().ok().filter(|level| matches!(level, 1..=49 | 66 | 77 | 78 | 88))
}

/// Letter case never matters, and Rust users write underscores for hyphens.
pub(crate) fn plain(name: &str) -> String {
    name.to_uppercase().replace('_', "-").replace(':', "")
}

pub(crate) fn is_same(first: &str, second: &str) -> bool {
    plain(first) == plain(second)
}
