//! `convert`: data files to one output or several.

use crate::arguments::{Data, OutputKind};
use crate::destination::{Content, Destination};
use crate::encode::table_input;
use crate::input::Progress;
use crate::job::Job;
use crate::links::is_standard;
use crate::report::{self, Failure};
use cobol_layout_convert::internal::Verdict;
use cobol_layout_convert::{Error, Export, OutputFormat, Replay, Summary};
use std::io;
use std::path::Path;
use std::sync::OnceLock;

/// In `-o`, it stands for each record type's name.
const TYPE: &str = "{type}";
/// The same for each table's.
pub const TABLE: &str = "{table}";

/// Every file is refused if it would be misread. Mere doubts are about the settings, so the first few files show them.
const FILES_EXPLAINED: usize = 5;

pub struct Outputs<'a> {
    pub path: Option<&'a Path>,
    pub format: OutputFormat,
    pub content: Content,
}

pub struct Settings<'a> {
    pub rows: Outputs<'a>,
    pub rejects: Option<&'a Path>,
    pub reasons: Option<&'a Path>,
    pub replay: Option<&'a Path>,
}

impl<'a> Outputs<'a> {
    pub fn new(
        path: Option<&'a Path>,
        kind: Option<OutputKind>,
        data: &Data,
    ) -> Result<Self, Failure> {
        let wrong = |message: &str| Err(Failure::WrongCall(message.to_owned()));
        let (format, content) = format_of(kind.map_or_else(|| kind_of(path), Ok)?)?;
        if format == OutputFormat::Postgres
            && path
                .and_then(Path::to_str)
                .is_some_and(|path| path.contains(TYPE) || path.contains(TABLE))
        {
            return wrong(
                "a script for PostgreSQL has all the tables, so -o takes no {type} or {table}",
            );
        }
        if data.settings.get("compression").is_some() && content == Content::Text {
            return wrong(
                "--compression is for Parquet; pipe JSON Lines or CSV through a compressor",
            );
        }
        if path
            .and_then(Path::to_str)
            .is_some_and(|path| path.contains(TYPE) && path.contains(TABLE))
        {
            return wrong("-o can have {type} or {table}, and not both");
        }
        Ok(Self { path, format, content })
    }
}

fn format_of(kind: OutputKind) -> Result<(OutputFormat, Content), Failure> {
    match kind {
        OutputKind::Jsonl => Ok((OutputFormat::JsonLines, Content::Text)),
        OutputKind::Csv => Ok((OutputFormat::Csv, Content::Text)),
        OutputKind::Postgres => Ok((OutputFormat::Postgres, Content::Text)),
        #[cfg(feature = "parquet")]
        OutputKind::Parquet => Ok((OutputFormat::Parquet, Content::Binary)),
        #[cfg(not(feature = "parquet"))]
        OutputKind::Parquet => Err(Failure::WrongCall(report::NO_PARQUET.to_owned())),
    }
}

fn kind_of(output: Option<&Path>) -> Result<OutputKind, Failure> {
    match output
        .and_then(Path::extension)
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .as_str()
    {
        "csv" => Ok(OutputKind::Csv),
        "sql" => Ok(OutputKind::Postgres),
        "parquet" | "pq" => Ok(OutputKind::Parquet),
        other @ ("gz" | "bz2" | "zip" | "zst" | "xlsx" | "tsv" | "xml" | "arrow" | "avro"
        | "orc") => Err(Failure::WrongCall(format!(
            "cannot write .{other} files; end the name in .jsonl, .csv or .parquet, or give --to"
        ))),
        _ => Ok(OutputKind::Jsonl),
    }
}

