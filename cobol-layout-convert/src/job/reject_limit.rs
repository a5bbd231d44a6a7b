//! How many records a job may skip. One that skips most of them has the wrong settings, and not some bad records.

use super::summary::counted;
use crate::{Converter, Error, Summary};

/// A split with fewer records says too little about its file.
const LEAST_IN_A_SPLIT: u64 = 100;

/// See [`Converter::max_rejects`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RejectLimit {
    /// So many records.
    Count(u64),
    /// So many in a hundred of the records that the filter keeps.
    Percent(f64),
}

impl Default for RejectLimit {
    fn default() -> Self {
        Self::Percent(50.0)
    }
}

impl RejectLimit {
    /// `12` or `0.5%`. The error is a hint.
    pub(crate) fn parse(text: &str) -> Result<Self, &'static str> {
        let limit = match text.trim().strip_suffix('%') {
            Some(share) => share
                .trim()
                .parse()
                .ok()
                .filter(|share| (0.0..=100.0).contains(share))
                .map(Self::Percent),
            None => text.trim().parse().ok().map(Self::Count),
        };
        limit.ok_or("give a whole number, or a share from 0% to 100%")
    }
}

impl Converter {
    /// Sets how many records [`OnInvalid::Skip`](crate::OnInvalid::Skip) may leave out before the job fails: half of
    /// them unless set.
    #[must_use]
    pub fn max_rejects(self, max_rejects: RejectLimit) -> Self {
        Self { max_rejects, ..self }
    }

    /// `summary` is that of the whole job.
    #[doc(hidden)]
    pub fn require_few_rejects(&self, summary: &Summary) -> Result<(), Error> {
        let (rejected, records) =
            (summary.bad_records, summary.records.saturating_sub(summary.filtered_records));
        let (is_over, limit) = match self.max_rejects {
            RejectLimit::Count(most) => (rejected > most, most.to_string()),
            RejectLimit::Percent(most) => {
                let can_tell = self.split.is_none() || records >= LEAST_IN_A_SPLIT;
                (can_tell && 100.0 * rejected as f64 > most * records as f64, format!("{most}%"))
            }
        };
        if !is_over {
            return Ok(());
        }
        let message = format!(
            "{rejected} of {} were rejected, and {} allows {limit}{}",
            counted(records, "record"),
            self.spelling().name("max_rejects"),
            summary.first_fault()
        );
        Err(Error::TooManyRejects { rejected, message })
    }
}
