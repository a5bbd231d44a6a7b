//! Converting rejects that have been mended, under the numbers that they had at first.

use super::flat::{self, RowReader, TableInput};
use super::refusal::{Refusal, RowResult};
use super::table::Cells;
use crate::job::parts::Renumbering;
use crate::job::summary::counted;
use crate::records::saved_as::Restored;
use crate::sort::{push_entry, take, temporary_file, unspilled};
use crate::{Converter, Error, Export};
use cobol_layout_records::internal::{FrameReader, Stream};
use cobol_layout_runtime::internal::Node;
use std::io::{self, Read, Seek, Write};
use std::sync::Arc;

/// Where each reject came from, as its [reasons](Export::reasons) tell. See [`Export::replay`].
#[derive(Clone, Debug)]
pub struct Replay {
    numbers: Arc<[u64]>,
    /// Each file's name, which is empty if the reasons have none, and how many of the rejects are its own.
    files: Vec<(String, usize)>,
}

struct Reasons;

impl RowReader for Reasons {
    /// Those of `_number` and `_file`.
    type Columns = (usize, Option<usize>);

    fn columns<'a>(
        &self,
        names: impl Iterator<Item = (usize, &'a str)>,
    ) -> RowResult<Self::Columns> {
        let names: Vec<_> = names.collect();
        let find = |wanted: &str| {
            names
                .iter()
                .find(|(_, name)| name.eq_ignore_ascii_case(wanted))
                .map(|(column, _)| *column)
        };
        Ok((
            find("_number").ok_or_else(|| Refusal::new("there is no column _number"))?,
            find("_file"),
        ))
    }

    fn fields(&self, _: &Self::Columns) -> Vec<(usize, &'static Node)> {
        Vec::new()
    }

    fn read(
        &self,
        &(number, file): &Self::Columns,
        cells: &impl Cells,
        row: usize,
        _: u64,
        entries: &mut Vec<u8>,
    ) -> RowResult {
        let number = flat::count(cells, ("_number", number), row)?;
        push_entry(entries, &number.to_be_bytes(), |content| {
            content.extend_from_slice(flat::file_name(cells, file, row).as_bytes())
        });
        Ok(())
    }
}

impl Replay {
    /// Reads a file of reasons. Its files must be in their first order, and its rows can be in any.
    ///
    /// # Errors
    /// If it cannot be read, or a row has no `_number`.
    pub fn read(converter: &Converter, reasons: TableInput<'_>) -> Result<Self, Error> {
        let (mut names, mut places) = (Vec::<String>::new(), Vec::new());
        let mut add = |mut number: &[u8], name: &[u8]| {
            let file =
                names.iter().rposition(|known| known.as_bytes() == name).unwrap_or_else(|| {
                    names.push(String::from_utf8_lossy(name).into_owned());
                    names.len() - 1
                });
            places.push((file, u64::from_be_bytes(take(&mut number))));
            Ok(())
        };
        reasons
            .read(converter, &Reasons, &mut add)
            .map_err(|error| Error::Mismatch(format!("in the reasons: {error}")))?;
        places.sort_unstable();
        places.dedup();
        let counts = places.chunk_by(|one, other| one.0 == other.0).map(<[_]>::len);
        Ok(Self {
            files: names.into_iter().zip(counts).collect(),
            numbers: places.iter().map(|place| place.1).collect(),
        })
    }

    /// Whether the reasons name the rejects' files, so that the rows need [`Extra::File`](crate::Extra::File) in their
    /// keys.
    pub fn names_files(&self) -> bool {
        self.files.iter().any(|(name, _)| !name.is_empty())
    }
}

impl<'a, W: Write + Send + 'a> Export<'a, W> {
    /// As [`add`](Self::add), for a file of rejects that have been mended. They get their first numbers and files, and
    /// no expectation applies.
    ///
    /// # Errors
    /// Also if the file has more or fewer records than the reasons tell of.
    pub fn replay(
        &mut self,
        replay: &Replay,
        name: &str,
        mut input: impl Read + Send,
    ) -> Result<(), Error> {
        let (mut copy, converter) = (temporary_file()?, self.next_converter());
        io::copy(&mut input, &mut copy).map_err(Error::Read)?;
        copy.rewind().map_err(unspilled)?;
        let restored = Stream::new(Restored::new(&copy, converter.saved_from()));
        let (mut frames, mut count) =
            (FrameReader::new(restored, converter.layout.catalog(), converter.file_format), 0);
        while frames.next_frame()?.is_some() {
            count += 1;
        }
        if count != replay.numbers.len() as u64 {
            return Err(Error::Mismatch(format!(
                "the input has {}, and the reasons are for {}. Keep the rejects in their order, and for one that is \
                 taken out delete its reasons too",
                counted(count, "record"),
                replay.numbers.len()
            )));
        }
        let mut start = 0;
        for (file, count) in &replay.files {
            let mut converter = self.next_converter().without_expectations();
            converter.choice.renumbering = Some(Renumbering {
                numbers: Arc::clone(&replay.numbers),
                read: start..start + count,
            });
            (&copy).rewind().map_err(unspilled)?;
            self.add_with(converter, if file.is_empty() { name } else { file }, &copy)?;
            start += count;
        }
        Ok(())
    }
}
