//! The options that the macro, the derive and the command share.

mod changes;
mod corrections;
mod encodings;
mod spelling;
mod table;

pub(crate) use corrections::Corrections;
pub(crate) use encodings::{find_encoding, mixed_page_around};
pub use spelling::Spelling;
pub use table::{OPTIONS, OptionInfo, Takes};

use crate::diagnostic::{did_you_mean, nearest};
use crate::dialect::{DIALECTS, Rules, Sizes, Trunc};
use crate::intern::Intern;
use cobol_layout_runtime::FileFormat;
use cobol_layout_runtime::internal::{Arithmetic, Encoding, Glyphs, LONGEST_RECORD, Overpunch};
use std::fmt;
use std::path::PathBuf;

/// `FIELD=VALUE:ITEM`
pub(crate) struct ShortRule {
    pub field: String,
    pub value: String,
    pub item: String,
}

impl ShortRule {
    /// A VALUE can hold the word THEN, and a condition a colon, so what comes last decides.
    pub fn parse(rule: &str) -> Option<Self> {
        let (field, rest) = rule.split_once('=')?;
        let (value, item) = rest.rsplit_once(':').filter(|(_, item)| !has_then(item))?;
        let rule = Self {
            field: field.trim().to_owned(),
            value: value.to_owned(),
            item: item.trim().to_owned(),
        };
        (!rule.field.is_empty() && !rule.item.is_empty()).then_some(rule)
    }
}

fn has_then(text: &str) -> bool {
    let mut words =
        text.split(|character: char| character.is_whitespace() || "'\")".contains(character));
    words.any(|word| word.eq_ignore_ascii_case("THEN"))
}

/// The settings that a copybook does not show. The manual's page on options lists them.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Every option that has been set, in order.
    given: Vec<(&'static str, String)>,
    /// The last value given for each option that takes one of a few.
    choices: Vec<(&'static str, &'static str)>,
    encoding: Option<Encoding>,
    /// The EBCDIC page that signs were translated from.
    sign_page: Option<Encoding>,
    pub(crate) currency: Option<char>,

    /// What relative paths start from; empty for the current folder.
    pub(crate) base: PathBuf,
    spelling: Spelling,
    /// A warning for each value that a later one has replaced.
    replaced: Vec<String>,

    /// Of a program, every 01 and 77 is in use, and not only those of its files.
    pub(crate) is_for_storage: bool,
}

/// An unknown option, or a bad value for one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OptionError(String);

impl fmt::Display for OptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for OptionError {}

