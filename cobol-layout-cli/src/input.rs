//! Opening data: files or standard input, compression, progress, and the sample for diagnosis.

use crate::account::Account;
use crate::compressed::Compression;
use crate::links::is_standard;
use crate::report::Failure;
use cobol_layout_convert::internal::Sample;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// More than the longest block that a transfer fills out.
const END_SAMPLE: u64 = 128 << 10;

/// Whether reading draws a bar on a terminal.
#[derive(Clone, Copy)]
pub enum Progress {
    Shown,
    Hidden,
}

pub struct Input {
    /// What to put before a message about it: its name, if it is one of several.
    pub label: String,
    /// It is on a disk, and not compressed.
    pub is_plain_file: bool,
    start: Vec<u8>,
    /// The last bytes of a plain file that is longer than its start.
    end: Vec<u8>,
    rest: Box<dyn Read + Send>,
    len: Option<u64>,
    progress: ProgressBar,
}

/// Reads up to `len` bytes, and returns them with the rest.
fn read_start(
    mut source: Box<dyn Read + Send>,
    len: usize,
) -> io::Result<(Vec<u8>, Box<dyn Read + Send>)> {
    let mut start = Vec::new();
    match source.by_ref().take(len as u64).read_to_end(&mut start) {
        // A terminal would wait for a second end of file.
        Ok(count) if count < len => Ok((start, Box::new(io::empty()))),
        outcome => outcome.map(|_| (start, source)),
    }
}

/// A file that fails if it ends before the length that it had when it was opened.
struct Whole {
    source: Box<dyn Read + Send>,
    unread: u64,
}

impl Read for Whole {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.unread > 0 {
            let message = format!(
                "the file has lost {} bytes since it was opened; is another program writing it?",
                self.unread
            );
            return Err(io::Error::other(message));
        }
        self.unread = self.unread.saturating_sub(count as u64);
        Ok(count)
    }
}

impl Input {
    pub(crate) fn open(
        path: &Path,
        record_len: usize,
        progress: Progress,
        account: Option<&Account>,
    ) -> Result<Self, Failure> {
        let open = || {
            let (mut source, mut len): (Box<dyn Read + Send>, _) = (Box::new(io::stdin()), None);
            if !is_standard(path) {
                let file = File::open(path)?;
                len = Some(file.metadata()?)
                    .filter(|metadata| metadata.is_file())
                    .map(|metadata| metadata.len());
                source = Box::new(file);
            }
            if let Some(account) = account {
                source = account.input(path, source);
            }
            // It has a position of its own.
            let on_disk = len.map(|_| File::open(path)).transpose()?;
            Self::from_source(source, on_disk, path, len, record_len, progress)
        };
        open().map_err(|error| Failure::Data(format!("cannot read {}: {error}", path.display())))
    }

    /// Reads the sample. `path` only tells what compression to expect.
    pub fn new(
        source: Box<dyn Read + Send>,
        path: &Path,
        len: Option<u64>,
        record_len: usize,
        progress: Progress,
    ) -> io::Result<Self> {
        Self::from_source(source, None, path, len, record_len, progress)
    }

    fn from_source(
        source: Box<dyn Read + Send>,
        on_disk: Option<File>,
        path: &Path,
        mut len: Option<u64>,
        record_len: usize,
        progress: Progress,
    ) -> io::Result<Self> {
        let sample_len = Sample::len_for(record_len);
        let source =
            if let Some(len) = len { Box::new(Whole { source, unread: len }) } else { source };
        let progress = match progress {
            Progress::Shown => progress_bar(len),
            Progress::Hidden => ProgressBar::hidden(),
        };
        let (mut start, mut rest) = read_start(
            if progress.is_hidden() { source } else { Box::new(progress.wrap_read(source)) },
            sample_len,
        )?;
        let mut end = Vec::new();
        if let Some(compression) = Compression::of(&start, path) {
            let packed = Box::new(io::Cursor::new(start).chain(rest));
            (start, rest) = read_start(compression.unpack(packed, on_disk)?, sample_len)?;
            len = None;
        } else if let (Some(mut file), Some(len)) = (on_disk, len)
            && len > start.len() as u64
        {
            file.seek(SeekFrom::Start(len.saturating_sub(END_SAMPLE)))?;
            file.take(END_SAMPLE).read_to_end(&mut end)?;
        }
        let is_plain_file = len.is_some();
        let len = if start.len() < sample_len { Some(start.len() as u64) } else { len };
        Ok(Self { label: String::new(), is_plain_file, start, end, rest, len, progress })
    }

    /// All of the data, once.
    pub fn reader(&mut self) -> impl Read + Send {
        self.start.as_slice().chain(&mut self.rest)
    }

    /// The same, for a reader that outlives this. The sample stays.
    pub fn take_reader(&mut self) -> impl Read + Send + use<> {
        io::Cursor::new(self.start.clone())
            .chain(std::mem::replace(&mut self.rest, Box::new(io::empty())))
    }

    pub fn sample(&self) -> Sample<'_> {
        Sample { bytes: &self.start, end: &self.end, file_len: self.len }
    }

    pub fn end_progress(&self) {
        self.progress.finish_and_clear();
    }
}

/// It draws only if standard error is a terminal.
fn progress_bar(len: Option<u64>) -> ProgressBar {
    let (bar, template) = match len {
        Some(len) => {
            (ProgressBar::new(len), "{wide_bar} {decimal_bytes}/{decimal_total_bytes} {eta}")
        }
        None => (ProgressBar::no_length(), "{spinner} {decimal_bytes}"),
    };
    bar.with_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    )
    .with_finish(ProgressFinish::AndClear)
}
