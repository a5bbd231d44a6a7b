//! Whether readings of the same bytes can all be rewritten at once, so that no rule need choose among them.
//!
//! `DAY PIC X(8)` and a redefinition in digits both want each byte translated. A packed redefinition would want it
//! copied.

use super::field::Way;
use super::steps::{Both, Field, Pair, Step, Treatment, each_field};
use crate::compare::pairing::Pairing;
use cobol_layout_runtime::internal::Node;
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Agreement {
    by_old_byte: HashMap<usize, (Treatment, &'static Node)>,
    /// The old byte that each new one comes from.
    by_new_byte: HashMap<usize, (usize, &'static Node)>,
    /// The first two fields that disagree.
    pub conflict: Option<[&'static Node; 2]>,
}

impl Agreement {
    pub fn add(&mut self, pairing: &Pairing, steps: &[Step]) {
        let tables = |pair: &Pair| {
            let (old, new) = (pairing.old.node(pair.old), pairing.new.node(pair.new));
            (
                Both { old: old.len as usize, new: new.len as usize },
                old.max_count().min(new.max_count()) as usize,
            )
        };
        each_field(steps, Both::default(), &tables, &mut |field, shift| {
            self.add_field(field, field.at.plus(shift, 1))
        });
    }

    fn add_field(&mut self, field: &Field, start: Both) {
        if self.conflict.is_some() {
            return;
        }
        let written = if field.mover.way == Way::Filler {
            field.len.old.min(field.len.new)
        } else {
            field.len.new
        };
        for at in 0..field.len.old.min(written) {
            let treatment = field.treatment(at);
            let (known, other) =
                *self.by_old_byte.entry(start.old + at).or_insert((treatment, field.old));
            if known != treatment {
                self.conflict.get_or_insert([other, field.old]);
            }
        }
        for at in 0..written {
            // Padding comes from nowhere, and would wipe out what another reading stores there.
            let origin = if at < field.len.old { start.old + at } else { usize::MAX };
            let (known, other) =
                *self.by_new_byte.entry(start.new + at).or_insert((origin, field.old));
            if known != origin {
                self.conflict.get_or_insert([other, field.old]);
            }
        }
    }

    pub fn refusal(&self, way_out: &str) -> Option<String> {
        let [one, other] = self.conflict?.map(|node| match node.picture {
            "" => node.name.to_owned(),
            picture => format!("{} ({picture})", node.name),
        });
        Some(format!(
            "{one} and {other} share their bytes, and need different treatment; say which applies with {way_out}"
        ))
    }
}
