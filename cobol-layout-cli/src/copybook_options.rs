//! The parser's options as flags, made from its own table.

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use cobol_layout_parser::Options;
use cobol_layout_parser::internal::{OPTIONS, OptionInfo, Takes};
use std::ffi::OsString;

pub struct CopybookOptions(pub Options);

fn flag(option: &OptionInfo) -> String {
    option.name.replace('_', "-")
}

fn argument(option: &OptionInfo) -> Arg {
    let argument = Arg::new(option.name)
        .long(flag(option))
        .help(option.help)
        .help_heading(if option.is_about_file { "File" } else { "Copybook" });
    match option.takes {
        Takes::OneOf(words) => argument
            .value_name("WHICH")
            .value_parser(PossibleValuesParser::new(words))
            .ignore_case(true),
        Takes::Flag => argument
            .value_name("true|false")
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Takes::Text(placeholder) => argument.value_name(placeholder),
        Takes::Many(placeholder) => argument.value_name(placeholder).action(ArgAction::Append),
    }
}

/// Lets `--odo-slide false` work as well as `--odo-slide=false`, while `--decimal-comma FILE`
/// still leaves the file alone.
pub fn join_flag_values(given: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_flag = |word: &OsString| {
        OPTIONS
            .iter()
            .any(|option| option.takes == Takes::Flag && *word == *format!("--{}", flag(option)))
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
        command.args(OPTIONS.iter().map(argument))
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
                    .set(&flag(option), value)
                    .map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(())
    }
}
