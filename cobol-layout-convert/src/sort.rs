//! Entries in the order of their keys, in bounded memory.
//!
//! They are gathered until the memory is full, sorted, and written to a temporary file as a *run*. The runs are then
//! merged. The sort is stable, so the entries of one key keep their order.

use crate::Error;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

/// So many runs of one generation are merged into one of the next, which bounds the open files and their buffers.
const MOST_RUNS: usize = 48;
const BUFFER: usize = 128 << 10;

/// It has no name, and only its user can read it. So the system removes it however the process ends.
pub(crate) fn temporary_file() -> Result<File, Error> {
    tempfile::tempfile().map_err(unspilled)
}

pub(crate) fn unspilled(error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::Mismatch(format!(
        "cannot use a temporary file in {}: {error}; TMPDIR can name another folder",
        folder.display()
    ))
}

/// An *entry* is the lengths of a key and of a content, and then those two.
const HEAD: usize = 8;

/// Appends an entry, whose content `write` appends.
#[inline]
pub(crate) fn push_entry<T>(
    entries: &mut Vec<u8>,
    key: &[u8],
    write: impl FnOnce(&mut Vec<u8>) -> T,
) -> T {
    let start = entries.len();
    entries.extend_from_slice(&u64::to_le_bytes(key.len() as u64));
    entries.extend_from_slice(key);
    let outcome = write(entries);
    let len = (entries.len() - start - HEAD - key.len()) as u32;
    entries[start + 4..start + HEAD].copy_from_slice(&len.to_le_bytes());
    outcome
}

/// The key and the content of each entry.
pub(crate) fn entries(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let entry = bytes.split_off(..(!bytes.is_empty()).then(|| entry_len(bytes))?)?;
        Some(entry[HEAD..].split_at(part(entry, 0)))
    })
}

/// Takes a number's bytes from the start of a content.
#[inline]
pub(crate) fn take<const N: usize>(content: &mut &[u8]) -> [u8; N] {
    content.split_off(..N).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
}

#[inline]
fn part(entry: &[u8], position: usize) -> usize {
    u32::from_le_bytes(take(&mut &entry[4 * position..])) as usize
}

#[inline]
fn entry_len(entry: &[u8]) -> usize {
    HEAD + part(entry, 0) + part(entry, 1)
}

#[inline]
fn key_of(entry: &[u8]) -> &[u8] {
    &entry[HEAD..][..part(entry, 0)]
}

/// The first bytes of a key, which settle most comparisons.
#[inline]
fn prefix_of(key: &[u8]) -> u128 {
    let (mut bytes, len) = ([0; 16], key.len().min(16));
    bytes[..len].copy_from_slice(&key[..len]);
    u128::from_be_bytes(bytes)
}

#[derive(Default)]
struct Gathered {
    entries: Vec<u8>,
    /// Each entry's prefix and start.
    order: Vec<(u128, usize)>,
}

impl Gathered {
    fn memory(&self) -> usize {
        self.entries.len() + 2 * size_of_val(&self.order[..])
    }

    fn sort(&mut self) {
        let key = |start: usize| key_of(&self.entries[start..]);
        self.order.sort_unstable_by(|one, other| {
            one.0.cmp(&other.0).then_with(|| (key(one.1), one.1).cmp(&(key(other.1), other.1)))
        });
    }

    fn entry(&self, position: usize) -> Option<&[u8]> {
        let rest = &self.entries[self.order.get(position)?.1..];
        Some(&rest[..entry_len(rest)])
    }

    fn spill(&mut self) -> Result<Run, Error> {
        self.sort();
        let mut file = BufWriter::with_capacity(BUFFER, temporary_file()?);
        for entry in (0..).map_while(|position| self.entry(position)) {
            file.write_all(entry).map_err(unspilled)?;
        }
        self.entries.clear();
        self.order.clear();
        Run::of_file(file)
    }
}

enum Run {
    File(File),
    /// The last needs no file.
    Memory(Gathered),
}

impl Run {
    fn of_file(file: BufWriter<File>) -> Result<Self, Error> {
        let mut file = file.into_inner().map_err(|error| unspilled(error.into_error()))?;
        file.rewind().map_err(unspilled)?;
        Ok(Self::File(file))
    }
}

