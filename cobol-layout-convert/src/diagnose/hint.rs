//! One piece of advice, in words for a reader and as settings for `detect`.

use std::fmt;

/// An option or job setting, and its new value. An empty value takes it away.
pub(super) type Change = (&'static str, String);

/// A likely cause of trouble.
#[derive(Clone, Debug)]
pub struct Hint {
    words: String,
    /// What the words say to try, if that invents nothing that the copybook does not say.
    pub(super) remedy: Vec<Change>,
    /// The words have no "But".
    pub(super) is_sure: bool,
    /// The options whose present values the sample rules out.
    pub(super) ruled_out: Vec<&'static str>,
}

impl Hint {
    /// One that has a caveat, unless the caller says otherwise.
    pub(super) fn with_remedy(words: String, remedy: Vec<Change>) -> Self {
        Self { words, remedy, is_sure: false, ruled_out: Vec::new() }
    }

    /// Whether `detect` would follow it.
    pub fn has_remedy(&self) -> bool {
        !self.remedy.is_empty()
    }
}

impl From<String> for Hint {
    fn from(words: String) -> Self {
        Self::with_remedy(words, Vec::new())
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}
