//! Options that start from other options.

use super::{OptionError, Options, Takes};

/// The options whose defaults a dialect gives.
const DECIDED_BY_DIALECT: [&str; 10] = [
    "encoding",
    "trunc",
    "arith",
    "binary",
    "binary_size",
    "float",
    "pointer_size",
    "odo_slide",
    "sign",
    "native",
];

impl Options {
    /// These options with some changes, in any order.
    ///
    /// A change of `dialect` brings its own defaults for the code page, signs and binary items. The values
    /// for an option that repeats replace all that it had, and an empty value takes an option away.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn changed<'a>(
        &self,
        changes: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, OptionError> {
        let changes: Vec<_> = changes
            .into_iter()
            .map(|(name, value)| Ok((Self::find(name)?, value)))
            .collect::<Result<_, OptionError>>()?;
        let is_changed = |name: &str| changes.iter().any(|(option, _)| option.name == name);
        let is_reset = |name: &str| match name {
            "framing" | "length_field" => is_changed("framing") || is_changed("length_field"),
            _ => is_changed(name) || (is_changed("dialect") && DECIDED_BY_DIALECT.contains(&name)),
        };
        let mut options = self.emptied();
        for (name, value) in self.given().filter(|(name, _)| !is_reset(name)) {
            options.set(name, value)?;
        }
        options.replaced.clear();
        for (option, value) in changes.iter().filter(|(_, value)| !value.is_empty()) {
            options.set(option.name, value)?;
        }
        Ok(options)
    }

    /// Each name and value that has been set, in order.
    #[doc(hidden)]
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.given.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// Whether an option can be given several times.
    #[doc(hidden)]
    pub fn repeats(name: &str) -> bool {
        Self::find(name).is_ok_and(|option| matches!(option.takes, Takes::Many(_)))
    }
}
