//! Files that are written under hidden names, and then get their own all at once, or not at all.

use crate::access;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::{Builder, TempPath};

/// A file in the making. Dropping it removes it.
pub struct Staged {
    temporary: TempPath,
    destination: PathBuf,
}

/// A file that has got its name, and the one that had that name before.
struct Replaced {
    destination: PathBuf,
    old: Option<TempPath>,
}

fn beside<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let folder = path.parent().unwrap_or(Path::new("."));
    Ok(Builder::new().prefix(".cobol-layout-").make_in(folder, make)?.into_parts())
}

impl Staged {
    /// `destination` is no link. The file is made from the data of the `inputs`.
    pub fn create(destination: &Path, inputs: &[&Path]) -> io::Result<(Self, File)> {
        // A name that the system refuses is better found now than after the job.
        let is_replacement = match fs::metadata(destination) {
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::new(
                    io::ErrorKind::PermissionDenied,
                    "the file is read-only",
                ));
            }
            Ok(_) => true,
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            Err(error) => return Err(error),
        };

        let mut options = File::options();
        options.write(true).create_new(true);
        if is_replacement {
            access::only_for_owner(&mut options);
        } else {
            access::as_private_as(&mut options, inputs);
        }
        let (file, temporary) = beside(destination, |path| options.open(path))?;
        if is_replacement {
            access::inherit(&file, destination)?;
        }
        Ok((Self { temporary, destination: destination.to_owned() }, file))
    }

    pub fn temporary(&self) -> &Path {
        &self.temporary
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    /// Gives each file its name. If one cannot have it, the old files get theirs back.
    pub fn commit(files: Vec<Self>) -> io::Result<()> {
        // An old file must not be given up for one that a power cut would leave empty.
        for file in files.iter().filter(|file| file.destination.exists()) {
            File::options().write(true).open(&file.temporary)?.sync_all()?;
        }

        let (count, mut done) = (files.len(), Vec::new());
        for (position, file) in files.into_iter().enumerate() {
            let name = file.destination.display().to_string();
            // After the last, nothing is left to fail.
            if let Err(error) = file.replace(position + 1 < count, &mut done) {
                done.into_iter().rev().for_each(Replaced::undo);
                return Err(io::Error::new(error.kind(), format!("{name}: {error}")));
            }
        }
        Ok(())
    }

    fn replace(self, may_be_undone: bool, done: &mut Vec<Replaced>) -> io::Result<()> {
        let Self { temporary, destination } = self;
        if may_be_undone && destination.is_file() {
            // With a second link, the name is never without a file. Not every disk has links.
            let keep = |aside: &Path| {
                fs::hard_link(&destination, aside).or_else(|_| fs::rename(&destination, aside))
            };
            let ((), old) = beside(&destination, keep)?;
            done.push(Replaced { destination: destination.clone(), old: Some(old) });
            return temporary.persist(destination).map_err(|failure| failure.error);
        }
        temporary.persist(&destination).map_err(|failure| failure.error)?;
        done.push(Replaced { destination, old: None });
        Ok(())
    }
}

impl Replaced {
    fn undo(self) {
        let Some(old) = self.old else { return drop(fs::remove_file(self.destination)) };
        // A rename does nothing where both names are links to one file, so `old` is still dropped, and so removed.
        if fs::rename(&old, self.destination).is_err() {
            // It may be the only copy.
            drop(old.keep());
        }
    }
}
