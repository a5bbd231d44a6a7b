//! `convert`: data files to one output or several.

use crate::arguments::{Data, OutputKind};
use crate::destination::{Content, Destination};
use crate::input::Progress;
use crate::job::Job;
use crate::report::{self, Failure};
use cobol_layout_convert::internal::Verdict;
use cobol_layout_convert::{Export, OutputFormat};
use std::io;
use std::path::Path;
use std::sync::OnceLock;

/// In `-o`, it stands for each record type's name.
const TYPE: &str = "{type}";
/// The same for each table's.
const TABLE: &str = "{table}";

/// Every file is refused if it would be misread. Mere doubts are about the settings, so the first few files show them.
const FILES_EXPLAINED: usize = 5;

pub struct Outputs<'a> {
    pub path: Option<&'a Path>,
    pub format: OutputFormat,
    pub content: Content,
    rejects: Option<&'a Path>,
}

impl<'a> Outputs<'a> {
    pub fn new(
        path: Option<&'a Path>,
        kind: Option<OutputKind>,
        rejects: Option<&'a Path>,
        data: &Data,
    ) -> Result<Self, Failure> {
        let wrong = |message: &str| Err(Failure::WrongCall(message.to_owned()));
        let (format, content) = match kind.map_or_else(|| kind_of(path), Ok)? {
            OutputKind::Jsonl => (OutputFormat::JsonLines, Content::Text),
            OutputKind::Csv => (OutputFormat::Csv, Content::Text),
            #[cfg(feature = "parquet")]
            OutputKind::Parquet => (OutputFormat::Parquet, Content::Binary),
            #[cfg(not(feature = "parquet"))]
            OutputKind::Parquet => {
                return wrong(report::NO_PARQUET);
            }
        };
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
        Ok(Self { path, format, content, rejects })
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
        "parquet" | "pq" => Ok(OutputKind::Parquet),
        other @ ("gz" | "bz2" | "zip" | "zst" | "xlsx" | "tsv" | "xml" | "arrow" | "avro"
        | "orc") => Err(Failure::WrongCall(format!(
            "cannot write .{other} files; end the name in .jsonl, .csv or .parquet, or give --to"
        ))),
        _ => Ok(OutputKind::Jsonl),
    }
}

pub fn run(
    job: &Job<'_>,
    &Outputs { path, format, content, rejects }: &Outputs<'_>,
) -> Result<(), Failure> {
    job.check_rejects(path, rejects)?;
    let mut rejects = rejects.map(|path| job.rejects_output(path)).transpose()?;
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
    if job.inputs.len() > 1 && (pattern.contains(TABLE) || job.setting("table").is_some()) {
        converter = converter.with_file_in_keys();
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
    if let Some(rejects) = &mut rejects {
        export = export.rejects(rejects);
    }
    for (position, path) in job.inputs.iter().enumerate() {
        let mut input = job.input(path, progress)?;
        let outcome = export.add(&path.to_string_lossy(), input.reader());
        input.end_progress();
        if let Err(error) = outcome {
            drop(export);
            return Err(refusal.into_inner().unwrap_or_else(|| job.explain_failure(&input, error)));
        }
        if position < FILES_EXPLAINED {
            job.explain(&input, Verdict::Passed);
        }
    }
    let finished = export.finish_over(|name| Path::new(&path_of(name)).is_file());
    let (summary, mut outputs) =
        finished.map_err(|error| refusal.take().unwrap_or_else(|| error.into()))?;
    outputs.extend(rejects);
    Destination::finish_all(outputs)?;
    report::losses(&summary);
    report::unmatched_rules(&summary);
    Ok(())
}
