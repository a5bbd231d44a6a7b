//! The bytes of one file or split, and advice on them.

use crate::errors;
use crate::host::Host;
use cobol_layout_cli::Input;
use cobol_layout_convert::{Converter, Error, Layout, Report, Split, internal};
use cobol_layout_runtime::ErrorKind;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

/// What is asked of Python at once.
const CHUNK: usize = 1 << 20;

/// A split's start, end and first record.
pub type Bounds = (u64, u64, u64);

#[derive(FromPyObject)]
enum Place {
    Path(PathBuf),
    /// Given a position and a count, it returns up to so many bytes, and none only at the end.
    ReadAt(Py<PyAny>),
}

/// `cobol_layout._sources.Opened`.
#[derive(FromPyObject)]
pub struct Source {
    name: PathBuf,
    place: Place,
    size: Option<u64>,
    split: Option<Bounds>,
}

/// One pass over a source.
pub struct Bytes {
    source: Arc<Source>,
    host: Host,
    file: Option<File>,
    position: u64,
    /// With its position.
    chunk: Option<(u64, PyBackedBytes)>,
}

impl Bytes {
    fn buffered(&self) -> Option<&[u8]> {
        let (start, chunk) = self.chunk.as_ref()?;
        chunk
            .get(usize::try_from(self.position.checked_sub(*start)?).ok()?..)
            .filter(|rest| !rest.is_empty())
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.host.heed_signals()?;
        if let Some(file) = &mut self.file {
            return file.read(buffer).map_err(|error| match error.kind() {
                io::ErrorKind::Interrupted => error,
                _ => self.host.raise(error),
            });
        }
        if let (None, Place::ReadAt(read_at)) = (self.buffered(), &self.source.place) {
            let chunk = self
                .host
                .call(|py| Ok(read_at.call1(py, (self.position, CHUNK))?.extract(py)?))?;
            self.chunk = Some((self.position, chunk));
        }
        let count = self.buffered().unwrap_or_default().read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Bytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match (&mut self.file, to) {
            (Some(file), _) => return file.seek(to),
            (None, SeekFrom::Start(position)) => Some(position),
            (None, SeekFrom::Current(step)) => self.position.checked_add_signed(step),
            (None, SeekFrom::End(step)) => {
                self.source.size.and_then(|size| size.checked_add_signed(step))
            }
        };
        self.position = position.ok_or(io::ErrorKind::NotSeekable)?;
        Ok(self.position)
    }
}

/// A converter at work on one source.
pub struct Job {
    pub converter: Converter,
    pub name: String,
    pub host: Host,
    /// It is to have the file's size and hash.
    pub report: Option<Report>,
    source: Arc<Source>,
    record_len: usize,
    /// The start of the file, once it has been read.
    start: Option<Input>,
}

impl Job {
    pub fn new(converter: &Converter, layout: &Layout, source: Source) -> Self {
        let name = source.name.to_string_lossy().into_owned();
        Self {
            converter: converter.clone().file_name(&name),
            name,
            host: Host::default(),
            report: None,
            source: Arc::new(source),
            record_len: layout.record_len(),
            start: None,
        }
    }

    pub fn bytes(&self) -> Result<Bytes, Error> {
        let file = match &self.source.place {
            Place::Path(path) => Some(File::open(path).map_err(|error| {
                Error::Read(
                    self.host
                        .raise(io::Error::new(error.kind(), format!("{}: {error}", self.name))),
                )
            })?),
            Place::ReadAt(_) => None,
        };
        Ok(Bytes {
            source: self.source.clone(),
            host: self.host.clone(),
            file,
            position: 0,
            chunk: None,
        })
    }

    pub fn read_start(&mut self) -> Result<&mut Input, Error> {
        let bytes: Box<dyn Read + Send> = match &self.report {
            Some(report) => Box::new(report.input(&self.name, self.bytes()?)),
            None => Box::new(self.bytes()?),
        };
        let input = Input::new(
            bytes,
            &self.source.name,
            self.source.size,
            self.record_len,
            cobol_layout_cli::Progress::Hidden,
        );
        Ok(self.start.insert(input.map_err(Error::Read)?))
    }

    /// The converter for the source's split, and its data, unzipped.
    pub fn open(&mut self) -> Result<(Converter, Box<dyn Read + Send>), Error> {
        let Some((start, end, first_record)) = self.source.split else {
            return Ok((self.converter.clone(), Box::new(self.read_start()?.take_reader())));
        };
        if first_record == 1 && !self.read_start()?.is_plain_file {
            return Err(Error::Mismatch(
                "it is compressed, and so cannot be split; end its name in .gz, .bz2, .zst or .zip"
                    .to_owned(),
            ));
        }
        let (converter, bytes) =
            self.converter.split(self.bytes()?, Split::new(start..end, first_record))?;
        // Whoever has split the file holds all of it to them.
        Ok((converter.without_expectations(), Box::new(bytes)))
    }

    /// What seems wrong with the file, though nothing has failed. Only its first split looks.
    pub fn doubts(&self) -> Vec<String> {
        self.causes(internal::Verdict::Passed)
    }

    pub fn causes(&self, verdict: internal::Verdict) -> Vec<String> {
        let causes = self
            .start
            .iter()
            .flat_map(|start| internal::diagnose(&self.converter, &start.sample(), verdict));
        causes.map(|cause| format!("{}: {cause}", self.name)).collect()
    }

    pub fn exception(&mut self, error: Error) -> PyErr {
        let raised = self.host.take_raised();
        raised.unwrap_or_else(|| {
            let advice = self.advice(&error);
            errors::exception(error, Some(&self.name), advice)
        })
    }

    fn advice(&mut self, error: &Error) -> Vec<String> {
        if let (Error::Misread(said), Some(start)) = (error, &self.start) {
            let causes =
                internal::diagnose(&self.converter, &start.sample(), internal::Verdict::Failed);
            return causes
                .iter()
                .map(ToString::to_string)
                .filter(|cause| !said.contains(cause))
                .collect();
        }
        let Error::Data(error) = error else { return Vec::new() };
        if error.kind() == ErrorKind::Io || (self.start.is_none() && self.read_start().is_err()) {
            return Vec::new();
        }
        let causes = self.start.iter().flat_map(|start| {
            internal::diagnose(&self.converter, &start.sample(), internal::Verdict::Failed)
        });
        let causes = causes.map(|hint| hint.to_string());
        let advice: Vec<String> = causes.chain(internal::notices(&self.converter)).collect();
        if advice.is_empty() { Vec::from_iter(internal::how_to_go_on(error)) } else { advice }
    }
}
