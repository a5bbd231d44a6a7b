//! Options and job settings as flags, made from their tables.

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use cobol_layout_convert::internal::{Job, Pair, SETTINGS};
use cobol_layout_parser::Options;
use cobol_layout_parser::internal::{OPTIONS, Spelling, Takes};
use std::ffi::OsString;

pub struct CopybookOptions(pub Options);

/// The job settings that were given as flags.
pub struct JobSettings(pub Vec<Pair>);

/// Flags that a command has always parsed without following them, so that it can say why not.
const EXPLAINED: [(Job, &str); 4] = [
    (Job::Encode, "select"),
    (Job::Encode, "where"),
    (Job::Rewrite, "select"),
    (Job::Rewrite, "redefines"),
];

/// Those that `-h` shows. `--help` has all.
const EVERYDAY: [&str; 8] =
    ["dialect", "encoding", "framing", "when", "select", "where", "on_invalid", "key"];

fn flag(name: &str) -> String {
    name.replace('_', "-")
}

fn argument(name: &'static str, takes: Takes, help: &'static str) -> Arg {
    // Every value is kept, so that one which a later one replaces gets a warning.
    let argument = Arg::new(name).long(flag(name)).help(help).action(ArgAction::Append);
    let argument = argument.hide_short_help(!EVERYDAY.contains(&name));
    match takes {
        Takes::OneOf(words) => argument
            .value_name("WHICH")
            .value_parser(PossibleValuesParser::new(words))
            .ignore_case(true),
        Takes::Flag => argument
            .value_name("true|false")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Takes::Text(placeholder) | Takes::Many(placeholder) => argument.value_name(placeholder),
    }
}

/// The flags of one command for its job settings.
pub fn job_flags(job: Job) -> Vec<Arg> {
    let mut flags = Vec::new();
    for setting in SETTINGS {
        let is_explained = EXPLAINED.contains(&(job, setting.name));
        if setting.jobs.contains(&job) || is_explained {
            let flag = argument(setting.name, setting.takes, setting.help);
            flags.push(flag.help_heading("Job").hide(is_explained));
        }
    }
    flags
}

/// Lets `--odo-slide false` work as well as `--odo-slide=false`, while `--decimal-comma FILE`
/// still leaves the file alone.
pub fn join_flag_values(given: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_flag = |word: &OsString| {
        OPTIONS.iter().any(|option| {
            option.takes == Takes::Flag && *word == *format!("--{}", flag(option.name))
        })
    };
    let mut words: Vec<OsString> = Vec::new();
    for word in given {
        match words.last_mut() {
            Some(last)
                if is_flag(last)
                    && ["true", "false", "yes", "no"].iter().any(|truth| word == *truth) =>
            {
                last.extend(["=".into(), word])
            }
            _ => words.push(word),
        }
    }
    words
}

impl Args for CopybookOptions {
    fn augment_args(command: Command) -> Command {
        command.args(OPTIONS.iter().map(|option| {
            let heading = if option.is_about_file { "File" } else { "Copybook" };
            argument(option.name, option.takes, option.help).help_heading(heading)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for CopybookOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Self(Options::default());
        options.0.spell_as_flags();
        options.update_from_arg_matches(matches).map(|()| options)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for option in OPTIONS {
            for value in matches.get_many::<String>(option.name).into_iter().flatten() {
                self.0
                    .set(&flag(option.name), value)
                    .map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(())
    }
}

/// Each command adds its own flags, with [`job_flags`]. This only gathers their values.
impl Args for JobSettings {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

impl FromArgMatches for JobSettings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut settings = Self(Vec::new());
        settings.update_from_arg_matches(matches).map(|()| settings)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in SETTINGS {
            let values = matches.try_get_many::<String>(setting.name).ok().flatten();
            self.0.extend(values.into_iter().flatten().map(|value| (setting.name, value.clone())));
        }
        Ok(())
    }
}

impl JobSettings {
    /// A warning for each flag of one value that has been given several.
    pub fn repeat_warnings(&self) -> Vec<String> {
        let takes_one =
            |name: &str| SETTINGS.iter().any(|setting| setting.name == name && !setting.repeats());
        let repeats =
            self.0.windows(2).filter(|pair| pair[0].0 == pair[1].0 && takes_one(pair[0].0));
        repeats
            .filter_map(|pair| Spelling::Flags.repeated(pair[0].0, &pair[0].1, &pair[1].1))
            .collect()
    }

    /// The last value that a flag was given.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().rfind(|(given, _)| *given == name).map(|(_, value)| value.as_str())
    }
}