pub(crate) struct Sorter {
    gathered: Gathered,
    /// Each with its generation, in the order of their making.
    runs: Vec<(u32, Run)>,
    memory: usize,
}

impl Sorter {
    pub fn new(memory: usize) -> Self {
        Self { gathered: Gathered::default(), runs: Vec::new(), memory }
    }

    #[inline]
    pub fn push(&mut self, key: &[u8], write: impl FnOnce(&mut Vec<u8>)) -> Result<(), Error> {
        self.gathered.order.push((prefix_of(key), self.gathered.entries.len()));
        push_entry(&mut self.gathered.entries, key, write);
        if self.gathered.memory() >= self.memory { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> Result<(), Error> {
        let runs = &mut self.runs;
        runs.push((0, self.gathered.spill()?));
        while let Some(first) = runs
            .len()
            .checked_sub(MOST_RUNS)
            .filter(|&first| runs[first].0 == runs[runs.len() - 1].0)
        {
            let generation = runs[first].0 + 1;
            let merged = Merged::new(runs.drain(first..).map(|(_, run)| run))?.into_run()?;
            runs.push((generation, merged));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Merged, Error> {
        self.gathered.sort();
        Merged::new(self.runs.into_iter().map(|(_, run)| run).chain([Run::Memory(self.gathered)]))
    }
}

/// A run that is being read.
struct Head {
    source: Source,
    prefix: u128,
    entry: Vec<u8>,
    /// Of the run, in file order.
    position: usize,
}

enum Source {
    File(BufReader<File>),
    /// With the position of the next entry.
    Memory(Gathered, usize),
}

impl Head {
    /// Returns false at the end of the run.
    fn advance(&mut self) -> io::Result<bool> {
        self.entry.clear();
        match &mut self.source {
            Source::Memory(gathered, next) => {
                let Some(entry) = gathered.entry(*next) else { return Ok(false) };
                self.entry.extend_from_slice(entry);
                *next += 1;
            }
            Source::File(file) => {
                if file.fill_buf()?.is_empty() {
                    return Ok(false);
                }
                self.entry.resize(HEAD, 0);
                file.read_exact(&mut self.entry)?;
                self.entry.resize(entry_len(&self.entry), 0);
                file.read_exact(&mut self.entry[HEAD..])?;
            }
        }
        self.prefix = prefix_of(key_of(&self.entry));
        Ok(true)
    }
}

/// The least key is the greatest head, since that is what a heap gives first.
impl Ord for Head {
    fn cmp(&self, other: &Self) -> Ordering {
        let whole =
            || (key_of(&other.entry), other.position).cmp(&(key_of(&self.entry), self.position));
        other.prefix.cmp(&self.prefix).then_with(whole)
    }
}

impl PartialOrd for Head {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        self.position == other.position
    }
}

impl Eq for Head {}

/// It starts before its first entry.
pub(crate) struct Merged {
    heads: BinaryHeap<Box<Head>>,
    has_started: bool,
}

impl Merged {
    fn new(runs: impl Iterator<Item = Run>) -> Result<Self, Error> {
        let mut heads = BinaryHeap::new();
        for (position, run) in runs.enumerate() {
            let source = match run {
                Run::File(file) => Source::File(BufReader::with_capacity(BUFFER, file)),
                Run::Memory(gathered) => Source::Memory(gathered, 0),
            };
            let mut head = Box::new(Head { source, prefix: 0, entry: Vec::new(), position });
            if head.advance().map_err(unspilled)? {
                heads.push(head);
            }
        }
        Ok(Self { heads, has_started: false })
    }

    fn into_run(mut self) -> Result<Run, Error> {
        let mut file = BufWriter::with_capacity(BUFFER, temporary_file()?);
        self.advance()?;
        while let Some(head) = self.heads.peek() {
            file.write_all(&head.entry).map_err(unspilled)?;
            self.advance()?;
        }
        Run::of_file(file)
    }

    pub fn advance(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.has_started, true)
            && let Some(mut head) = self.heads.peek_mut()
            && !head.advance().map_err(unspilled)?
        {
            PeekMut::pop(head);
        }
        Ok(())
    }

    #[inline]
    pub fn current(&self) -> Option<(&[u8], &[u8])> {
        self.heads.peek().map(|head| head.entry[HEAD..].split_at(part(&head.entry, 0)))
    }
}
