//! The values of the data page that a column is filling: plain, or as indexes into a dictionary.

use super::bounds::Bounds;
use super::dictionary::Dictionary;
use super::hybrid;
use super::levels::Leaf;
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal128Type, Float64Type, Int32Type, Int64Type, TimestampMicrosecondType,
};
use arrow_array::{ArrowPrimitiveType, GenericByteArray, types::ByteArrayType};
use arrow_schema::{DataType, TimeUnit};
use parquet::basic::{Encoding, Type};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;
use std::borrow::Cow;

/// A byte string of up to this length is copied as one block, which needs no branch on its length.
const BLOCK: usize = 32;

#[derive(Default)]
pub(super) struct Values {
    /// While there is one, the page has `indexes`, and else `plain`.
    pub dictionary: Option<Dictionary>,
    indexes: Vec<u16>,
    plain: Vec<u8>,
    bounds: Option<Bounds>,
}

impl Values {
    /// About as many bytes as the page will have for them.
    pub fn size(&self) -> usize {
        self.plain.len() + size_of_val(&self.indexes[..])
    }

    /// Adds them all, or returns false and adds none if they overflow the dictionary.
    pub fn add(&mut self, leaf: &Leaf<'_>, column: &ColumnDescriptor) -> Result<bool> {
        let (count, bounds) = (self.indexes.len(), self.bounds.clone());
        self.add_by_type(leaf, column)?;
        let has_overflowed = self.dictionary.as_ref().is_some_and(|known| known.has_overflowed);
        if has_overflowed {
            self.indexes.truncate(count);
            self.bounds = bounds;
        }
        Ok(!has_overflowed)
    }

    fn add_by_type(&mut self, leaf: &Leaf<'_>, column: &ColumnDescriptor) -> Result<()> {
        match (leaf.array.data_type(), column.physical_type()) {
            (DataType::Utf8, _) => self.add_bytes(leaf.array.as_string::<i32>(), leaf.positions),
            (DataType::Binary, _) => self.add_bytes(leaf.array.as_binary::<i32>(), leaf.positions),
            (DataType::Int32, Type::INT32) => self.add_int32(&numbers::<Int32Type>(leaf)),
            (DataType::Date32, Type::INT32) => self.add_int32(&numbers::<Date32Type>(leaf)),
            (DataType::Int64, Type::INT64) => self.add_int64(&numbers::<Int64Type>(leaf)),
            (DataType::Timestamp(TimeUnit::Microsecond, _), Type::INT64) => {
                self.add_int64(&numbers::<TimestampMicrosecondType>(leaf));
            }
            (DataType::Float64, Type::DOUBLE) => {
                let floats = numbers::<Float64Type>(leaf);
                Bounds::widen(&mut self.bounds, Bounds::of_floats(&floats));
                self.add_words::<8>(floats.iter().map(|float| float.to_bits()));
            }
            (DataType::Decimal128(..), _) => {
                self.add_decimals(&numbers::<Decimal128Type>(leaf), column);
            }
            (given, stored) => {
                return Err(ParquetError::NYI(format!("storing {given} as {stored}")));
            }
        }
        Ok(())
    }

    fn add_int32(&mut self, values: &[i32]) {
        Bounds::widen(&mut self.bounds, Bounds::of_integers(values));
        self.add_words::<4>(values.iter().map(|&value| value as u64));
    }

    fn add_int64(&mut self, values: &[i64]) {
        Bounds::widen(&mut self.bounds, Bounds::of_integers(values));
        self.add_words::<8>(values.iter().map(|&value| value as u64));
    }

    fn add_decimals(&mut self, values: &[i128], column: &ColumnDescriptor) {
        Bounds::widen(&mut self.bounds, Bounds::of_integers(values));
        let words = values.iter().map(|&value| value as u64);
        match column.physical_type() {
            Type::INT32 => self.add_words::<4>(words),
            Type::INT64 => self.add_words::<8>(words),
            _ => {
                let unused = size_of::<i128>() - column.type_length() as usize;
                for value in values {
                    self.plain.extend_from_slice(&value.to_be_bytes()[unused..]);
                }
            }
        }
    }

