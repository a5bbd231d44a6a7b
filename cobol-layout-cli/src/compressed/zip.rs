//! The one member of a zip archive.

use super::{Compression, Source};
use std::fs::File;
use std::io::{self, PipeReader, Read};
use std::thread::JoinHandle;
use zip::ZipArchive;

const MOST_NAMED: usize = 5;

/// Whether a file starts as a zip does, with more than its mark: a number can have those four bytes by chance.
pub fn starts(start: &[u8]) -> bool {
    match start {
        // One that was made for splitting, and needed only one part.
        [b'P', b'K', 7, 8, rest @ ..] | [b'P', b'K', b'0', b'0', rest @ ..] => {
            rest.starts_with(b"PK\x03\x04")
        }
        // One with no member.
        [b'P', b'K', 5, 6, rest @ ..] => rest.starts_with(&[0; 16]),
        // The version that it needs, its flags, and its method.
        [b'P', b'K', 3, 4, 1..=63, _, _, _, 0..=99, 0, rest @ ..] => rest.len() > 20,
        _ => false,
    }
}

/// The zip crate's reader borrows its archive, so a thread owns both.
struct Member {
    content: PipeReader,
    unpacker: Option<JoinHandle<io::Result<()>>>,
}

/// Gives its length in the archive too. A zip's directory is at its end, so one that is not on a disk is first put
/// there.
pub fn only_member(mut source: Source, file: Option<File>) -> io::Result<(Source, u64)> {
    let file = match file {
        Some(file) => file,
        None => {
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut source, &mut copy)?;
            copy
        }
    };
    let failure = |error| Compression::Zip.failure(&error);
    let mut archive = ZipArchive::new(file).map_err(failure)?;
    let index = only_index(&archive)?;
    let unsupported = |error| {
        io::Error::other(format!(
            "this zip cannot be read ({error}); unpack it with another program"
        ))
    };
    let packed_len = archive.by_index(index).map_err(unsupported)?.compressed_size();

    let (content, mut unpacked) = io::pipe()?;
    let unpack = move || {
        io::copy(&mut archive.by_index(index)?, &mut unpacked)?;
        // A report is to have the hash of the whole archive.
        io::copy(&mut source, &mut io::sink()).map(drop)
    };
    let unpacker = Some(std::thread::Builder::new().spawn(unpack)?);
    Ok((Box::new(Member { content, unpacker }), packed_len))
}

fn only_index(archive: &ZipArchive<File>) -> io::Result<usize> {
    // macOS adds members of its own.
    let is_data = |name: &str| {
        !name.ends_with(['/', '\\'])
            && !name.starts_with("__MACOSX/")
            && name.rsplit('/').next() != Some(".DS_Store")
    };
    let names = archive.file_names_raw().map(String::from_utf8_lossy).enumerate();
    let members: Vec<_> = names.filter(|(_, name)| is_data(name)).collect();
    let complaint = match &members[..] {
        _ if archive.has_duplicate_names() => "this zip has several files of one name".to_owned(),
        [(index, _)] => return Ok(*index),
        [] => return Err(io::Error::other("this zip has no file in it")),
        _ => {
            let names: Vec<&str> =
                members.iter().take(MOST_NAMED).map(|(_, name)| &**name).collect();
            format!("this zip has {} files ({})", members.len(), names.join(", "))
        }
    };
    Err(io::Error::other(format!(
        "{complaint}, and only a zip of one is read; take out the one that you want"
    )))
}

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        if let Some(unpacker) = self.unpacker.take_if(|_| count == 0 && !buffer.is_empty()) {
            unpacker.join().map_err(|_| io::Error::other("its reader has failed"))??;
        }
        Ok(count)
    }
}
