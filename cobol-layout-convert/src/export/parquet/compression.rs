//! How pages are compressed.

use parquet::basic;

/// How a Parquet file is compressed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// Fast, and known to every reader.
    #[default]
    Snappy,
    /// Smaller and slower. It needs the feature `zstd`.
    #[cfg(feature = "zstd")]
    Zstd,
    /// Not at all.
    None,
}

impl Compression {
    pub(super) fn codec(self) -> basic::Compression {
        match self {
            Self::Snappy => basic::Compression::SNAPPY,
            #[cfg(feature = "zstd")]
            Self::Zstd => basic::Compression::ZSTD(basic::ZstdLevel::default()),
            Self::None => basic::Compression::UNCOMPRESSED,
        }
    }
}
