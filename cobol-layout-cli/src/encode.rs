//! `encode`: JSON, CSV or Parquet to records.

use crate::arguments::InputKind;
use crate::compressed;
use crate::convert::TABLE;
use crate::destination::Destination;
use crate::input::{Input, Progress};
use crate::job::Job;
use crate::links::is_standard;
use crate::report::{self, Failure};
use cobol_layout_convert::{Error, Import, Summary, TableInput};
use std::io::Write;
use std::path::{Path, PathBuf};

pub struct Settings<'a> {
    pub output: Option<&'a Path>,
    pub from: Option<InputKind>,
    pub base: Option<&'a Path>,
    pub rejects: Option<&'a Path>,
}

pub fn run(job: &mut Job<'_>, settings: &Settings<'_>) -> Result<(), Failure> {
    if let Some(name) = ["key", "absent"]
        .iter()
        .find(|name| settings.base.is_none() && job.data.settings.get(name).is_some())
    {
        return Err(Failure::WrongCall(format!(
            "--{name} needs --base, the file that the rows are edits of"
        )));
    }
    let path = &job.inputs[0];
    if settings.base.is_some_and(is_standard) && is_standard(path) {
        return Err(Failure::WrongCall(
            "the rows and the base cannot both be standard input".to_owned(),
        ));
    }
    let pattern = path.to_str().filter(|path| path.contains(TABLE));
    let path_of = |name: &str| PathBuf::from(pattern.unwrap_or_default().replace(TABLE, name));
    let tables = if pattern.is_some() { job.converter.table_names()? } else { Vec::new() };
    job.read_also(tables.iter().map(|name| path_of(name)).chain(settings.base.map(Path::to_owned)));
    let (mut output, mut rejects) = job.output_and_rejects(settings.output, settings.rejects)?;
    let mut import = Import::new(&job.converter, &mut output);
    if let Some(base) = settings.base {
        import = import.base(job.input(base, Progress::Hidden)?.take_reader());
    }
    if let Some(rejects) = &mut rejects {
        import = import.rejects(rejects);
    }
    let outcome = if pattern.is_some() {
        import.tables(|name| {
            table_input(job, &path_of(name), settings.from)
                .map_err(|failure| Error::Mismatch(failure.words()))
        })
    } else {
        let mut input = job.input(path, Progress::Shown)?;
        let kind = settings.from.unwrap_or_else(|| kind_of(path, input.sample().bytes));
        let outcome = read_rows(import, kind, path, &mut input);
        input.end_progress();
        outcome
    };
    let summary = outcome.inspect_err(|error| Destination::keep_despite(error, rejects.take()))?;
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
        #[cfg(feature = "parquet")]
        InputKind::Parquet => import.parquet(parquet_file(path, input)?),
        #[cfg(not(feature = "parquet"))]
        InputKind::Parquet => {
            Err(Error::Setting(format!("{}: {}", path.display(), report::NO_PARQUET)))
        }
    }
}

pub fn table_input(
    job: &Job<'_>,
    path: &Path,
    kind: Option<InputKind>,
) -> Result<TableInput<'static>, Failure> {
    let mut input = job.input(path, Progress::Hidden)?;
    Ok(match kind.unwrap_or_else(|| kind_of(path, input.sample().bytes)) {
        InputKind::Jsonl | InputKind::Json => TableInput::Json(Box::new(input.take_reader())),
        InputKind::Csv => TableInput::Csv(Box::new(input.take_reader())),
        #[cfg(feature = "parquet")]
        InputKind::Parquet => TableInput::Parquet(parquet_file(path, &mut input)?),
        #[cfg(not(feature = "parquet"))]
        InputKind::Parquet => return Err(Failure::WrongCall(report::NO_PARQUET.to_owned())),
    })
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
fn parquet_file(path: &Path, input: &mut Input) -> Result<std::fs::File, Error> {
    // Parquet is read from its end, so a pipe or a compressed file goes through a temporary file.
    let file = if input.is_plain_file && path.is_file() {
        std::fs::File::open(path)
    } else {
        tempfile::tempfile()
            .and_then(|mut file| std::io::copy(&mut input.reader(), &mut file).map(|_| file))
    };
    file.map_err(Error::Read)
}
