//! Cutting a file into ranges that can be read apart.

use crate::records::shape::{self, Shape};
use crate::{Converter, Error, Split};
use cobol_layout_records::internal::{FrameReader, Stream};
use cobol_layout_runtime::internal::asks;
use std::io::{Read, Seek, SeekFrom};

impl Converter {
    /// Cuts a file into ranges of whole records, each of about `size` bytes. Under [`carry`](Self::carry) and
    /// [`nest`](Self::nest), each starts at a root record.
    ///
    /// # Errors
    /// If reading fails, the framing is bad, or the file would be [misread](Error::Misread).
    pub fn splits(&self, mut file: impl Read + Seek, size: u64) -> Result<Vec<Split>, Error> {
        let start = file.stream_position().map_err(Error::Read)?;
        self.vet_start(&mut file)?;
        file.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
        self.splits_of_vetted(file, size)
    }

    /// The same, after [`vet_start`](Self::vet_start). It reads nothing of a file of fixed records.
    #[doc(hidden)]
    pub fn splits_of_vetted(&self, file: impl Read + Seek, size: u64) -> Result<Vec<Split>, Error> {
        if self.saved_from().is_some() {
            let message = "a file that was saved as UTF-8 cannot be split; `rewrite` turns it back once and for all";
            return Err(Error::Setting(message.to_owned()));
        }

        let (shape, mut frames) = (
            Shape::new(self)?,
            FrameReader::new(Stream::new(file), self.layout.catalog(), self.file_format),
        );
        if shape.asks() & asks::LAST != 0 {
            frames.look_ahead();
        }
        let mut can_start = shape.has_hierarchy().then(|| shape::split_starts(shape));
        Ok(frames.splits(size, can_start.as_mut().map(|can_start| can_start as _))?)
    }

    /// A converter and an input for one of a file's [`splits`](Self::splits). Errors still give
    /// record numbers and offsets in the whole file.
    ///
    /// # Errors
    /// If seeking or reading fails.
    pub fn split<R: Read + Seek>(
        &self,
        file: R,
        split: Split,
    ) -> Result<(Self, impl Read + use<R>), Error> {
        let (split, input) =
            split.open(file, self.layout.catalog(), self.file_format).map_err(Error::Read)?;
        Ok((Self { split: Some(split), ..self.clone() }, input))
    }
}