impl Options {
    /// Sets an option by the name it has in the macro, or adds to one that repeats.
    ///
    /// # Errors
    /// If there is no such option, or it takes no such value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self, OptionError> {
        let option = Self::find(name)?;
        let dashes = if self.spelling == Spelling::Flags { "--" } else { "" };
        let invalid = |hint: String| {
            OptionError(format!("`{value}` is no value for `{dashes}{name}`\nhelp: {hint}"))
        };
        match (option.name, option.takes) {
            (_, Takes::OneOf(words)) => {
                self.choices.push((option.name, choose(value, words).map_err(invalid)?))
            }
            (_, Takes::Flag) => self.choices.push((option.name, truth(value).map_err(invalid)?)),
            ("encoding", _) => self.encoding = Some(find_encoding(value).map_err(invalid)?),
            ("sign", _) => {
                let word = choose(value, &["ascii", "ebcdic", "fujitsu", "high-bit"]).ok();
                self.sign_page =
                    find_encoding(value).ok().filter(|page| word.is_none() && page.is_ebcdic());
                if word.is_none() && self.sign_page.is_none() {
                    return Err(invalid(
                        "it takes ascii, ebcdic, fujitsu, high-bit, or an EBCDIC code page such as cp273".to_owned(),
                    ));
                }
                self.choices.push((option.name, word.unwrap_or("ebcdic")));
            }
            ("currency", _) => self.currency = Some(currency_sign(value).map_err(invalid)?),
            ("replace", _) if !value.contains('=') && !value.to_uppercase().contains(" BY ") => {
                return Err(invalid("write OLD=NEW, such as :TAG:=WS".to_owned()));
            }
            ("define", _) if value.starts_with('=') || value.trim().is_empty() => {
                return Err(invalid("write NAME=VALUE, such as WIDE=1".to_owned()));
            }
            ("when", _) if ShortRule::parse(value).is_none() && !has_then(value) => {
                return Err(invalid(
                    "write CONDITION THEN ITEM, such as \"REC-TYPE = 'H' THEN HEADER-DATA\""
                        .to_owned(),
                ));
            }
            _ if option.is_about_file
                && FileFormat::default().with_option(option.name, value).is_none() =>
            {
                let least = match option.name {
                    "block_size" => 9,
                    name => usize::from(name == "lrecl"),
                };
                return Err(invalid(format!(
                    "give a whole number of bytes, from {least} to {LONGEST_RECORD}"
                )));
            }
            _ => {}
        }
        let word =
            if matches!(option.takes, Takes::OneOf(_)) { self.choice(option.name) } else { None };
        let (value, earlier) = (word.unwrap_or(value), self.values(option.name).next_back());
        if let ("record", Some(earlier)) = (option.name, earlier)
            && !earlier.eq_ignore_ascii_case(value)
        {
            return Err(OptionError(format!(
                "`{dashes}record` is given twice, and every record is read as the one 01 that it names\n\
         help: to tell {earlier} from {value}, give a `{dashes}when` rule for each"
            )));
        }
        if !matches!(option.takes, Takes::Many(_)) {
            self.replaced.extend(
                earlier.and_then(|earlier| self.spelling.repeated(option.name, earlier, value)),
            );
        }
        self.given.push((option.name, value.to_owned()));
        Ok(self)
    }

    pub(crate) fn find(name: &str) -> Result<&'static OptionInfo, OptionError> {
        OPTIONS.iter().find(|option| option.name == name.replace('-', "_")).ok_or_else(|| {
            let names = || OPTIONS.iter().map(|option| option.name);
            let all = format!("the options are {}", names().collect::<Vec<_>>().join(", "));
            OptionError(format!(
                "unknown option `{name}`\nhelp: {}",
                did_you_mean(name, names(), &all)
            ))
        })
    }

    /// These options in front of those of a settings file, or of the source itself. The last value of an option
    /// wins, and of one that repeats, the first.
    #[doc(hidden)]
    #[must_use]
    pub fn over(&self, others: &Self) -> Self {
        let mut merged = self.emptied();
        // These two are one setting, so a length field is in blocks only if one source gives both.
        let is_framing = |name: &str| matches!(name, "framing" | "length_field");
        let mut others = others.clone();
        if self.given.iter().any(|(name, _)| is_framing(name)) {
            others.given.retain(|(name, _)| !is_framing(name));
        }
        if self.is_given("record") {
            others.given.retain(|(name, _)| *name != "record");
        }
        for (options, repeating) in [(&others, false), (self, false), (self, true), (&others, true)]
        {
            for (name, value) in
                options.given.iter().filter(|(name, _)| Self::repeats(name) == repeating)
            {
                // Each has been accepted once already.
                let _ = merged.set(name, value);
            }
        }
        merged.replaced.clone_from(&self.replaced);
        merged.choices.extend(others.choices.iter().filter(|(name, _)| Self::find(name).is_err()));
        merged
    }

    /// With no option set, for the same caller.
    fn emptied(&self) -> Self {
        let Self { spelling, is_for_storage, .. } = *self;
        Self { base: self.base.clone(), spelling, is_for_storage, ..Self::default() }
    }

    /// A warning for each option of one value that has been given several.
    #[doc(hidden)]
    pub fn repeat_warnings(&self) -> &[String] {
        &self.replaced
    }

    /// A choice that only the source can make.
    pub(crate) fn imply(&mut self, name: &'static str, value: &'static str) {
        self.choices.push((name, value));
    }

    /// Even if only with its default value.
    #[doc(hidden)]
    pub fn is_given(&self, name: &str) -> bool {
        self.values(name).next().is_some()
    }

    /// Every value that an option has been given.
    pub(crate) fn values(&self, name: &str) -> impl DoubleEndedIterator<Item = &str> {
        self.given
            .iter()
            .filter(move |(option, _)| *option == name)
            .map(|(_, value)| value.as_str())
    }

    pub(crate) fn file_options(&self) -> &'static [(&'static str, &'static str)] {
        let about_file = self
            .given
            .iter()
            .filter(|(name, _)| Self::find(name).is_ok_and(|option| option.is_about_file));
        about_file.map(|(name, value)| (*name, value.clone().intern())).collect::<Vec<_>>().intern()
    }

    pub(crate) fn hint_on_paths(&self) -> &'static str {
        if self.base.as_os_str().is_empty() {
            ""
        } else {
            "a relative path starts at the folder of the crate's Cargo.toml"
        }
    }

    /// Makes hints say `--trunc bin` where they would say `trunc = "bin"`.
    #[doc(hidden)]
    pub fn spell_as_flags(&mut self) {
        self.spelling = Spelling::Flags;
    }

    #[doc(hidden)]
    pub fn spelling(&self) -> Spelling {
        self.spelling
    }

    /// For the macro's `storage`.
    #[doc(hidden)]
    pub fn use_whole_storage(&mut self) {
        self.is_for_storage = true;
    }

    #[doc(hidden)]
    pub fn resolve_paths_from(&mut self, folder: PathBuf) {
        self.base = folder;
    }

    /// An option as the user would write it.
    pub(crate) fn spell(&self, name: &str, value: &str) -> String {
        format!("`{}`", self.spelling.with_value(name, value))
    }

    pub(crate) fn choice(&self, name: &str) -> Option<&'static str> {
        self.choices.iter().rfind(|(option, _)| *option == name).map(|(_, value)| *value)
    }

    pub(crate) fn corrections(&self) -> Corrections {
        let version = self.choice("storage_version").and_then(|version| version.parse().ok());
        Corrections::of(version.unwrap_or(Corrections::LATEST_VERSION))
    }

    pub(crate) fn decimal_point(&self) -> char {
        if self.choice("decimal_comma") == Some("true") { ',' } else { '.' }
    }

    /// The dialect's rules, with these options in place of its defaults.
    pub(crate) fn rules(&self) -> Rules {
        let mut rules = DIALECTS
            .into_iter()
            .find(|rules| self.choice("dialect") == Some(rules.name))
            .unwrap_or(DIALECTS[0]);
        rules.encoding = self.encoding.unwrap_or(rules.encoding);
        if !self.corrections().has_compilers_tables {
            rules = rules.in_version_1();
        }
        for &choice in &self.choices {
            match choice {
                ("trunc", "std") => rules.trunc = Trunc::Std,
                ("trunc", "opt") => rules.trunc = Trunc::Opt,
                ("trunc", _) => rules.trunc = Trunc::Bin,
                ("arith", value) => {
                    rules.is_compat = value == "compat";
                    if rules.arithmetic == Arithmetic::IbmCompat {
                        rules.arithmetic = Arithmetic::IbmExtend;
                    }
                }
                ("binary", value) => rules.binary_is_little = value == "little",
                ("binary_size", "2-4-8") => rules.sizes = Sizes::TwoFourEight,
                ("binary_size", "1-2-4-8") => rules.sizes = Sizes::OneTwoFourEight,
                ("binary_size", _) => rules.sizes = Sizes::Smallest,
                ("float", value) => rules.float_is_hex = value == "hex",
                ("pointer_size", value) => rules.pointer_size = if value == "4" { 4 } else { 8 },
                ("odo_slide", value) => rules.odo_slide = value == "true",
                ("sign", value) => {
                    rules.ascii_sign = match value {
                        "ascii" => Overpunch::Ascii,
                        "fujitsu" => Overpunch::Fujitsu,
                        "high-bit" => Overpunch::HighBit,
                        _ => Overpunch::Letters,
                    }
                }
                ("native", value) => {
                    (rules.machine_is_little, rules.comp5_follows_comp) =
                        (value == "little", false);
                    rules.national =
                        if value == "little" { Glyphs::Utf16Le } else { Glyphs::Utf16Be };
                }
                ("lenient", value) => rules.is_lenient = value == "true",
                _ => {}
            }
        }
        if let Some(Ok(zeros)) = self.translated_zeros(rules.encoding) {
            rules.ascii_sign = Overpunch::Translated(zeros);
        }
        rules
    }

    /// What EBCDIC's signed zeros, C0 and D0, have become in the data, if `sign` names a page; or else why nothing.
    pub(crate) fn translated_zeros(&self, encoding: Encoding) -> Option<Result<[u8; 2], String>> {
        if encoding.is_ebcdic() {
            return None;
        }
        let page = self.sign_page?;
        let translate = |zero: u8| encoding.page().encode(page.page().decode(zero)?);
        let missing = || {
            format!(
                "{} has no single bytes for the signed zeros of {}",
                encoding.name(),
                page.name()
            )
        };
        Some(translate(0xC0).zip(translate(0xD0)).map(<[u8; 2]>::from).ok_or_else(missing))
    }
}

/// The one of these words that a user means, or else a hint.
pub fn choose(value: &str, words: &[&'static str]) -> Result<&'static str, String> {
    let found = words.iter().find(|word| word.eq_ignore_ascii_case(&value.replace('_', "-")));
    found.copied().ok_or_else(|| {
        let guess = nearest(value, words.iter().copied())
            .map(|word| format!("; did you mean `{word}`?"))
            .unwrap_or_default();
        format!("it takes {}{guess}", words.join(", "))
    })
}

/// `true` or `false`, or else a hint.
pub fn truth(value: &str) -> Result<&'static str, String> {
    choose(value, &["true", "false", "yes", "no"])
        .map(|word| if matches!(word, "true" | "yes") { "true" } else { "false" })
}

fn currency_sign(value: &str) -> Result<char, String> {
    match value.parse::<char>() {
        Ok(sign)
            if !sign.is_ascii_digit()
                && sign.len_utf16() == 1
                && !"ABCDEGNPRSUVXZ+-,.*/;()='\" ".contains(sign.to_ascii_uppercase()) =>
        {
            Ok(sign)
        }
        _ => Err("give the one character that the pictures use, such as £; it cannot be another picture symbol"
            .to_owned()),
    }
}
