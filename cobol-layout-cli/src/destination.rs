//! Where converted data goes. A file appears under its name only when it is complete.

use crate::input::is_standard;
use crate::interrupt::on_interrupt;
use crate::links::{self, Target};
use crate::report::Failure;
use cobol_layout_convert::Measured;
use cobol_layout_parser::internal::printable;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The files in the making. Dropping one removes it, which is what an interrupt does.
static UNFINISHED: Mutex<Vec<Unfinished>> = Mutex::new(Vec::new());

struct Unfinished {
    temporary: TempPath,
    destination: PathBuf,
}

fn unfinished() -> MutexGuard<'static, Vec<Unfinished>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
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
    pub fn open(path: Option<&Path>, inputs: &[&Path], content: Content) -> Result<Self, Failure> {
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
        Self::create(path)
            .map_err(|error| Failure::Data(format!("cannot write {}: {error}", path.display())))
    }

    fn create(path: &Path) -> io::Result<Self> {
        // A link stays a link, to the new file.
        let destination = match links::follow(path)? {
            Target::Descriptor(file) => return Ok(Self::Stream(Box::new(file))),
            Target::Path(destination) => destination,
        };
        let existing = fs::metadata(&destination).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self::Stream(Box::new(File::options().write(true).open(path)?)));
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let mut files = unfinished();
        if files.is_empty() {
            on_interrupt(interrupt)?;
        }
        if files.iter().any(|other| is_same_place(&other.destination, &destination)) {
            return Err(io::Error::other("another output has the same name"));
        }
        let make = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".cobol-layout-")
            .make_in(destination.parent().unwrap_or(Path::new(".")), make)?
            .into_parts();
        if let Some(old) = existing {
            inherit_access(&file, &old)?;
        }
        files.push(Unfinished { temporary, destination: destination.clone() });
        Ok(Self::File { file, destination })
    }

    fn unmeasured(&self) -> &Self {
        if let Self::Measured(measured) = self { measured.get_ref() } else { self }
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.unmeasured(), Self::Terminal(_))
    }

    /// None of these files gets its name until all are complete.
    pub fn finish_all(mut outputs: Vec<Self>) -> io::Result<()> {
        let mut names = Vec::new();
        for output in &mut outputs {
            output.flush()?;
            if let Self::File { file, destination } = output.unmeasured() {
                // The old file must not be given up for one that a power cut would leave empty.
                if destination.exists() {
                    file.sync_all()?;
                }
                names.push(destination.clone());
            }
        }
        let mut files = unfinished();
        for Unfinished { temporary, destination } in
            files.extract_if(.., |file| names.contains(&file.destination))
        {
            temporary.persist(destination).map_err(|failure| failure.error)?;
        }
        Ok(())
    }
}

fn is_same_place(first: &Path, second: &Path) -> bool {
    let folder = |path: &Path| Path::new(".").join(path).parent()?.canonicalize().ok();
    first.file_name() == second.file_name() && folder(first) == folder(second)
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Self::File { destination, .. } = self {
            unfinished().retain(|file| file.destination != *destination);
        }
    }
}

fn inherit_access(file: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away, but anyone can choose among their own groups.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

fn interrupt() {
    let mut files = unfinished();
    files.clear();
    crate::report::error("interrupted; no file was written");
    std::process::exit(130);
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
