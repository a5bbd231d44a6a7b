//! Recognising a compressed input, and reading what is in it.

mod members;
mod zip;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use members::Members;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub type Source = Box<dyn Read + Send>;

/// How the names of compressed files end.
pub const EXTENSIONS: [&str; 4] = [".gz", ".bz2", ".zst", ".zip"];

/// No real data gives more than this many bytes for each of its own. Nor can gzip, whatever it holds.
const GREATEST_RATIO: u64 = 10_000;
/// Up to so many bytes, any ratio will do.
const HARMLESS_LEN: u64 = 256 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Bzip2,
    Zstd,
    Zip,
}

impl Compression {
    /// A record can start with a short mark by chance, but is then no valid stream. So where the name does not
    /// say that the file is compressed, the start is tried.
    pub fn of(start: &[u8], path: &Path) -> Option<Self> {
        let is_named =
            |name: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(name));
        let is_real = |compression: Self, extension: &str| {
            let first_bytes = || {
                compression.decoder(Box::new(io::Cursor::new(start.to_vec())))?.read(&mut [0; 64])
            };
            (is_named(extension) || first_bytes().is_ok()).then_some(compression)
        };
        match start {
            [0x1F, 0x8B, 0x08, ..] => is_real(Self::Gzip, "gz"),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                is_real(Self::Zstd, "zst")
            }
            // The mark of a block, or that of the end.
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, 0x38, ..] => Some(Self::Bzip2),
            // A spreadsheet is a zip too, and `encode` has advice on those.
            [b'P', b'K', ..] if (is_named("zip") || zip::starts(start)) && !is_named("xlsx") => {
                Some(Self::Zip)
            }
            _ => None,
        }
    }

    /// `file` has the same bytes as `source`, if they are on a disk.
    pub fn unpack(self, source: Source, file: Option<File>) -> io::Result<Source> {
        let packed_len = Arc::new(AtomicU64::new(0));
        let decoder = if self == Self::Zip {
            let (member, len) = zip::only_member(source, file)?;
            packed_len.store(len, Ordering::Relaxed);
            member
        } else {
            self.decoder(Box::new(Counted { source, len: Arc::clone(&packed_len) }))?
        };
        Ok(Box::new(Unpacked { compression: self, decoder, packed_len, len: 0 }))
    }

    fn decoder(self, source: Source) -> io::Result<Source> {
        Ok(match self {
            Self::Gzip => Box::new(Members::<GzDecoder<_>>::new(source)),
            Self::Bzip2 => Box::new(Members::<BzDecoder<_>>::new(source)),
            #[cfg(feature = "zstd")]
            Self::Zstd => {
                let mut decoder = zstd::Decoder::new(source)?;
                // That of `zstd --long=31`. A window takes only as much memory as has been unpacked into it.
                decoder.window_log_max(31)?;
                Box::new(decoder)
            }
            #[cfg(not(feature = "zstd"))]
            Self::Zstd => {
                return Err(io::Error::other(
                    "this build has no zstd; install it with its default features",
                ));
            }
            Self::Zip => zip::only_member(source, None)?.0,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
            Self::Zip => "zip",
        }
    }

    fn failure(self, cause: &dyn std::fmt::Display) -> io::Error {
        let name = self.name();
        io::Error::other(format!(
            "this {name} file cannot be unpacked: {cause}. Is it damaged, or cut short?"
        ))
    }
}

struct Counted {
    source: Source,
    len: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.len.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

struct Unpacked {
    compression: Compression,
    decoder: Source,
    packed_len: Arc<AtomicU64>,
    len: u64,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            _ => self.compression.failure(&error),
        })?;
        self.len += count as u64;
        if self.len > HARMLESS_LEN
            && self.len / GREATEST_RATIO > self.packed_len.load(Ordering::Relaxed)
        {
            return Err(io::Error::other(format!(
                "this {} file expands to over {GREATEST_RATIO} times its size, as one does that is made to fill a \
                 disk. If it is sound, unpack it with another program",
                self.compression.name()
            )));
        }
        Ok(count)
    }
}
