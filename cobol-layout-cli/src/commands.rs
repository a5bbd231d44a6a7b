//! From the arguments to the command that does the work.

use crate::arguments::{Arguments, Command, SchemaKind};
use crate::convert::Outputs;
use crate::input::Progress;
use crate::job::{Job, read_copybook};
use crate::report::{self, FAULTS_IN_FULL, Failure};
use crate::{check, compare, convert, detect, diff, encode, layout, rewrite, show};
use clap::CommandFactory;
use cobol_layout_convert::SchemaFor;
use cobol_layout_convert::internal::Job as Kind;
use cobol_layout_convert::internal::Verdict;
use std::io::{self, Write};
use std::slice;

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Layout { json: true, copybook } => Ok(layout::print_json(
            &read_copybook(&copybook.path, &copybook.options.0)?,
            &mut io::stdout().lock(),
        )?),
        Command::Layout { json: false, copybook } => Ok(layout::print_table(
            &read_copybook(&copybook.path, &copybook.options.0)?,
            &mut anstream::stdout().lock(),
        )?),
        Command::Show { at, data, input } => {
            show_record(&Job::new(&data, slice::from_ref(&input), Kind::Show)?, at)
        }
        Command::Check { save, report, data, inputs } => {
            Job::run(&data, &inputs, Kind::Check, report.path.as_deref(), |job| {
                check::run(job, save.as_deref())
            })
        }
        Command::Detect { dates, output, copybook, input } => {
            detect::Request { copybook: &copybook, amends_dates: dates }
                .run(&input, output.as_deref())
        }
        Command::Convert { output, to, rejects, reasons, replay, report, data, inputs } => {
            let settings = convert::Settings {
                rows: Outputs::new(output.as_deref(), to, &data)?,
                rejects: rejects.as_deref(),
                reasons: reasons.as_deref(),
                replay: replay.as_deref(),
            };
            Job::run(&data, &inputs, Kind::Convert, report.path.as_deref(), |job| {
                convert::run(job, &settings)
            })
        }
        Command::Compare { output, to, into, changes, report, data, old, new } => {
            let rows =
                output.as_deref().map(|path| Outputs::new(Some(path), to, &data)).transpose()?;
            Job::run(&data, &[old, new], Kind::Compare, report.path.as_deref(), |job| {
                compare::run(job, into.as_deref(), &changes, rows.as_ref())
            })
        }
        Command::Schema { target, tables, data } => {
            let converter = Job::new(&data, &[], Kind::Schema)?.converter;
            let target = match target {
                SchemaKind::Postgres => SchemaFor::Postgres,
                SchemaKind::Duckdb => SchemaFor::DuckDb,
                SchemaKind::Spark => SchemaFor::Spark,
                SchemaKind::Rust => SchemaFor::Rust,
                SchemaKind::JsonSchema => SchemaFor::JsonSchema,
            };
            let schema =
                if tables { converter.schema_of_tables(target) } else { converter.schema(target) };
            Ok(io::stdout().write_all(schema?.as_bytes())?)
        }
        Command::Encode { output, from, base, rejects, report, data, input } => {
            if let Some(name) =
                ["select", "where"].iter().find(|name| data.settings.get(name).is_some())
            {
                return Err(Failure::WrongCall(format!(
                    "--{name} is for reading records; encode stores every key that it is given"
                )));
            }
            let settings = encode::Settings {
                output: output.as_deref(),
                from,
                base: base.as_deref(),
                rejects: rejects.as_deref(),
            };
            Job::run(&data, &[input], Kind::Encode, report.path.as_deref(), |job| {
                encode::run(job, &settings)
            })
        }
        Command::Rewrite { output, into, changes, rejects, report, data, input } => {
            let redefines = data.settings.get("redefines");
            if data.settings.get("select").is_some()
                || redefines.is_some_and(|which| which.eq_ignore_ascii_case("all"))
            {
                let message = "rewrite keeps every field of the chosen alternatives; to drop some, give --into a \
                               copybook without them";
                return Err(Failure::WrongCall(message.to_owned()));
            }
            let settings = rewrite::Settings {
                output: output.as_deref(),
                into: into.as_deref(),
                changes: &changes,
                rejects: rejects.as_deref(),
            };
            Job::run(&data, &[input], Kind::Rewrite, report.path.as_deref(), |job| {
                rewrite::run(job, &settings)
            })
        }
        Command::Diff { json, old, new, options } => diff::run(
            &old,
            &new,
            &options.0,
            if json { diff::print_json } else { diff::print_table },
        ),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cobol-layout", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}

fn show_record(job: &Job<'_>, at: u64) -> Result<(), Failure> {
    let mut input = job.input(&job.inputs[0], Progress::Hidden)?;
    let found = job
        .converter
        .rows_with_filler(input.reader())?
        .nth(usize::try_from(at - 1).unwrap_or(usize::MAX));
    let row = found
        .ok_or_else(|| {
            Failure::Data(match job.setting("where") {
                Some(_) if at == 1 => "no record matches --where".to_owned(),
                Some(_) => format!("fewer than {at} records match --where"),
                None => format!("the file has no record {at}"),
            })
        })?
        .map_err(|error| job.explain_failure(&input, error.into()))?;
    show::print(&row, &mut anstream::stdout().lock())?;
    let mut errors: Vec<_> =
        row.cells.iter().filter_map(|cell| cell.value.as_ref().err()).collect();
    if job.has("redefines", "all") {
        // Most alternatives are not meant to be valid.
        errors.clear();
    }
    for error in errors.iter().take(FAULTS_IN_FULL) {
        report::error(&error.to_string());
    }
    job.explain(&input, Verdict::of(&errors));
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
