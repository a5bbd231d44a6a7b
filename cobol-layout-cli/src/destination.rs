//! Where converted data goes. A file appears under its name only when it is complete.

use crate::links::is_standard;
use crate::links::{self, Target};
use crate::outputs;
use crate::report::Failure;
use cobol_layout_convert::{Error, Measured};
use cobol_layout_parser::internal::printable;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// What a run reads.
#[derive(Clone, Copy, Default)]
pub struct Sources<'a> {
    /// None of these may be overwritten.
    pub all: &'a [&'a Path],
    /// A new file is no more readable than these.
    pub data: &'a [PathBuf],
}

/// Only text may go to a terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Binary,
}

pub enum Destination {
    Terminal(Vec<u8>),
    /// Standard output, a device or a pipe.
    Stream(Box<dyn Write + Send>),
    File {
        file: File,
        destination: PathBuf,
    },
    /// One of those, whose bytes go into a report.
    Measured(Box<Measured<Self>>),
}

impl Destination {
    pub fn open(
        path: Option<&Path>,
        Sources { all: inputs, data }: Sources<'_>,
        content: Content,
    ) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| !is_standard(path)) else {
            if !io::stdout().is_terminal() {
                refuse_inputs(Handle::stdout(), "standard output", inputs)?;
                return Ok(Self::Stream(standard_output()));
            }
            if content == Content::Binary {
                let message = "this output is not text; give a file with -o, or redirect it";
                return Err(Failure::WrongCall(message.to_owned()));
            }
            return Ok(Self::Terminal(Vec::new()));
        };
        if path.is_file() {
            refuse_inputs(Handle::from_path(path), &path.display().to_string(), inputs)?;
        }
        Self::create(path, data)
            .map_err(|error| Failure::Data(format!("cannot write {}: {error}", path.display())))
    }

    fn create(path: &Path, data: &[PathBuf]) -> io::Result<Self> {
        // A link stays a link, to the new file.
        let destination = match links::follow(path)? {
            Target::Descriptor(file) => return Ok(Self::Stream(Box::new(file))),
            Target::Path(destination) => destination,
        };
        if fs::metadata(&destination).is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Self::Stream(Box::new(File::options().write(true).open(path)?)));
        }
        let data: Vec<&Path> = data
            .iter()
            .map(|input| if is_standard(input) { Path::new("/dev/stdin") } else { input })
            .collect();
        Ok(Self::File { file: outputs::create(&destination, &data)?, destination })
    }

    fn unmeasured(&self) -> &Self {
        if let Self::Measured(measured) = self { measured.get_ref() } else { self }
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.unmeasured(), Self::Terminal(_))
    }

    /// The files get their names at the end of the run.
    pub fn finish_all(all: Vec<Self>) -> io::Result<()> {
        Self::end_all(all, outputs::finish)
    }

    /// Rejects and their reasons are written though the job has failed, if that is for what its records hold.
    pub fn keep_despite(error: &Error, all: impl IntoIterator<Item = Self>) {
        if matches!(error, Error::TooManyRejects { .. } | Error::Totals(_)) {
            Self::keep_all(all);
        }
    }

    pub fn keep_all(all: impl IntoIterator<Item = Self>) {
        // The job's own error is the one to tell.
        let _ = Self::end_all(all.into_iter().collect(), outputs::keep);
    }

    fn end_all(mut all: Vec<Self>, end: fn(&Path)) -> io::Result<()> {
        all.iter_mut().try_for_each(Write::flush)?;
        for output in &all {
            if let Self::File { destination, .. } = output.unmeasured() {
                end(destination);
            }
        }
        Ok(())
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Self::File { destination, .. } = self {
            outputs::forget(destination);
        }
    }
}

/// Without the line buffering of `Stdout`, which would search every batch for its last line end.
fn standard_output() -> Box<dyn Write + Send> {
    Handle::stdout()
        .and_then(|handle| handle.as_file().try_clone())
        .map_or_else(|_| Box::new(io::stdout()) as _, |file| Box::new(file) as _)
}

fn refuse_inputs(output: io::Result<Handle>, name: &str, inputs: &[&Path]) -> Result<(), Failure> {
    let Some(output) = output
        .ok()
        .filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file()))
    else {
        return Ok(());
    };
    // Opening a pipe to compare it would wait for its writer.
    let open = |path: &Path| {
        if is_standard(path) {
            Handle::stdin().ok()
        } else {
            path.is_file().then(|| Handle::from_path(path).ok())?
        }
    };
    if inputs.iter().any(|input| open(input).is_some_and(|input| input == output)) {
        Err(Failure::WrongCall(format!(
            "{name} is also an input, and will not be overwritten; choose another name"
        )))
    } else {
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream(stream) => stream.write(bytes),
            Self::File { file, .. } => file.write(bytes),
            Self::Measured(measured) => measured.write(bytes),
            Self::Terminal(pending) => {
                pending.extend_from_slice(bytes);
                let whole_lines =
                    pending.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
                for line in String::from_utf8_lossy(&pending[..whole_lines]).split_terminator('\n')
                {
                    writeln!(io::stdout(), "{}", printable(line))?;
                }
                pending.drain(..whole_lines);
                Ok(bytes.len())
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.flush(),
            Self::Measured(measured) => measured.flush(),
            Self::Terminal(_) | Self::File { .. } => Ok(()),
        }
    }
}
