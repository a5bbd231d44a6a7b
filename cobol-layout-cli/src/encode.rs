//! `encode`: JSON, CSV or Parquet to records.

use crate::arguments::InputKind;
use crate::destination::Destination;
use crate::input::{Input, Progress};
use crate::job::Job;
use crate::report::{self, Failure};
use cobol_layout_convert::{Import, Summary};
use std::io::Write;
use std::path::Path;

pub struct Settings<'a> {
    pub output: Option<&'a Path>,
    pub from: Option<InputKind>,
    pub rejects: Option<&'a Path>,
}

pub fn run(job: &Job<'_>, settings: &Settings<'_>) -> Result<(), Failure> {
    let (mut output, mut rejects) = job.output_and_rejects(settings.output, settings.rejects)?;
    let (path, mut import) = (&job.inputs[0], Import::new(&job.converter, &mut output));
    let mut input = job.input(path, Progress::Shown)?;
    if let Some(rejects) = &mut rejects {
        import = import.rejects(rejects);
    }
    let summary = match settings.from.unwrap_or_else(|| kind_of(path, input.sample().bytes)) {
        InputKind::Jsonl | InputKind::Json => import.json(input.reader())?,
        InputKind::Csv => import.csv(input.reader())?,
        InputKind::Parquet => from_parquet(import, path, &mut input)?,
    };
    input.end_progress();
    Destination::finish_all([output].into_iter().chain(rejects).collect())?;
    report::losses(&summary);
    Ok(())
}

/// By the extension, before any `.gz`; or else by the first bytes.
fn kind_of(path: &Path, start: &[u8]) -> InputKind {
    let name = path.to_string_lossy().to_lowercase();
    let first = start.iter().find(|byte| byte.is_ascii_graphic());
    match name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default() {
        "csv" | "tsv" | "tab" | "xlsx" => InputKind::Csv,
        "parquet" | "pq" => InputKind::Parquet,
        "json" | "jsonl" | "ndjson" => InputKind::Json,
        _ if start.starts_with(b"PAR1") => InputKind::Parquet,
        "txt" if first.is_some_and(|first| !b"{[".contains(first)) => InputKind::Csv,
        _ => InputKind::Json,
    }
}

#[cfg(feature = "parquet")]
fn from_parquet(
    import: Import<'_, impl Write + Send>,
    path: &Path,
    input: &mut Input,
) -> Result<Summary, Failure> {
    // Parquet is read from its end, so a pipe or gzip goes through a temporary file.
    let file = if input.is_plain_file {
        std::fs::File::open(path)
    } else {
        tempfile::tempfile()
            .and_then(|mut file| std::io::copy(&mut input.reader(), &mut file).map(|_| file))
    };
    Ok(import.parquet(file.map_err(cobol_layout_convert::Error::Read)?)?)
}

#[cfg(not(feature = "parquet"))]
fn from_parquet(
    _: Import<'_, impl Write + Send>,
    _: &Path,
    _: &mut Input,
) -> Result<Summary, Failure> {
    Err(Failure::WrongCall(report::NO_PARQUET.to_owned()))
}
