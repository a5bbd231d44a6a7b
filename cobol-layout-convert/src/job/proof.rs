//! What a job's control totals came to.

use crate::{Error, Rounding};
use cobol_layout_runtime::internal::Number;
use std::fmt;

/// How one of a job's [expectations](crate::Converter::expect) fared in one file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation {
    /// As it was written.
    pub text: String,
    /// The file's name, if it was given one.
    pub file: String,
    /// Whether it is true.
    pub holds: bool,
    /// The exact value of its left side, if that is known. Under SINCE, the sides are those of the first lot that
    /// fails, or else of the last.
    pub left: Option<String>,
    /// The same for its right side.
    pub right: Option<String>,
    /// The number of the record that has its field.
    pub record: Option<u64>,
    /// Why it could not be worked out.
    pub why: Option<String>,
}

impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` {}", self.text, if self.holds { "holds" } else { "does not hold" })?;
        if let Some(record) = self.record {
            write!(f, " at record {record}")?;
        }
        match (&self.why, &self.left, &self.right) {
            (Some(why), ..) => write!(f, ": {why}"),
            (None, Some(left), Some(right)) => {
                write!(f, ": the left is {left}, and the right is {right}")
            }
            _ => Ok(()),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    pub expectations: Vec<Expectation>,
    pub sums: Sums,
    /// Those of the records that were kept, if a job can leave any out.
    pub sums_kept: Sums,
}

/// Each with its text. `None` for one of more than 38 digits.
pub(crate) type Sums = Vec<(String, Option<Number>)>;

/// Each file of a job has the same sums.
fn absorb_sums(sums: &mut Sums, later: &mut Sums) {
    for (position, (text, sum)) in later.drain(..).enumerate() {
        match sums.get_mut(position) {
            Some((known, total)) if *known == text => {
                *total = total.zip(sum).and_then(|(total, sum)| add_exactly(total, sum))
            }
            _ => sums.push((text, sum)),
        }
    }
}

impl Proof {
    pub fn absorb(&mut self, later: &mut Self) {
        self.expectations.append(&mut later.expectations);
        absorb_sums(&mut self.sums, &mut later.sums);
        absorb_sums(&mut self.sums_kept, &mut later.sums_kept);
    }

    pub fn require_sums(&self) -> Result<(), Error> {
        match self.sums.iter().find(|(_, sum)| sum.is_none()) {
            Some((text, _)) => {
                Err(Error::Totals(format!("the sum of {text} has more than 38 digits")))
            }
            None => Ok(()),
        }
    }

    pub fn require_all(&self) -> Result<(), Error> {
        let failed: Vec<String> =
            self.expectations.iter().filter(|one| !one.holds).map(Expectation::to_string).collect();
        if failed.is_empty() { self.require_sums() } else { Err(Error::Totals(failed.join("\n"))) }
    }
}

pub(crate) fn within_38_digits(units: i128, scale: i32) -> Option<Number> {
    (units.unsigned_abs() < 10u128.pow(38)).then(|| Number::new(units, scale))
}

/// `None` if the sum has more than 38 digits.
pub(crate) fn add_exactly(first: Number, second: Number) -> Option<Number> {
    let scale = first.scale.max(second.scale).max(0);
    let units = |number: Number| number.scaled_at(scale, Rounding::Prohibited).ok();
    within_38_digits(units(first)?.checked_add(units(second)?)?, scale)
}
