//! What encoding works out once for a record type.

use super::missing::{Defaults, Expected};
use crate::Converter;
use crate::items::FieldSet;
use crate::job::changes::Purpose;
use cobol_layout_parser::internal::Spelling;
use cobol_layout_records::internal::Policy;
use cobol_layout_runtime::internal::Schema;

use std::collections::HashMap;

/// A group's keys.
pub(super) struct Members {
    /// Each member's node and key, in the order that `convert` prints them.
    pub in_order: Vec<(u32, &'static str)>,
    pub positions: HashMap<&'static str, usize>,
    pub expected: Expected,
}

pub(super) struct RecordKeys {
    pub schema: &'static Schema,
    /// By node.
    pub members: Vec<Members>,
    pub expanded: Vec<u8>,
    pub defaults: Defaults,
    pub gives_all_alternatives: bool,
    pub blanks_controls: bool,
    /// The fields that `fill_totals` works out.
    pub totalled: Vec<u32>,
    pub ignored: Ignored,
    pub policy: Policy,
    pub purpose: Purpose,
    pub spelling: Spelling,
}

/// The names that `ignore` gives, in their [`plain`] form.
pub(super) struct Ignored(Vec<String>);

impl Ignored {
    pub fn new(converter: &Converter) -> Self {
        Self(converter.matching.ignored.iter().map(|name| plain(name)).collect())
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        if self.0.is_empty() {
            return None;
        }
        let name = plain(name);
        self.0.iter().position(|ignored| *ignored == name)
    }
}

/// Upper-case words with a `-` between them.
pub(super) fn plain(name: &str) -> String {
    let words =
        name.split(|character: char| !character.is_alphanumeric() && !"#$@".contains(character));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-").to_uppercase()
}

impl RecordKeys {
    pub fn new(
        schema: &'static Schema,
        converter: &Converter,
        defaulted: &FieldSet,
        totalled: &[u32],
    ) -> Self {
        let ignored = Ignored::new(converter);
        let members = |group: u32| {
            let key = |item: u32| schema.node(item).key;
            let is_taken =
                |&item: &u32| !key(item).is_empty() && ignored.position(key(item)).is_none();
            let taken: Vec<u32> = schema.reachable(group).filter(is_taken).collect();
            Members {
                in_order: taken.iter().map(|&item| (item, key(item))).collect(),
                positions: taken
                    .iter()
                    .enumerate()
                    .map(|(position, &item)| (key(item), position))
                    .collect(),
                expected: Expected::new(schema, group),
            }
        };
        Self {
            schema,
            members: (0..schema.root().end).map(members).collect(),
            expanded: schema.new_expanded(),
            defaults: Defaults::new(schema, converter, defaulted, totalled),
            gives_all_alternatives: converter.choice.all_redefines,
            totalled: totalled.to_vec(),
            blanks_controls: converter.form.controls == crate::Controls::Space,
            ignored,
            policy: converter.policy(),
            purpose: converter.purpose,
            spelling: converter.spelling(),
        }
    }
}
