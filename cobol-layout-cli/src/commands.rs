//! From the arguments to the command that does the work.

use crate::arguments::{Arguments, Command, Redefines, Rows, word};
use crate::convert::Outputs;

use crate::job::{Job, read_copybook};
use crate::report::{self, FAULTS_IN_FULL, Failure};
use crate::{check, convert, diff, encode, layout, rewrite, show};
use clap::CommandFactory;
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
            show_record(&Job::new(&data, slice::from_ref(&input), &Rows::default())?, at)
        }
        Command::Check { strict, save, data, inputs, rows } => {
            check::run(&Job::new(&data, &inputs, &rows)?, strict, save.as_deref())
        }
        Command::Convert { output, to, compression, raw_text, rejects, data, inputs, rows } => {
            let outputs =
                Outputs::new(output.as_deref(), to, compression, rejects.as_deref(), &data)?;
            let mut job =
                Job::new(&data, &inputs, &rows)?.with(|converter| converter.raw_text(raw_text));
            if let Some(compression) = compression {
                job.converter
                    .set("compression", &word(&compression))
                    .map_err(Failure::WrongCall)?;
            }
            convert::run(&job, &outputs)
        }
        Command::Encode {
            output,
            from,
            truncate,
            decimal_mark,
            raw_text,
            rejects,
            data,
            input,
            rows,
        } => {
            if !data.select.is_empty() || !rows.conditions.is_empty() {
                let flag = if data.select.is_empty() { "--where" } else { "--select" };
                return Err(Failure::WrongCall(format!(
                    "{flag} is for reading records; encode stores every key that it is given"
                )));
            }
            let job = Job::new(&data, slice::from_ref(&input), &rows)?;
            encode::run(
                &job.with(|converter| converter.truncate(truncate).raw_text(raw_text)),
                &encode::Settings {
                    output: output.as_deref(),
                    from,
                    decimal_mark,
                    rejects: rejects.as_deref(),
                },
            )
        }
        Command::Rewrite { output, into, changes, truncate, conditions, rejects, data, input } => {
            if !data.select.is_empty() || data.redefines == Redefines::All {
                return Err(Failure::WrongCall("rewrite keeps every field of the chosen alternatives; to drop some, give --into a copybook without them".to_owned()));
            }
            let job =
                Job::new(&data, slice::from_ref(&input), &Rows { conditions, ..Rows::default() })?;
            let settings = rewrite::Settings {
                output: output.as_deref(),
                into: into.as_deref(),
                changes: &changes,
                rejects: rejects.as_deref(),
            };
            rewrite::run(job.with(|converter| converter.truncate(truncate)), &settings)
        }
        Command::Diff { json, old, new, options } => diff::run(&old, &new, &options.0, json),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cobol-layout", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}

fn show_record(job: &Job<'_>, at: u64) -> Result<(), Failure> {
    let mut input = job.input(&job.inputs[0], false)?;
    let found =
        job.converter.rows(input.reader())?.nth(usize::try_from(at - 1).unwrap_or(usize::MAX));
    let row = found
        .ok_or_else(|| Failure::Data(format!("the file has no record {at}")))?
        .map_err(|error| job.explain_failure(&input, error.into()))?;
    show::print(&row, &mut anstream::stdout().lock())?;
    let errors: Vec<_> = row
        .cells
        .iter()
        .filter_map(|cell| cell.value.as_ref().err())
        .filter(|_| job.data.redefines != Redefines::All)
        .collect();
    for error in errors.iter().take(FAULTS_IN_FULL) {
        report::error(&error.to_string());
    }
    job.explain(&input, !errors.is_empty());
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
