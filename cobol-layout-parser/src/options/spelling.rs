//! How a message names an option or a job setting.

/// The way in which the caller gives options and job settings, and so the way that messages name them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    /// `raw_text = true`, as in the macro, a settings file and Python.
    #[default]
    Keys,
    /// `--raw-text`, as in the command.
    Flags,
}

impl Spelling {
    /// A name by itself: `` `raw_text` `` or `--raw-text`.
    pub fn name(self, name: &str) -> String {
        match self {
            Self::Keys => format!("`{name}`"),
            Self::Flags => format!("--{}", name.replace('_', "-")),
        }
    }

    /// The warning for something of one value that has been given two, unless they are the same.
    pub fn repeated(self, name: &str, earlier: &str, later: &str) -> Option<String> {
        (!earlier.eq_ignore_ascii_case(later)).then(|| {
            format!("{} takes one value, so `{later}` replaces `{earlier}`", self.name(name))
        })
    }

    /// A name with its value, as the user would type them: `trunc = "bin"` or `--trunc bin`.
    pub fn with_value(self, name: &str, value: &str) -> String {
        let flag = Self::Flags.name(name);
        match (self, value) {
            (Self::Flags, "true") => flag,
            (Self::Flags, "false") => format!("{flag}=false"),
            (Self::Flags, _) if value.contains([' ', '<', '>', '(']) => {
                format!("{flag} \"{value}\"")
            }
            (Self::Flags, _) => format!("{flag} {value}"),
            (Self::Keys, "true" | "false") => format!("{name} = {value}"),
            (Self::Keys, _) => format!("{name} = \"{value}\""),
        }
    }
}