pub fn run(job: &mut Job<'_>, settings: &Settings<'_>) -> Result<(), Failure> {
    let wrong = |message: &str| Err(Failure::WrongCall(message.to_owned()));
    job.check_rejects(settings.rows.path, settings.rejects)?;
    if settings.reasons.is_some() && !job.has("on_invalid", "skip") {
        return wrong("--reasons needs --on-invalid skip");
    }
    if settings.reasons.is_some_and(is_standard)
        && (settings.rows.path.is_none_or(is_standard) || settings.rejects.is_some_and(is_standard))
    {
        return wrong("only one output can go to standard output");
    }
    if job.data.settings.get("append").is_some() && settings.rows.format != OutputFormat::Postgres {
        return wrong("--append is for --to postgres");
    }
    if settings.replay.is_some() && job.inputs.len() > 1 {
        return wrong("--replay takes one input: the file of --rejects");
    }
    job.spare(&Vec::from_iter(settings.replay.map(Path::to_owned)));
    let read =
        |path| Ok::<_, Failure>(Replay::read(&job.converter, table_input(job, path, None)?)?);
    let replay = settings.replay.map(read).transpose()?;
    let mut rejects = settings.rejects.map(|path| job.rejects_output(path)).transpose()?;
    let open = |path| {
        let (format, content) = format_of(kind_of(Some(path))?)?;
        Ok::<_, Failure>((format, job.output(Some(path), content)?))
    };
    let mut reasons = settings.reasons.map(open).transpose()?;
    let mut have_discards_ended = false;
    let discards = Discards {
        rejects: rejects.as_mut(),
        reasons: reasons.as_mut(),
        have_ended: &mut have_discards_ended,
    };
    let outcome = export(job, &settings.rows, replay.as_ref(), discards);
    let discards = rejects.into_iter().chain(reasons.map(|(_, output)| output));
    let (summary, mut outputs) = match outcome {
        Ok(finished) => finished,
        Err(failure) => {
            Destination::keep_all(discards.filter(|_| have_discards_ended));
            return Err(failure);
        }
    };
    outputs.extend(discards);
    Destination::finish_all(outputs)?;
    report::losses(&summary);
    report::unmatched_rules(&summary);
    Ok(())
}

struct Discards<'a> {
    rejects: Option<&'a mut Destination>,
    reasons: Option<&'a mut (OutputFormat, Destination)>,
    /// The job has failed, and these two are complete as far as it went.
    have_ended: &'a mut bool,
}

fn export(
    job: &Job<'_>,
    &Outputs { path, format, content }: &Outputs<'_>,
    replay: Option<&Replay>,
    discards: Discards<'_>,
) -> Result<(Summary, Vec<Destination>), Failure> {
    let (mut refusal, mut progress) = (OnceLock::new(), Progress::Shown);
    let pattern = path.and_then(Path::to_str).unwrap_or_default();
    let path_of =
        |name: &str| pattern.replace(if pattern.contains(TYPE) { TYPE } else { TABLE }, name);
    let open = |name: &str| {
        let path = path_of(name);
        std::fs::create_dir_all(Path::new(&path).parent().unwrap_or(Path::new("")))?;
        job.rows_output(Some(Path::new(&path)), content, Some(name)).map_err(|failure| {
            refusal.get_or_init(|| failure);
            io::Error::from(io::ErrorKind::Other)
        })
    };
    let mut converter = job.converter.clone();
    if job.inputs.len() > 1 || replay.is_some_and(Replay::names_files) {
        let has_keys = pattern.contains(TABLE)
            || job.setting("table").is_some()
            || format == OutputFormat::Postgres;
        converter =
            if has_keys { converter.with_file_in_keys() } else { converter.with_several_files() };
    }
    let mut export = if pattern.contains(TYPE) {
        Export::by_type(&converter, format, open)
    } else if pattern.contains(TABLE) {
        Export::by_table(&converter, format, open)
    } else {
        let output = job.rows_output(path, content, None)?;
        if output.is_terminal() {
            progress = Progress::Hidden;
        }
        Export::new(&converter, format, output)
    };
    export.check_settings()?;
    if let Some(rejects) = discards.rejects {
        export = export.rejects(rejects);
    }
    if let Some((format, reasons)) = discards.reasons {
        export = export.reasons(*format, reasons)?;
    }
    for (position, path) in job.inputs.iter().enumerate() {
        let mut input = match job.input(path, progress) {
            Ok(input) => input,
            Err(failure) => return export.abandon().map_err(Failure::from).and(Err(failure)),
        };
        let outcome = match replay {
            Some(replay) => export.replay(replay, &path.to_string_lossy(), input.reader()),
            None => export.add(&path.to_string_lossy(), input.reader()),
        };
        input.end_progress();
        if let Err(error) = outcome {
            let is_about_records =
                matches!(error, Error::Data(_) | Error::Totals(_) | Error::Altered { .. });
            *discards.have_ended = export.abandon().is_ok() && is_about_records;
            return Err(refusal.into_inner().unwrap_or_else(|| job.explain_failure(&input, error)));
        }
        if position < FILES_EXPLAINED {
            job.explain(&input, Verdict::Passed);
        }
    }
    let finished = export.finish_over(|name| Path::new(&path_of(name)).is_file());
    *discards.have_ended = matches!(finished, Err(Error::TooManyRejects { .. }));
    finished.map_err(|error| refusal.take().unwrap_or_else(|| error.into()))
}
