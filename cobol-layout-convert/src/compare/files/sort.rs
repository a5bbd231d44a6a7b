//! A file's records in the order of their keys, in bounded memory.
//!
//! Records are gathered until the memory is full, sorted, and written to a temporary file as a *run*. The runs are then
//! merged. The sort is stable, so the records of one key keep their order.

use super::cursor::{Cursor, Keyed};
use super::keys::Keys;
use crate::Error;
use cobol_layout_runtime::internal::{Fitted, InFile};
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

/// So many runs of one generation are merged into one of the next, which bounds the open files and their buffers.
const MOST_RUNS: usize = 48;
const BUFFER: usize = 128 << 10;

/// It has no name, and only its user can read it. So the system removes it however the process ends.
pub(super) fn temporary_file() -> Result<File, Error> {
    tempfile::tempfile().map_err(unspilled)
}

fn unspilled(error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::Mismatch(format!(
        "cannot use a temporary file in {}: {error}; TMPDIR can name another folder",
        folder.display()
    ))
}

/// An *entry* is this many bytes of lengths and facts, and then a key, a record and its surplus.
const HEAD: usize = 30;

fn write_entry(Keyed { key, number, record, surplus }: Keyed<'_>, entry: &mut Vec<u8>) {
    let InFile { len, is_first, is_last } = record.in_file;
    for part in
        [key.len() as u32, record.bytes.len() as u32, record.kind as u32, len, surplus.len() as u32]
    {
        entry.extend_from_slice(&part.to_le_bytes());
    }
    entry.extend_from_slice(&number.to_le_bytes());
    entry.extend_from_slice(&[is_first.into(), is_last.into()]);
    entry.extend_from_slice(key);
    entry.extend_from_slice(record.bytes);
    entry.extend_from_slice(surplus);
}

#[inline]
fn part(entry: &[u8], position: usize) -> usize {
    entry[4 * position..].first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes) as usize)
}

#[inline]
fn entry_len(entry: &[u8]) -> usize {
    HEAD + part(entry, 0) + part(entry, 1) + part(entry, 4)
}

#[inline]
fn key_of(entry: &[u8]) -> &[u8] {
    &entry[HEAD..][..part(entry, 0)]
}

#[inline]
fn read_entry(entry: &[u8]) -> Keyed<'_> {
    let (key, number) =
        (key_of(entry), entry[20..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)));
    let in_file =
        InFile { len: part(entry, 3) as u32, is_first: entry[28] != 0, is_last: entry[29] != 0 };
    let (bytes, surplus) = entry[HEAD + key.len()..entry_len(entry)].split_at(part(entry, 1));
    Keyed { key, number, record: Fitted { kind: part(entry, 2), bytes, in_file }, surplus }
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

pub(super) fn sorted(
    mut records: impl Cursor,
    keys: &Keys,
    side: usize,
    memory: usize,
) -> Result<Merged, Error> {
    // Each run with its generation, in file order.
    let (mut gathered, mut runs, mut key) =
        (Gathered::default(), Vec::<(u32, Run)>::new(), Vec::new());
    records.advance()?;
    while let Some(record) = records.current() {
        keys.write(side, &record.record, &mut key);
        gathered.order.push((prefix_of(&key), gathered.entries.len()));
        write_entry(Keyed { key: &key, ..record }, &mut gathered.entries);
        if gathered.memory() >= memory {
            runs.push((0, gathered.spill()?));
            while let Some(first) = runs
                .len()
                .checked_sub(MOST_RUNS)
                .filter(|&first| runs[first].0 == runs[runs.len() - 1].0)
            {
                let generation = runs[first].0 + 1;
                let merged = Merged::new(runs.drain(first..).map(|(_, run)| run))?.into_run()?;
                runs.push((generation, merged));
            }
        }
        records.advance()?;
    }
    gathered.sort();
    Merged::new(runs.into_iter().map(|(_, run)| run).chain([Run::Memory(gathered)]))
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

pub(super) struct Merged {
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
}

impl Cursor for Merged {
    fn advance(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.has_started, true)
            && let Some(mut head) = self.heads.peek_mut()
            && !head.advance().map_err(unspilled)?
        {
            PeekMut::pop(head);
        }
        Ok(())
    }

    #[inline]
    fn current(&self) -> Option<Keyed<'_>> {
        self.heads.peek().map(|head| read_entry(&head.entry))
    }
}
