//! Sharing out the rows of several inputs among one or more outputs, in any format.

use super::format::RowFormat;
use crate::decode::check::{self, Checks};
use crate::decode::plan::{Plans, Scope};
use crate::error::unwritten;
use crate::records::batch::{Batch, BatchRecord, Batches, Originals};
use crate::records::shape::Shape;
use crate::{Converter, Error, Summary};
use cobol_layout_runtime::internal::FrameWriter;
use std::io::{self, Read, Write};
use std::sync::Arc;

/// Opens the output of a name.
pub(super) type Open<'a, W> = Box<dyn FnMut(&str) -> io::Result<W> + Send + 'a>;
pub(super) type Rejects<'a> = FrameWriter<Box<dyn Write + Send + 'a>>;

/// How rows are shared out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    None,
    ByType,
}

/// The rows that go to one output.
struct Stream {
    name: String,
    plans: Plans,
    records: Membership,
    /// It is written even if it gets no row.
    is_certain: bool,
}

enum Membership {
    All,
    /// `None` stands for the records that match no rule.
    OfType(Option<u16>),
}

impl Stream {
    fn has(&self, entry: &BatchRecord) -> bool {
        let is_member = match self.records {
            Membership::All => true,
            Membership::OfType(record_type) => entry.record_type == record_type,
        };
        is_member && entry.parent == 0
    }
}

/// What a thread makes of a batch.
#[derive(Default)]
struct Product<Part> {
    /// By stream, with whether it has any rows.
    parts: Vec<(Part, bool)>,
    scratch: Vec<u8>,
}

/// [`Outputs`] of whichever format.
pub(super) trait AnyOutputs<W>: Send {
    /// Converts one input, and adds what it finds to `summary`, even if it fails.
    fn add(
        &mut self,
        converter: &Converter,
        input: &mut (dyn Read + Send),
        rejects: Option<&mut Rejects<'_>>,
        summary: &mut Summary,
    ) -> Result<(), Error>;

    fn finish(self: Box<Self>, converter: &Converter) -> Result<Vec<W>, Error>;
}

pub(super) struct Outputs<'a, F: RowFormat, W: Write + Send> {
    format: F,
    division: Division,
    files: Files<'a, F, W>,
}

struct Files<'a, F: RowFormat, W: Write + Send> {
    open: Open<'a, W>,
    /// `None` until a stream's file is opened.
    by_stream: Vec<Option<F::File<W>>>,
}

impl<'a, F: RowFormat + 'a, W: Write + Send + 'a> Outputs<'a, F, W> {
    pub fn boxed(format: F, division: Division, open: Open<'a, W>) -> Box<dyn AnyOutputs<W> + 'a> {
        Box::new(Self { format, division, files: Files { open, by_stream: Vec::new() } })
    }
}

impl<F: RowFormat, W: Write + Send> Outputs<'_, F, W> {
    /// Makes the streams, and opens the files that are certain.
    fn start(&mut self, converter: &Converter, shape: &Shape) -> Result<Vec<Stream>, Error> {
        let mut streams: Vec<Stream> = Vec::new();
        if self.division == Division::ByType {
            for (record_type, index) in shape.types.iter().zip(0..) {
                let is_nested = shape.roles.iter().any(|role| {
                    role.parent.is_some() && shape.is_within(record_type.item, role.item)
                });
                streams.push(Stream {
                    name: free_name(record_type.name, &streams),
                    plans: Plans::new(
                        converter,
                        shape,
                        Scope::Rows(Some(record_type.item)),
                        F::NEEDS,
                    )?,
                    records: Membership::OfType(Some(index)),
                    is_certain: !is_nested,
                });
            }
        }
        streams.push(Stream {
            name: free_name(shape.catalog.records[0].root().name, &streams),
            plans: Plans::new(converter, shape, Scope::Rows(None), F::NEEDS)?,
            records: match self.division {
                Division::None => Membership::All,
                Division::ByType => Membership::OfType(None),
            },
            is_certain: streams.is_empty(),
        });
        self.files.by_stream.resize_with(streams.len(), || None);
        for index in (0..streams.len()).filter(|&index| streams[index].is_certain) {
            self.files.get(&self.format, &streams, index)?;
        }
        Ok(streams)
    }
}

fn free_name(name: &str, taken: &[Stream]) -> String {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    let mut names = [name.to_owned()].into_iter().chain(numbered);
    names.find(|name| taken.iter().all(|other| other.name != *name)).unwrap_or_default()
}

impl<F: RowFormat, W: Write + Send> Files<'_, F, W> {
    /// Opens a stream's file, unless that has been done.
    fn get(
        &mut self,
        format: &F,
        streams: &[Stream],
        index: usize,
    ) -> Result<&mut F::File<W>, Error> {
        let (slot, stream) = (&mut self.by_stream[index], &streams[index]);
        match slot {
            Some(file) => Ok(file),
            None => {
                let output = (self.open)(&stream.name).map_err(Error::Write)?;
                Ok(slot.insert(format.open(&stream.plans, output, streams.len())?))
            }
        }
    }
}

impl<F: RowFormat, W: Write + Send> AnyOutputs<W> for Outputs<'_, F, W> {
    fn add(
        &mut self,
        converter: &Converter,
        input: &mut (dyn Read + Send),
        mut rejects: Option<&mut Rejects<'_>>,
        summary: &mut Summary,
    ) -> Result<(), Error> {
        let shape = Arc::new(Shape::new(converter)?);
        let streams = self.start(converter, &shape)?;
        // Where records are not printed in file order, the bad ones must be found first.
        let needs_screening = self.division != Division::None || !shape.roles.is_empty();
        let screening = needs_screening.then(|| Checks::new(converter, &shape)).transpose()?;
        let limits =
            F::batch_limits(screening.as_ref().map_or(&streams[0].plans, |checks| &checks.plans));
        let batches = Batches::new(input, converter, &shape, Originals::kept_if(rejects.is_some()));
        let Self { format, files, .. } = self;
        let format = &*format;

        let work = |batch: &mut Batch, product: &mut Product<F::Part>| {
            if let Some(checks) = &screening {
                check::screen(checks, batch, &mut product.scratch);
            }
            product.parts.resize_with(streams.len(), Default::default);
            for ((part, has_rows), stream) in product.parts.iter_mut().zip(&streams) {
                *has_rows = batch.entries.iter().any(|entry| stream.has(entry));
                if *has_rows {
                    format.fill(part, &stream.plans, batch, |entry| stream.has(entry));
                }
            }
        };
        let write = |batch: &mut Batch, product: &mut Product<F::Part>| {
            for (index, (part, has_rows)) in product.parts.iter_mut().enumerate() {
                if *has_rows {
                    F::write(files.get(format, &streams, index)?, part)?;
                }
            }
            if let Some(rejects) = &mut rejects {
                for record in batch.rejects() {
                    rejects.write_whole(record).map_err(unwritten)?;
                }
            }
            Ok(())
        };
        let converter = converter.clone().threads(converter.threads.min(F::MOST_THREADS));
        let (mut found, outcome) =
            converter.process(batches, limits, converter.new_summary(), work, write);
        summary.absorb(&mut found);
        let flushed = files.by_stream.iter_mut().flatten().try_for_each(F::flush);
        outcome.and(flushed)
    }

    fn finish(mut self: Box<Self>, converter: &Converter) -> Result<Vec<W>, Error> {
        if self.files.by_stream.is_empty() {
            self.start(converter, &Shape::new(converter)?)?;
        }
        self.files.by_stream.into_iter().flatten().map(F::finish).collect()
    }
}
