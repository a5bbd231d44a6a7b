//! A converter's settings by name, as the command and Python give them.

use crate::{Controls, Converter, Extra, OnInvalid};
use cobol_layout_parser::internal::nearest;

/// Each name, and whether it can be given several times. What describes a file is in `Options`.
pub const SETTINGS: &[(&str, bool)] = &[
    ("on_invalid", false),
    ("select", true),
    ("redefines", false),
    ("where", true),
    ("with", true),
    ("carry", true),
    ("nest", true),
    ("controls", false),
    ("truncate", false),
    ("threads", false),
    ("compression", false),
];

const ACTIONS: &[(&str, OnInvalid)] =
    &[("error", OnInvalid::Error), ("null", OnInvalid::Null), ("skip", OnInvalid::Skip)];
const REDEFINES: &[(&str, bool)] = &[("chosen", false), ("all", true), ("first", false)];
const CONTROLS: &[(&str, Controls)] = &[("keep", Controls::Keep), ("space", Controls::Space)];
const TRUTHS: &[(&str, bool)] = &[("true", true), ("false", false)];
const EXTRAS: &[(&str, Extra)] = &[
    ("number", Extra::Number),
    ("type", Extra::Type),
    ("offset", Extra::Offset),
    ("file", Extra::File),
    ("bytes", Extra::Bytes),
];
#[cfg(feature = "parquet")]
const COMPRESSIONS: &[(&str, crate::Compression)] = &[
    ("snappy", crate::Compression::Snappy),
    #[cfg(feature = "zstd")]
    ("zstd", crate::Compression::Zstd),
    ("none", crate::Compression::None),
];

fn choose<T: Copy>(name: &str, value: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let chosen = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(value));
    chosen.map(|&(_, chosen)| chosen).ok_or_else(|| {
        let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
        format!("`{value}` is no value for `{name}`\nhelp: it takes {}", words.join(", "))
    })
}

impl Converter {
    /// Sets one of [`SETTINGS`], or adds to one that repeats. Names in a list may be joined by commas.
    #[doc(hidden)]
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let list = value.split(',').map(str::trim);
        match name {
            "on_invalid" => self.on_invalid = choose(name, value, ACTIONS)?,
            "select" => self.selection.extend(list.map(str::to_owned)),
            "redefines" => self.all_redefines = choose(name, value, REDEFINES)?,
            "where" => {
                let both = self.filter.take().map(|first| format!("({first}) AND ({value})"));
                self.filter = both.or_else(|| Some(value.to_owned()));
            }
            "with" => {
                for word in list {
                    self.extras.push(choose(name, word, EXTRAS)?);
                }
            }
            "carry" => self.carried.extend(list.map(str::to_owned)),
            "nest" => self.nests.push(value.to_owned()),
            "controls" => self.controls = choose(name, value, CONTROLS)?,
            "truncate" => self.truncates = choose(name, value, TRUTHS)?,
            "threads" => {
                let count = value.parse().ok().filter(|&count| count > 0);
                let count = count.ok_or_else(|| format!("`{value}` is no number of threads"))?;
                *self = self.clone().threads(count);
            }
            #[cfg(feature = "parquet")]
            "compression" => self.compression = choose(name, value, COMPRESSIONS)?,
            _ => return Err(unknown_setting(name)),
        }
        Ok(())
    }
}

fn unknown_setting(name: &str) -> String {
    let options = cobol_layout_parser::internal::OPTIONS.iter().map(|option| option.name);
    let hint = nearest(name, SETTINGS.iter().map(|&(name, _)| name).chain(options))
        .map(|known| format!("\nhelp: did you mean {known}?"));
    format!("unknown option `{name}`{}", hint.unwrap_or_default())
}

/// One for each core, up to where more would gain little.
pub fn default_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(8)
}
