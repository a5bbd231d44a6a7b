//! The usual rows of a table, which need no walk over a plan's steps.

use super::{PlannedItem, Plans, Step, UnrolledStep};
use crate::records::batch::BatchRecord;

/// Rows that are only their keys and one run of fields, of a record or of one of its occurrences.
#[derive(Clone, Copy)]
pub(crate) struct PlainRows<'a> {
    pub fields: &'a [PlannedItem],
    kind: usize,
    table: Option<&'a UnrolledStep>,
}

impl<'a> PlainRows<'a> {
    /// `None` unless the plans are for a table whose rows are such.
    pub fn of(plans: &'a Plans) -> Option<Self> {
        let adds_columns =
            !plans.added.is_empty() || !plans.nested.is_empty() || plans.has_errors_column;
        let mut with_steps =
            plans.by_kind.iter().enumerate().filter(|(_, plan)| !plan.steps.is_empty());
        let (kind, plan) = with_steps.next()?;
        if plans.keys.is_empty() || adds_columns || plan.is_dynamic || with_steps.next().is_some() {
            return None;
        }
        match &plan.steps[..] {
            [Step::Run(run)] => Some(Self { fields: &run.fields, kind, table: None }),
            [Step::Unrolled(table), Step::Run(run)] if table.end == plan.steps.len() => {
                Some(Self { fields: &run.fields, kind, table: Some(table) })
            }
            _ => None,
        }
    }

    /// How far a row's fields are from their offsets, or `None` if it needs the plan after all.
    #[inline(always)]
    pub fn displacement(&self, row: &BatchRecord) -> Option<u32> {
        if row.kind != self.kind {
            return None;
        }
        self.table.map_or(Some(0), |table| table.distance_to_own(row))
    }
}
