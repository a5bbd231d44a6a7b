//! `encode`: JSON, CSV or Parquet to records.

use crate::arguments::InputKind;
use crate::compressed;
use crate::destination::Destination;
use crate::input::{Input, Progress};
use crate::job::Job;
use crate::report::{self, Failure};
use cobol_layout_convert::{Error, Import, Summary};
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
    let kind = settings.from.unwrap_or_else(|| kind_of(path, input.sample().bytes));
    let summary = read_rows(import, kind, path, &mut input)?;
    input.end_progress();
    Destination::finish_all([output].into_iter().chain(rejects).collect())?;
    report::losses(&summary);
    Ok(())
}

pub fn read_rows(
    import: Import<'_, impl Write + Send>,
    kind: InputKind,
    path: &Path,
    input: &mut Input,
) -> Result<Summary, Error> {
    match kind {
        InputKind::Jsonl | InputKind::Json => import.json(input.reader()),
        InputKind::Csv => import.csv(input.reader()),
        InputKind::Parquet => from_parquet(import, path, input),
    }
}

/// By the extension, before that of any compression.
pub fn named_kind(path: &Path) -> Option<InputKind> {
    match extension(path).as_str() {
        "csv" | "tsv" | "tab" | "xlsx" => Some(InputKind::Csv),
        "parquet" | "pq" => Some(InputKind::Parquet),
        "json" | "jsonl" | "ndjson" => Some(InputKind::Json),
        _ => None,
    }
}

fn extension(path: &Path) -> String {
    let name = path.to_string_lossy().to_lowercase();
    let bare = compressed::EXTENSIONS.iter().find_map(|ending| name.strip_suffix(ending));
    bare.unwrap_or(&name).rsplit('.').next().unwrap_or_default().to_owned()
}

/// The same, or else by the first bytes.
fn kind_of(path: &Path, start: &[u8]) -> InputKind {
    let first = start.iter().find(|byte| byte.is_ascii_graphic());
    match named_kind(path) {
        Some(kind) => kind,
        None if start.starts_with(b"PAR1") => InputKind::Parquet,
        None if extension(path) == "txt" && first.is_some_and(|first| !b"{[".contains(first)) => {
            InputKind::Csv
        }
        None => InputKind::Json,
    }
}

#[cfg(feature = "parquet")]
fn from_parquet(
    import: Import<'_, impl Write + Send>,
    path: &Path,
    input: &mut Input,
) -> Result<Summary, Error> {
    // Parquet is read from its end, so a pipe or a compressed file goes through a temporary file.
    let file = if input.is_plain_file && path.is_file() {
        std::fs::File::open(path)
    } else {
        tempfile::tempfile()
            .and_then(|mut file| std::io::copy(&mut input.reader(), &mut file).map(|_| file))
    };
    import.parquet(file.map_err(Error::Read)?)
}

#[cfg(not(feature = "parquet"))]
fn from_parquet(
    _: Import<'_, impl Write + Send>,
    _: &Path,
    _: &mut Input,
) -> Result<Summary, Error> {
    Err(Error::Setting(report::NO_PARQUET.to_owned()))
}
