//! Compressing pages.

use super::chunk::StoredPage;
use super::snappy_words;
use bytes::Bytes;
use parquet::column::page::{CompressedPage, Page};
use parquet::errors::Result;

/// A page of integers is judged by so many from its middle.
const SAMPLE_WORDS: usize = 1024;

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

/// The columns of a row group share one, with its working memory.
pub(super) struct Compressor {
    codec: Codec,
    /// What is to be compressed next.
    pub page: Vec<u8>,
    room: Vec<u8>,
}

enum Codec {
    Snappy(Box<snap::raw::Encoder>),
    #[cfg(feature = "zstd")]
    Zstd(zstd::bulk::Compressor<'static>),
    None,
}

impl Compressor {
    pub fn new(compression: Compression) -> Result<Self> {
        let codec = match compression {
            Compression::Snappy => Codec::Snappy(Box::new(snap::raw::Encoder::new())),
            #[cfg(feature = "zstd")]
            Compression::Zstd => {
                let level = parquet::basic::ZstdLevel::default().compression_level();
                Codec::Zstd(zstd::bulk::Compressor::new(level)?)
            }
            Compression::None => Codec::None,
        };
        Ok(Self { codec, page: Vec::new(), room: Vec::new() })
    }

    /// As the file's footer has it.
    pub fn name(&self) -> parquet::basic::Compression {
        match self.codec {
            Codec::Snappy(_) => parquet::basic::Compression::SNAPPY,
            #[cfg(feature = "zstd")]
            Codec::Zstd(_) => parquet::basic::Compression::ZSTD(Default::default()),
            Codec::None => parquet::basic::Compression::UNCOMPRESSED,
        }
    }

    /// Takes the [`page`](Self::page), and has `describe` give its compressed bytes a header. It ends with so many
    /// `words`, which are plain 64-bit integers.
    pub fn compress(
        &mut self,
        words: usize,
        describe: impl FnOnce(Bytes) -> Page,
    ) -> Result<StoredPage> {
        let Self { codec, page, room } = self;
        let (levels, words) = page.split_at(page.len() - words * size_of::<u64>());
        let (words, _) = words.as_chunks();
        let needs_search = match codec {
            Codec::Snappy(encoder) if !words.is_empty() => search_pays(encoder, words, room)?,
            _ => true,
        };
        let compressed = match codec {
            Codec::Snappy(_) if !needs_search => {
                snappy_words::compress(levels, words, room);
                Bytes::copy_from_slice(room)
            }
            Codec::Snappy(encoder) => {
                room.resize(room.len().max(snap::raw::max_compress_len(page.len())), 0);
                let len = encoder.compress(page, room).map_err(std::io::Error::from)?;
                Bytes::copy_from_slice(&room[..len])
            }
            #[cfg(feature = "zstd")]
            Codec::Zstd(encoder) => {
                room.resize(room.len().max(zstd::zstd_safe::compress_bound(page.len())), 0);
                let len = encoder.compress_to_buffer(page, &mut room[..])?;
                Bytes::copy_from_slice(&room[..len])
            }
            Codec::None => Bytes::copy_from_slice(page),
        };
        let compressed = CompressedPage::new(describe(compressed), page.len());
        page.clear();
        StoredPage::new(compressed)
    }
}

/// Whether Snappy's own search makes these integers over 3% smaller than [`snappy_words`] does, as it will if values
/// repeat. It takes five times as long.
fn search_pays(
    encoder: &mut snap::raw::Encoder,
    words: &[[u8; 8]],
    room: &mut Vec<u8>,
) -> std::io::Result<bool> {
    let from_middle = &words[words.len().saturating_sub(SAMPLE_WORDS) / 2..];
    let sample = &from_middle[..from_middle.len().min(SAMPLE_WORDS)];
    snappy_words::compress(&[], sample, room);
    Ok(100 * room.len() > 103 * encoder.compress_vec(sample.as_flattened())?.len())
}