    /// Each number is the lowest `LEN` bytes of its word.
    fn add_words<const LEN: usize>(&mut self, words: impl Iterator<Item = u64>) {
        if let Some(dictionary) = &mut self.dictionary {
            return self.indexes.extend(words.map(|word| dictionary.index_of_number(word, LEN)));
        }
        let low_bytes =
            |word: u64| std::array::from_fn::<u8, LEN, _>(|at| (word >> (8 * at)) as u8);
        self.plain.extend(words.flat_map(low_bytes));
    }

    fn add_bytes<T>(&mut self, array: &GenericByteArray<T>, positions: Option<&[u32]>)
    where
        T: ByteArrayType<Offset = i32>,
    {
        let (all, offsets) = (array.value_data(), array.value_offsets());
        let extent = |pair: &[i32]| (pair[0] as usize, (pair[1] - pair[0]) as usize);
        match positions {
            None => self.add_strings(all, offsets.windows(2).map(extent)),
            Some(positions) => {
                self.add_strings(all, positions.iter().map(|&at| extent(&offsets[at as usize..])));
            }
        }
    }

    /// Each string is given by its start in `all` and its length.
    fn add_strings(
        &mut self,
        all: &[u8],
        strings: impl ExactSizeIterator<Item = (usize, usize)> + Clone,
    ) {
        let with_head =
            |(start, len): (usize, usize)| (head(&all[start..], len), &all[start..][..len]);
        if let Some(dictionary) = &mut self.dictionary {
            let values = strings.map(with_head);
            self.indexes.extend(values.map(|(head, bytes)| dictionary.index_of_bytes(head, bytes)));
            return;
        }
        Bounds::widen(&mut self.bounds, Bounds::of_bytes(strings.clone().map(with_head)));
        let mut end = self.plain.len();
        self.plain.resize(end + strings.len() * size_of::<u32>() + all.len() + BLOCK, 0);
        for (start, len) in strings {
            let (length, room) = self.plain[end..].split_at_mut(size_of::<u32>());
            length.copy_from_slice(&(len as u32).to_le_bytes());
            match all[start..].first_chunk::<BLOCK>() {
                Some(block) if len <= BLOCK => room[..BLOCK].copy_from_slice(block),
                _ => room[..len].copy_from_slice(&all[start..][..len]),
            }
            end += size_of::<u32>() + len;
        }
        self.plain.truncate(end);
    }

    /// Moves the values to the end of a `page`. Gives their encoding, and their bounds unless there are none.
    pub fn take(&mut self, page: &mut Vec<u8>) -> (Encoding, Option<Bounds>) {
        let Some(dictionary) = &self.dictionary else {
            page.append(&mut self.plain);
            return (Encoding::PLAIN, self.bounds.take());
        };
        // Numbers have their bounds by now. Strings are compared here, once each.
        let bounds = self.bounds.take().or_else(|| {
            let mut is_used = vec![false; dictionary.len()];
            for &index in &self.indexes {
                is_used[index as usize] = true;
            }
            let used = (0..is_used.len()).filter(|&index| is_used[index]);
            let strings = used.map(|index| dictionary.bytes(index as u16));
            Bounds::of_bytes(strings.map(|bytes| (head(bytes, bytes.len()), bytes)))
        });
        let width = hybrid::width_for(dictionary.len().saturating_sub(1) as u16).max(1);
        page.push(width as u8);
        hybrid::encode(&self.indexes, width, page);
        self.indexes.clear();
        (Encoding::RLE_DICTIONARY, bounds)
    }
}

/// The values that are to be written, side by side.
fn numbers<'a, T: ArrowPrimitiveType>(leaf: &Leaf<'a>) -> Cow<'a, [T::Native]> {
    let all: &[T::Native] = leaf.array.as_primitive::<T>().values();
    match leaf.positions {
        None => Cow::Borrowed(all),
        Some(positions) => positions.iter().map(|&position| all[position as usize]).collect(),
    }
}

/// Up to eight of the first `len` bytes as a big-endian number, filled with zeros.
#[inline]
fn head(bytes: &[u8], len: usize) -> u64 {
    let word = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut word = [0; 8];
        word[..bytes.len()].copy_from_slice(bytes);
        word
    });
    let beyond = u64::MAX.checked_shr(8 * len.min(8) as u32).unwrap_or(0);
    u64::from_be_bytes(word) & !beyond
}
