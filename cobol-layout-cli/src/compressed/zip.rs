//! The one member of a zip archive.

use super::{Compression, Source};
use flate2::CrcReader;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use zip::{CompressionMethod, ZipArchive};

const MOST_NAMED: usize = 5;

struct Member {
    content: CrcReader<Source>,
    crc: u32,
    unread: u64,
    /// A report is to have the hash of the whole archive, so this is read to its end too.
    archive: Source,
}

/// A zip's directory is at its end, so one that is not on a disk is first put there.
pub fn only_member(mut source: Source, file: Option<File>) -> io::Result<Source> {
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
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(failure)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        // macOS adds a member of its own for each file.
        if !entry.is_dir() && !name.starts_with("__MACOSX/") {
            members.push((index, name));
        }
    }
    let [(index, _)] = members[..] else {
        let names: Vec<&str> =
            members.iter().take(MOST_NAMED).map(|(_, name)| name.as_str()).collect();
        return Err(io::Error::other(format!(
            "this zip has {} files ({}), and only a zip of one is read; take out the one that you want",
            members.len(),
            names.join(", ")
        )));
    };
    let entry = archive.by_index_raw(index).map_err(failure)?;
    let (method, crc, len, packed_len) =
        (entry.compression(), entry.crc32(), entry.size(), entry.compressed_size());
    let is_readable = [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method)
        && !entry.encrypted();
    let (true, Some(start)) = (is_readable, entry.data_start()) else {
        return Err(io::Error::other(
            "this zip is encrypted, or has another method than deflate; unpack it with another program",
        ));
    };
    drop(entry);
    let mut file = archive.into_inner();
    file.seek(SeekFrom::Start(start))?;
    let mut content: Source = Box::new(file.take(packed_len));
    if method == CompressionMethod::DEFLATE {
        content = Compression::Zip.decoder(content)?;
    }
    Ok(Box::new(Member { content: CrcReader::new(content), crc, unread: len, archive: source }))
}

impl Read for Member {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let failure = |cause: &dyn std::fmt::Display| Compression::Zip.failure(cause);
        let count = self.content.read(buffer).map_err(|error| failure(&error))?;
        self.unread = self
            .unread
            .checked_sub(count as u64)
            .ok_or_else(|| failure(&"it holds more than it says"))?;
        if count == 0 && !buffer.is_empty() {
            if self.unread > 0 || self.content.crc().sum() != self.crc {
                return Err(failure(&"its checksum is wrong"));
            }
            io::copy(&mut self.archive, &mut io::sink())?;
        }
        Ok(count)
    }
}
