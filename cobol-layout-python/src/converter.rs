//! A layout with its settings, and all that can be done with the two.

use crate::batch::Batch;
use crate::columns::Decoder;
use crate::errors::{self, OptionError, guarded};
use crate::host::Host;
use crate::layout::{Layout, Pairs};
use crate::reader::{Reader, Rejects};
use crate::source::{Bounds, Job, Source};
use crate::summary::{Report, SummaryDict};
use arrow_array::RecordBatch;
use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_pyarrow::FromPyArrow;
use cobol_layout_convert::arrow::{ColumnDecoder, ReaderBuilder};
use cobol_layout_convert::internal;
use cobol_layout_convert::{
    self as convert, Comparer, Difference, Error, Export, Import, OutputFormat, SchemaFor,
    TableInput,
};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use std::io::{self, BufWriter};
use std::path::PathBuf;
use std::sync::Arc;

/// Each write to Python has to wait for the GIL.
const WRITE_BUFFER: usize = 1 << 20;

#[pyclass(frozen, module = "cobol_layout._native")]
pub struct Converter {
    converter: convert::Converter,
    layout: convert::Layout,
}

impl Converter {
    fn work_on<T: Send>(
        &self,
        py: Python<'_>,
        source: Source,
        work: impl FnOnce(&mut Job) -> Result<T, Error> + Send,
    ) -> PyResult<(T, Job)> {
        let mut job = Job::new(&self.converter, &self.layout, source);
        let done = guarded(|| py.detach(|| work(&mut job).map_err(|error| job.exception(error))))?;
        Ok((done, job))
    }
}

/// What `write` is given.
enum Rows {
    Json(Vec<u8>),
    Arrow(RecordBatchStreamReader),
    Tables(Vec<(String, Self)>),
}

impl Rows {
    fn of(rows: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(lines) = rows.cast::<PyBytes>() {
            return Ok(Self::Json(lines.as_bytes().to_vec()));
        }
        match rows.cast::<PyDict>() {
            Ok(tables) => tables
                .iter()
                .map(|(name, rows)| Ok((name.extract()?, Self::of(&rows)?)))
                .collect::<PyResult<_>>()
                .map(Self::Tables),
            Err(_) => RecordBatchStreamReader::from_pyarrow_bound(rows).map(Self::Arrow),
        }
    }
}

type Visit<'a> = &'a mut dyn FnMut(&Difference) -> Result<(), Error>;

