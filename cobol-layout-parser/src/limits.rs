//! Bounds that keep a hostile or broken copybook from taking all time and memory.

/// Bytes of text, counting each COPY of a member and what REPLACING adds.
pub const SOURCE_BYTES: usize = 32 << 20;
/// Words, literals and periods after COPY.
pub const TOKENS: usize = 3_000_000;
/// Word comparisons made for REPLACING.
pub const REPLACING_STEPS: usize = 200_000_000;
pub const ITEMS: usize = 100_000;
pub const COPY_DEPTH: usize = 32;
pub const WORD_CHARACTERS: usize = 255;
/// Positions in an alphanumeric-edited picture.
pub const EDITED_TEXT: usize = 32_767;
/// Words and literals in one condition, and the depth of its parentheses.
pub const CONDITION_WORDS: usize = 4000;
pub const CONDITION_DEPTH: usize = 32;
/// Entries looked at, in all, to find and measure the items that LENGTH OF and SAME AS name.
pub const LOOKUP_STEPS: usize = 20_000_000;
pub const SETTINGS_BYTES: usize = 1 << 20;
/// Beyond this, one more error is no help.
pub const ERRORS: usize = 100;
/// A new record of up to this many bytes is kept ready to copy.
pub const INITIAL_RECORD_BYTES: usize = 32 << 10;
