//! The distinct values of one column chunk, each under the index by which pages refer to it.

use hashbrown::HashTable;

/// An index has 16 bits, and is never this.
const UNSEEN: u16 = u16::MAX;
const MOST_VALUES: usize = UNSEEN as usize;

/// Codes and counts, which have up to four digits, are found without a hash.
const SMALL: u64 = 10_000;

#[derive(Default)]
pub(super) struct Dictionary {
    /// The values in Parquet's plain encoding, which is what the dictionary page holds.
    pub plain: Vec<u8>,
    /// A value has found no room, and the index that it was given means nothing.
    pub has_overflowed: bool,
    /// By index: the value itself if it fits in 64 bits, and else its hash.
    keys: Vec<u64>,
    /// For byte strings, by index: where each lies in `plain`.
    ranges: Vec<(u32, u32)>,
    indexes: HashTable<u16>,
    /// By number, for the small ones: its index.
    of_small: Vec<u16>,
    /// Seeded at random, so that no file can be made to collide. The order of the values does not depend on it.
    hasher: ahash::RandomState,
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The index of a number that is stored in the lowest `len` bytes of `word`.
    #[inline]
    pub fn index_of_number(&mut self, word: u64, len: usize) -> u16 {
        if let Some(&index) = self.of_small.get(word.min(SMALL) as usize)
            && index != UNSEEN
        {
            return index;
        }
        let is_same = |&index: &u16| self.keys[index as usize] == word;
        let index = match self.indexes.find(self.hasher.hash_one(word), is_same) {
            Some(&index) => index,
            None => self.add(word, |plain, _| plain.extend_from_slice(&word.to_le_bytes()[..len])),
        };
        // The list grows only with the dictionary, since a layout can have thousands of columns.
        if word < SMALL.min(32 * self.len() as u64) {
            self.of_small.resize(self.of_small.len().max(word as usize + 1), UNSEEN);
            self.of_small[word as usize] = index;
        }
        index
    }

    /// `head` has the first eight bytes as a big-endian number, with zeros for those that the value lacks.
    #[inline]
    pub fn index_of_bytes(&mut self, head: u64, bytes: &[u8]) -> u16 {
        // A short value and its length are its key. The lowest byte keeps the hashes of longer ones apart from those.
        let is_short = bytes.len() < size_of::<u64>();
        let key =
            if is_short { head | bytes.len() as u64 } else { self.hasher.hash_one(bytes) | 0xFF };
        let is_same = |&index: &u16| {
            self.keys[index as usize] == key && (is_short || self.bytes(index) == bytes)
        };
        if let Some(&index) = self.indexes.find(self.hasher.hash_one(key), is_same) {
            return index;
        }
        self.add(key, |plain, ranges| {
            plain.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
            ranges.push((plain.len() as u32, bytes.len() as u32));
            plain.extend_from_slice(bytes);
        })
    }

    /// The byte string that has this index.
    #[inline]
    pub fn bytes(&self, index: u16) -> &[u8] {
        let (start, len) = self.ranges[index as usize];
        &self.plain[start as usize..][..len as usize]
    }

    #[inline(never)]
    fn add(&mut self, key: u64, store: impl FnOnce(&mut Vec<u8>, &mut Vec<(u32, u32)>)) -> u16 {
        if self.len() == MOST_VALUES {
            self.has_overflowed = true;
            return 0;
        }
        store(&mut self.plain, &mut self.ranges);
        let Self { keys, indexes, hasher, .. } = self;
        let index = keys.len() as u16;
        keys.push(key);
        let hash_of = |&index: &u16| hasher.hash_one(keys[index as usize]);
        indexes.insert_unique(hash_of(&index), index, hash_of);
        index
    }
}
