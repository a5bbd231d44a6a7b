//! Whether a file may be read with these settings at all. Each job asks before it writes anything.
//!
//! `rivals` looks at the copybook, and the advice at the file's start. Both refuse on evidence, and not on a doubt.

mod rivals;

use crate::decode::check;
use crate::diagnose::{self, Sample};
use crate::records::shape::Shape;
use crate::records::vetted::Vetted;
use crate::{Converter, Error, OnInvalid, Rows, Summary};
use std::io::Read;

impl Converter {
    /// Reads every value, and counts what is wrong. Bad framing ends the check as its last fault.
    ///
    /// # Errors
    /// If reading fails, a setting is bad, a sum has more than 38 digits, or the file has no faults and would be
    /// [misread](Error::Misread). An expectation that does not hold is in [`Summary::expectations`].
    pub fn check(&self, input: impl Read + Send) -> Result<Summary, Error> {
        let input = self.read_ahead(input)?;
        let objection =
            self.require_rules().err().or_else(|| self.objection(&input).map(Error::Misread));
        check::run(self, input, objection)
    }

    /// Reads records one by one, as lists of named values.
    ///
    /// # Errors
    /// If the selection is bad, or the file would be [misread](Error::Misread).
    #[doc(hidden)]
    pub fn rows<R: Read>(&self, input: R) -> Result<Rows<R>, Error> {
        // A fault is an error in its own cell.
        Rows::new(self, self.clone().on_invalid(OnInvalid::Null).vet(input)?, check::NEEDS)
    }

    /// For a job that gives values.
    pub(crate) fn vet<R: Read>(&self, input: R) -> Result<Vetted<R>, Error> {
        let input = self.read_ahead(input)?;
        // A file with no record has nothing to misread.
        if !(input.is_whole() && input.start().is_empty()) {
            self.require_rules().inspect_err(|error| self.report_failure(error))?;
        }
        self.judge(input)
    }

    /// Judges a file by its start, for a job that then reads it in splits.
    #[doc(hidden)]
    pub fn vet_start(&self, input: impl Read) -> Result<(), Error> {
        self.vet(input).map(drop)
    }

    /// For a job that has its own way to treat the alternatives of a REDEFINES.
    pub(crate) fn vet_bytes<R: Read>(&self, input: R) -> Result<Vetted<R>, Error> {
        self.judge(self.read_ahead(input)?)
    }

    fn judge<R: Read>(&self, input: Vetted<R>) -> Result<Vetted<R>, Error> {
        let Some(objection) = self.objection(&input) else { return Ok(input) };
        // A fault that would end the job is the more exact thing to tell.
        let fault = match self.on_invalid {
            OnInvalid::Error => diagnose::first_fault(self, &sample(&input)).ok().flatten(),
            OnInvalid::Null | OnInvalid::Skip => None,
        };
        let error = fault.map_or(Error::Misread(objection), Error::Data);
        self.report_failure(&error);
        Err(error)
    }

    /// A split has been judged with the rest of its file.
    fn read_ahead<R: Read>(&self, input: R) -> Result<Vetted<R>, Error> {
        Shape::new(self)?;
        if self.split.is_some() {
            return Ok(Vetted::unseen(input));
        }
        Ok(Vetted::read_ahead(input, Sample::len_for(self.layout.record_len())))
    }

    fn objection(&self, input: &Vetted<impl Read>) -> Option<String> {
        (!input.start().is_empty()).then(|| diagnose::objection(self, &sample(input)))?
    }
}

fn sample(input: &Vetted<impl Read>) -> Sample<'_> {
    Sample {
        bytes: input.start(),
        end: &[],
        file_len: input.is_whole().then_some(input.start().len() as u64),
    }
}
