//! READ and WRITE.

use crate::record::{Group, Names, SendsIn, Takes, category};
use cobol_layout_records::{Reader, Record, RecordOf, Writer};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Overlay};
use std::io::{Read, Write};

/// READ and WRITE, for every record and storage. A file is a reader or a writer of its 01's type.
pub trait FileStatements: Overlay {
    /// `READ`: moves the file's next record to an item. Gives false `AT END`.
    ///
    /// # Errors
    /// If the record cannot be read, or is in another code page and not all characters.
    fn read<N, T>(&mut self, record: N, file: &mut Reader<impl Read, T>) -> Result<bool, Error>
    where
        N: Names<Self, Kind: Takes<category::Other>>,
        T: Overlay + for<'a> Record<View<'a> = &'a T> + ?Sized + 'static,
    {
        let Some(read) = file.next_record()? else { return Ok(false) };
        self.assign(record, read).map(|()| true)
    }

    /// `READ .. INTO`: moves it to the file's own `record`, and to a second item.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    fn read_into<N, M, T>(
        &mut self,
        record: N,
        into: M,
        file: &mut Reader<impl Read, T>,
    ) -> Result<bool, Error>
    where
        N: Names<Self, Kind: Takes<category::Other>>,
        M: Names<Self, Kind: Takes<category::Other>>,
        T: Overlay + for<'a> Record<View<'a> = &'a T> + ?Sized + 'static,
    {
        let Some(read) = file.next_record()? else { return Ok(false) };
        self.assign(record, read)?;
        self.assign(into, read).map(|()| true)
    }

    /// `WRITE`: an item's bytes, as one record of the file.
    ///
    /// # Errors
    /// If the item does not have the length and the encoding of the file's record, or writing fails.
    fn write<N, T>(&self, record: N, file: &mut Writer<impl Write, T>) -> Result<(), Error>
    where
        N: Names<Self>,
        T: Overlay + Record + RecordOf<T> + ?Sized,
    {
        let (node, bytes) = match record.plain(self) {
            Some(plain) => (plain.node, plain.bytes(Self::backing(self))),
            None => record
                .locate(self)
                .map(|found| (found.item.node(), &Self::backing(self)[found.range()]))?,
        };
        if T::SCHEMA.encoding != Self::SCHEMA.encoding {
            return Err(node.error(Fault::OtherEncoding, &[]));
        }
        let len = T::SCHEMA.checked_len(bytes)?;
        if len < bytes.len() {
            return Err(node.wrong_length(len, bytes.len()));
        }
        file.write(T::wrap(bytes))
    }

    /// `WRITE .. FROM`: a MOVE to the file's own `record`, and then a WRITE.
    ///
    /// # Errors
    /// As for [`assign`](Group::assign) and [`write`](Self::write).
    fn write_from<N, V, T>(
        &mut self,
        record: N,
        from: V,
        file: &mut Writer<impl Write, T>,
    ) -> Result<(), Error>
    where
        N: Names<Self, Kind: Takes<V::Category>>,
        V: SendsIn<Self>,
        T: Overlay + Record + RecordOf<T> + ?Sized,
    {
        self.assign(record, from)?;
        FileStatements::write(self, record, file)
    }
}

impl<G: Overlay + ?Sized> FileStatements for G {}