/// The rows of a comparison, and its remarks.
fn differences(
    comparer: &Comparer,
    compare: impl FnOnce(Visit<'_>) -> Result<convert::Comparison, Error>,
) -> Result<(Vec<Batch>, Vec<String>), Error> {
    let (mut columns, mut batches) = (internal::DifferenceColumns::new(comparer), Vec::new());
    let found = compare(&mut |difference| {
        columns.push(difference).map(|full| batches.extend(full.map(Batch)))
    })?;
    batches.push(Batch(columns.take()?));
    Ok((batches, found.remarks))
}

#[pymethods]
impl Converter {
    #[new]
    fn new(layout: &Layout, settings: Pairs) -> PyResult<Self> {
        guarded(|| {
            let converter = convert::Converter::with_settings(&layout.0, None, &settings)
                .map_err(OptionError::new_err)?;
            Ok(Self { converter, layout: layout.0.clone() })
        })
    }

    /// Those in force: the layout's `[job]`, and then those that were given.
    fn settings(&self) -> Vec<internal::Pair> {
        self.converter.named_settings().to_vec()
    }

    /// A batch with no rows, which has the schema.
    fn empty(&self) -> PyResult<Batch> {
        guarded(|| {
            let reader = ReaderBuilder::new(self.converter.clone()).build(io::empty());
            let reader = reader.map_err(|error| errors::plain(errors::unwrapped(error)))?;
            Ok(Batch(RecordBatch::new_empty(reader.schema())))
        })
    }

    fn table_names(&self) -> PyResult<Vec<String>> {
        guarded(|| self.converter.table_names().map_err(errors::plain))
    }

    fn schema(&self, target: &str, has_tables: bool) -> PyResult<String> {
        let target = match target.replace('_', "-").as_str() {
            "postgres" => SchemaFor::Postgres,
            "duckdb" => SchemaFor::DuckDb,
            "spark" => SchemaFor::Spark,
            "rust" => SchemaFor::Rust,
            "json-schema" => SchemaFor::JsonSchema,
            _ => {
                return Err(OptionError::new_err(format!(
                    "a schema is for postgres, duckdb, spark, json-schema or rust, and not `{target}`"
                )));
            }
        };
        let describe = if has_tables {
            convert::Converter::schema_of_tables
        } else {
            convert::Converter::schema
        };
        guarded(|| describe(&self.converter, target).map_err(errors::plain))
    }

    fn notices(&self) -> PyResult<Vec<String>> {
        guarded(|| Ok(internal::notices(&self.converter)))
    }

    /// For a job that then reads the file in splits.
    fn vet(&self, py: Python<'_>, source: Source) -> PyResult<()> {
        self.work_on(py, source, |job| {
            job.open().and_then(|(converter, bytes)| converter.vet_start(bytes))
        })
        .map(drop)
    }

    /// For a job of several files, each of which has been allowed any number.
    fn require_few_rejects(&self, records: u64, filtered: u64, rejected: u64) -> PyResult<()> {
        let mut summary = convert::Summary::default();
        (summary.records, summary.filtered_records, summary.bad_records) =
            (records, filtered, rejected);
        self.converter.require_few_rejects(&summary).map_err(errors::plain)
    }

    fn rejects(&self, write: Py<PyAny>) -> PyResult<Rejects> {
        guarded(|| Ok(Rejects::new(&self.converter, &self.layout, write)))
    }

    fn splits(&self, py: Python<'_>, source: Source, size: u64) -> PyResult<Vec<Bounds>> {
        let (splits, _) =
            self.work_on(py, source, |job| job.converter.splits_of_vetted(job.bytes()?, size))?;
        Ok(splits
            .iter()
            .map(|split| (split.range().start, split.range().end, split.first_record()))
            .collect())
    }

    fn read(
        &self,
        py: Python<'_>,
        source: Source,
        batch_size: usize,
        projection: Option<Vec<usize>>,
        rejects: Option<Py<Rejects>>,
    ) -> PyResult<Reader> {
        let keeps_rejects = rejects.is_some();
        let (batches, job) = self.work_on(py, source, |job| {
            let (converter, bytes) = job.open()?;
            let mut builder = ReaderBuilder::new(converter)
                .with_batch_size(batch_size)
                .with_rejects(keeps_rejects);
            if let Some(projection) = projection {
                builder = builder.with_projection(projection);
            }
            builder.build(bytes).map_err(errors::unwrapped)
        })?;
        Ok(Reader::new(job, batches, rejects))
    }

    /// Also gives what seems wrong with the file.
    fn check(
        &self,
        py: Python<'_>,
        source: Source,
        report: &Report,
    ) -> PyResult<(SummaryDict, Vec<String>)> {
        let (done, _) = self.work_on(py, source, |job| {
            job.report = Some(report.0.clone());
            let (converter, bytes) = job.open()?;
            let summary = match converter.report(&report.0).check(bytes) {
                // The report has it.
                Err(error @ (Error::Misread(_) | Error::Altered { .. })) => {
                    return Ok((
                        SummaryDict::of(&convert::Summary::default()),
                        vec![format!("{}: {error}", job.name)],
                    ));
                }
                checked => checked?,
            };
            Ok((SummaryDict::of(&summary), job.causes(internal::Verdict::of(&summary.faults()))))
        })?;
        Ok(done)
    }

    fn require_expectations(&self, py: Python<'_>, source: Source) -> PyResult<()> {
        let count = |job: &mut Job| {
            job.open().and_then(|(converter, bytes)| converter.require_expectations(bytes))
        };
        self.work_on(py, source, count).map(drop)
    }

    /// The differences, of which the last batch may be empty; and the remarks.
    fn compare(
        &self,
        py: Python<'_>,
        target: &Layout,
        old: Source,
        new: Source,
    ) -> PyResult<(Vec<Batch>, Vec<String>)> {
        let mut jobs = [(&self.layout, old), (&target.0, new)]
            .map(|(layout, source)| Job::new(&self.converter, layout, source));
        let mut compare = || {
            let (comparer, [old, new]) = (Comparer::new(&self.converter, &target.0)?, &mut jobs);
            let name = PathBuf::from(&new.name);
            let (old, new) = (old.read_start()?, new.read_start()?);
            differences(&comparer, |visit| {
                cobol_layout_cli::compare_inputs(&comparer, old, (new, &name), visit)
            })
        };
        guarded(|| Ok(py.detach(&mut compare)))?.map_err(|error| {
            jobs.iter()
                .find_map(|job| job.host.take_raised())
                .unwrap_or_else(|| errors::plain(error))
        })
    }

    /// The same, for new rows that are a table.
    fn compare_with_table(
        &self,
        py: Python<'_>,
        target: &Layout,
        old: Source,
        table: &Bound<'_, PyAny>,
    ) -> PyResult<(Vec<Batch>, Vec<String>)> {
        let rows = RecordBatchStreamReader::from_pyarrow_bound(table)?;
        let (found, _) = self.work_on(py, old, |job| {
            let (comparer, old) =
                (Comparer::new(&self.converter, &target.0)?, job.read_start()?.reader());
            differences(&comparer, |visit| {
                comparer.compare_with_rows(old, |import| import.arrow(rows), visit)
            })
        })?;
        Ok(found)
    }

    /// Also gives what seems wrong with the file.
    fn to_parquet(
        &self,
        py: Python<'_>,
        source: Source,
        write: Py<PyAny>,
        rejects: Option<Py<PyAny>>,
    ) -> PyResult<(SummaryDict, Vec<String>)> {
        let (done, _) = self.work_on(py, source, |job| {
            let (converter, bytes) = job.open()?;
            let output = BufWriter::with_capacity(WRITE_BUFFER, job.host.sink(write));
            let mut export = Export::new(&converter, OutputFormat::Parquet, output);
            if let Some(rejects) = rejects {
                export = export.rejects(job.host.sink(rejects));
            }
            export.add(&job.name, bytes)?;
            Ok((SummaryDict::of(&export.finish()?.0), job.doubts()))
        })?;
        Ok(done)
    }

    fn decoder(&self) -> PyResult<Decoder> {
        guarded(|| {
            let decoder = ColumnDecoder::new(&self.converter).map_err(errors::plain)?;
            Ok(Decoder(Box::new(decoder.into())))
        })
    }

    /// The batch has the one column.
    fn encode(&self, py: Python<'_>, table: &Bound<'_, PyAny>) -> PyResult<(Batch, SummaryDict)> {
        guarded(|| {
            let batches = RecordBatchStreamReader::from_pyarrow_bound(table)?;
            let (values, summary) =
                py.detach(|| self.converter.encode_column(batches)).map_err(errors::plain)?;
            let batch = RecordBatch::try_from_iter([("value", Arc::new(values) as _)])
                .map_err(errors::internal)?;
            Ok((Batch(batch), SummaryDict::of(&summary)))
        })
    }

    fn write(
        &self,
        py: Python<'_>,
        rows: &Bound<'_, PyAny>,
        write: Py<PyAny>,
        rejects: Option<Py<PyAny>>,
        base: Option<Source>,
    ) -> PyResult<SummaryDict> {
        guarded(|| {
            let (rows, host) = (Rows::of(rows)?, Host::default());
            let mut base = base.map(|source| Job::new(&self.converter, &self.layout, source));
            let summary = py.detach(|| {
                let mut import = Import::new(&self.converter, host.sink(write));
                if let Some(rejects) = rejects {
                    import = import.rejects(host.sink(rejects));
                }
                if let Some(base) = &mut base {
                    import = import.base(base.open()?.1);
                }
                match rows {
                    Rows::Json(lines) => import.json(&lines[..]),
                    Rows::Arrow(batches) => import.arrow(batches),
                    Rows::Tables(mut tables) => import.tables(|name| {
                        let position = tables.iter().position(|(own, _)| {
                            own.replace('_', "-").eq_ignore_ascii_case(&name.replace('_', "-"))
                        });
                        match position.map(|position| tables.swap_remove(position).1) {
                            Some(Rows::Json(lines)) => {
                                Ok(TableInput::Json(Box::new(io::Cursor::new(lines))))
                            }
                            Some(Rows::Arrow(batches)) => Ok(TableInput::Arrow(Box::new(batches))),
                            _ => Err(Error::Mismatch(
                                "the dict has no rows under that name".to_owned(),
                            )),
                        }
                    }),
                }
            });
            let raised = || host.take_raised().or_else(|| base.as_ref()?.host.take_raised());
            Ok(SummaryDict::of(
                &summary.map_err(|error| raised().unwrap_or_else(|| errors::plain(error)))?,
            ))
        })
    }
}
