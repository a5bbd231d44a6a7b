//! What an output path leads to, once its links are followed.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Target {
    /// A file that some process has open, as `/dev/stdout` is. Its name may be gone, and others
    /// may be writing to it, so it must not be replaced.
    Descriptor(File),
    /// A name that is no link. There may be no file of that name yet.
    Path(PathBuf),
}

pub fn follow(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        // Only Unix has folders of descriptors to find, and some drives on Windows cannot be made canonical.
        let folder = path.parent().unwrap_or(&path);
        let folder = if cfg!(unix) { fs::canonicalize(folder)? } else { folder.to_owned() };
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        {
            return open_descriptor(&folder, &path).map(Target::Descriptor);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Target::Path(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// One of our own descriptors is duplicated, so that we share its position with the shell.
#[cfg_attr(not(unix), allow(unused_variables, reason = "only Unix has such folders"))]
fn open_descriptor(folder: &Path, path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    if (folder.starts_with("/dev") || folder.starts_with(format!("/proc/{}", std::process::id())))
        && let Some(number) = path.file_name().and_then(|name| name.to_str()?.parse::<i32>().ok())
    {
        let duplicate = filedescriptor::FileDescriptor::dup(&number);
        return duplicate.and_then(|duplicate| duplicate.as_file()).map_err(io::Error::other);
    }
    File::options().append(true).open(path)
}

/// `-` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}
