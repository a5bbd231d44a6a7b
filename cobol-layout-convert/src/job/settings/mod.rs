//! Job settings by name, as flags, `[job]` and Python give them.

mod table;

pub use table::{Job, SETTINGS, Setting};

use crate::{Converter, Layout};
use cobol_layout_parser::internal::{
    JobEntry, OPTIONS, Spelling, Takes, choose, nearest, toml_entry, truth,
};

/// A setting's name, and one value for it.
pub type Pair = (&'static str, String);

impl Setting {
    fn find(name: &str) -> Result<&'static Self, String> {
        let found = SETTINGS.iter().find(|setting| setting.name == name.replace('-', "_"));
        found.ok_or_else(|| {
            let names = SETTINGS.iter().map(|setting| setting.name);
            let hint = nearest(name, names.chain(OPTIONS.iter().map(|option| option.name)))
                .map(|known| format!("\nhelp: did you mean {known}?"));
            format!("unknown option `{name}`{}", hint.unwrap_or_default())
        })
    }

    /// Whether it can be given several times.
    pub fn repeats(&self) -> bool {
        matches!(self.takes, Takes::Many(_))
    }

    /// Gives the value as the table spells it.
    fn set(
        &self,
        converter: &mut Converter,
        value: &str,
        spelling: Spelling,
    ) -> Result<Pair, String> {
        let refuse = |hint: String| {
            format!("`{value}` is no value for {}\nhelp: {hint}", spelling.name(self.name))
        };
        let word = match self.takes {
            Takes::OneOf(words) => choose(value, words).map_err(refuse)?,
            Takes::Flag => truth(value).map_err(refuse)?,
            Takes::Text(_) | Takes::Many(_) => value,
        };
        (self.apply)(converter, word).map_err(refuse)?;
        converter.given.push(self.name);
        Ok((self.name, word.to_owned()))
    }
}

impl Converter {
    /// For the command and Python: one thread for each core, then the layout's `[job]`, and then what is `given`.
    ///
    /// A given value replaces the file's, or adds to it if the setting repeats. So a condition always narrows the
    /// saved one. For the same reason a given `select` is the one list that replaces the file's.
    /// With a `job`, only the keys that it has flags for are taken from the file.
    #[doc(hidden)]
    pub fn with_settings(
        layout: &Layout,
        job: Option<Job>,
        given: &[(impl AsRef<str>, String)],
    ) -> Result<Self, String> {
        let mut converter = Self::without_settings(layout).threads(default_threads());
        let selects = given.iter().any(|(name, _)| name.as_ref() == "select");
        converter.take_saved(|setting| {
            // A saved condition would change which record `show` takes a number for.
            job.is_none_or(|job| {
                setting.jobs.contains(&job) && (job, setting.name) != (Job::Show, "where")
            }) && !(selects && setting.name == "select")
        })?;
        for (name, value) in given {
            let pair = Setting::find(name.as_ref())?.set(
                &mut converter,
                value,
                layout.options().spelling(),
            )?;
            converter.named_settings.push(pair);
        }
        Ok(converter)
    }

    /// Applies those keys of `[job]` that are wanted. A mistake in any key is an error, whichever job finds it.
    pub(crate) fn take_saved(
        &mut self,
        is_wanted: impl Fn(&Setting) -> bool,
    ) -> Result<(), String> {
        for (name, value) in saved_settings(&self.layout)? {
            let setting = Setting::find(name)?;
            if is_wanted(setting) {
                let pair = setting.set(self, &value, Spelling::Keys)?;
                self.named_settings.push(pair);
            }
        }
        // A comparison looks at every field, unless it is given a selection of its own.
        self.given.retain(|&name| name != "select");
        Ok(())
    }

    /// The settings that it was given by name, in order.
    #[doc(hidden)]
    pub fn named_settings(&self) -> &[Pair] {
        &self.named_settings
    }

    /// How the caller gives settings, for messages that name one.
    #[doc(hidden)]
    pub fn spelling(&self) -> Spelling {
        self.layout.options().spelling()
    }
}

/// The layout's `[job]`, checked.
fn saved_settings(layout: &Layout) -> Result<Vec<Pair>, String> {
    let (mut pairs, mut trial) = (Vec::<Pair>::new(), Converter::without_settings(layout));
    for JobEntry { name, value, place } in &layout.sources().job {
        let mut check = || {
            if OPTIONS.iter().any(|option| option.name == name) || name == "copybook" {
                return Err(format!("`{name}` describes the file\nhelp: move it above `[job]`"));
            }
            let setting = Setting::find(name)?;
            let is_repeat = pairs.iter().any(|(other, _)| *other == setting.name);
            match value {
                Some(value) if setting.repeats() || !is_repeat => {
                    setting.set(&mut trial, value, Spelling::Keys)
                }
                _ => Err(format!("`{name}` takes one string, whole number, true or false")),
            }
        };
        let pair = check().map_err(|message| format!("{place}: in [job]: {message}"))?;
        pairs.push(pair);
    }
    Ok(pairs)
}

/// The table `[job]` for a job that ran with these settings beside its layout's own. Empty if there are none.
pub fn job_table(layout: &Layout, given: &[Pair]) -> Result<String, String> {
    let (saved, mut trial) = (saved_settings(layout)?, Converter::without_settings(layout));
    let mut text = String::new();
    for setting in SETTINGS {
        let values_in = |pairs: &[Pair]| -> Vec<String> {
            let own = pairs.iter().filter(|(name, _)| *name == setting.name);
            own.map(|(_, value)| value.clone()).collect()
        };
        let mut values = values_in(&saved);
        let given = if setting.is_saved { values_in(given) } else { Vec::new() };
        if setting.name == "select" && !given.is_empty() {
            values.clear();
        }
        for value in given {
            let (_, value) = setting.set(&mut trial, &value, Spelling::Keys)?;
            values.retain(|earlier| *earlier != value);
            values.push(value);
        }
        text += &toml_entry(setting.name, setting.takes, &values);
    }
    Ok(if text.is_empty() { text } else { format!("\n[job]\n{text}") })
}

/// One for each core, up to where more would gain little.
fn default_threads() -> usize {
    // Asking reads several files, which takes longer than decoding a message.
    static COUNT: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *COUNT.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from).min(8))
}
