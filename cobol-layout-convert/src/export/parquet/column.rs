//! One column of a row group, cut into pages.

use super::chunk::{Chunk, DataPage, StoredPage};
use super::compression::Compressor;
use super::dictionary::Dictionary;
use super::levels::{Leaf, Levels};
use super::sampling::MOST_DISTINCT;
use super::values::Values;
use parquet::basic::{Encoding, Type};
use parquet::column::page::Page;
use parquet::errors::Result;
use parquet::schema::types::ColumnDescPtr;

/// A reader can pass over a page, so none is much longer than this.
const PAGE_ROWS: usize = 20_000;

/// A dictionary that grows this far beyond what its sample promised is ended.
const GIVE_UP_DISTINCT: usize = MOST_DISTINCT + MOST_DISTINCT / 2;

pub(super) struct ColumnEncoder {
    descriptor: ColumnDescPtr,
    /// A page or a dictionary is ended once it has this many bytes.
    page_size: usize,
    /// The page that is being filled.
    levels: Levels,
    values: Values,
    dictionary_page: Option<StoredPage>,
    pages: Vec<DataPage>,
}

impl ColumnEncoder {
    pub fn new(
        descriptor: ColumnDescPtr,
        page_size: usize,
        dictionary: Option<Dictionary>,
    ) -> Self {
        let mut values = Values::default();
        values.dictionary = dictionary;
        let (levels, pages) = Default::default();
        Self { descriptor, page_size, levels, values, dictionary_page: None, pages }
    }

    /// A leaf has whole rows, so every page starts with one.
    pub fn add(&mut self, leaf: &Leaf<'_>, compressor: &mut Compressor) -> Result<()> {
        let is_full = |dictionary: &Dictionary| {
            dictionary.plain.len() >= self.page_size || dictionary.len() > GIVE_UP_DISTINCT
        };
        if self.values.dictionary.as_ref().is_some_and(is_full)
            || !self.values.add(leaf, &self.descriptor)?
        {
            self.end_dictionary(compressor)?;
            self.values.add(leaf, &self.descriptor)?;
        }
        self.levels.append(leaf.levels);
        let size =
            self.values.size() + self.levels.definitions.len() + self.levels.repetitions.len();
        if size >= self.page_size || self.levels.rows >= PAGE_ROWS {
            self.end_page(compressor)?;
        }
        Ok(())
    }

    pub fn finish(mut self, compressor: &mut Compressor) -> Result<Chunk> {
        self.end_dictionary(compressor)?;
        Chunk::new(self.descriptor, compressor.name(), self.dictionary_page, self.pages)
    }

    /// Ends the page too. Those that follow are plain.
    fn end_dictionary(&mut self, compressor: &mut Compressor) -> Result<()> {
        self.end_page(compressor)?;
        if let Some(mut dictionary) = self.values.dictionary.take() {
            compressor.page.append(&mut dictionary.plain);
            self.dictionary_page = Some(compressor.compress(0, |buf| Page::DictionaryPage {
                buf,
                num_values: dictionary.len() as u32,
                encoding: Encoding::PLAIN,
                is_sorted: false,
            })?);
        }
        Ok(())
    }

    fn end_page(&mut self, compressor: &mut Compressor) -> Result<()> {
        let Levels { repetitions, definitions, rows, slots, values } =
            std::mem::take(&mut self.levels);
        if rows == 0 {
            return Ok(());
        }
        // A column that is in no list has no repetition levels, and no length for them.
        for levels in [repetitions, definitions].iter().filter(|levels| !levels.is_empty()) {
            compressor.page.extend_from_slice(&(levels.len() as u32).to_le_bytes());
            compressor.page.extend_from_slice(levels);
        }
        let (encoding, bounds) = self.values.take(&mut compressor.page);
        let has_words =
            (encoding, self.descriptor.physical_type()) == (Encoding::PLAIN, Type::INT64);
        let page =
            compressor.compress(if has_words { values } else { 0 }, |buf| Page::DataPage {
                buf,
                num_values: slots as u32,
                encoding,
                def_level_encoding: Encoding::RLE,
                rep_level_encoding: Encoding::RLE,
                statistics: None,
            })?;
        self.pages.push(DataPage { page, rows, nulls: slots - values, bounds });
        Ok(())
    }
}
