//! Why a file does not fit its copybook. Each guess is tried on the start of the file, and is
//! offered only if it makes sense of it. Hints name the command's flags.

mod alternatives;
mod encoding;
mod framing;
mod trial;
mod usage;

use crate::{Converter, Layout};
use cobol_layout_runtime::internal::Node;
use trial::Trial;

/// The start of a file.
pub struct Sample<'a> {
    /// As many of its first bytes as could be kept.
    pub bytes: &'a [u8],
    /// Its whole length, if that is known.
    pub file_len: Option<u64>,
}

/// Parses the copybook again, with more options.
type Reload<'a> = &'a dyn Fn(&[(&str, &str)]) -> Option<Layout>;

struct Case<'a> {
    converter: &'a Converter,
    sample: &'a Sample<'a>,
    reload: Reload<'a>,
}

impl Case<'_> {
    fn attempt(&self, converter: &Converter) -> Trial {
        Trial::new(converter, self.sample, trial::THOROUGH_CELLS)
    }

    fn with_options(&self, converter: &Converter, options: &[(&str, &str)]) -> Option<Converter> {
        (self.reload)(options).map(|layout| Converter { layout, ..converter.clone() })
    }
}

/// The likely causes of trouble, including trouble that makes nothing fail. Empty for a sound file.
pub fn diagnose(
    converter: &Converter,
    sample: &Sample<'_>,
    has_failed: bool,
    reload: Reload<'_>,
) -> Vec<String> {
    let converter = &Converter { selection: Vec::new(), all_redefines: false, ..converter.clone() };
    let case = Case { converter, sample, reload };
    let glance = Trial::new(converter, sample, trial::GLANCE_CELLS);
    let present = if has_failed || glance.doubt() > 0.0 { case.attempt(converter) } else { glance };
    let recoded = encoding::other(&case, &present);
    let mut hints = Vec::new();
    let (converter, present) = match &recoded {
        Some((recoded, hint)) => {
            hints.push(hint.clone());
            (recoded, case.attempt(recoded))
        }
        None => (converter, present),
    };
    hints.extend(framing::explain(&case, converter, &present));
    hints.extend(encoding::text_mode(converter, &present));
    if hints.is_empty() {
        hints.extend(
            encoding::wider(&case, &present).or_else(|| alternatives::explain(&case, &present)),
        );
        hints.extend(if hints.is_empty() { usage::explain(&case, &present) } else { Vec::new() });
    }
    hints
}

/// What the options leave out of every record, whatever the file holds.
pub fn notices(converter: &Converter) -> Vec<String> {
    let catalog = converter.layout.catalog();
    let (schema, mut notices) = (catalog.records[0], Vec::new());
    if catalog.cases.is_empty() && catalog.records.len() > 1 {
        notices.push(format!("the copybook has {} records, and all data is read as {}; choose with --record or --when", catalog.records.len(), schema.root().name));
    }
    let is_unruled = catalog.cases.is_empty()
        && !schema.root().has(Node::HOLDS_CASES)
        && !converter.all_redefines;
    let groups = |first: u32| {
        schema
            .alternatives(first)
            .skip(1)
            .map(|item| schema.node(item))
            .filter(|node| node.has(Node::GROUP))
            .map(|node| node.name)
    };
    let sets = (0..schema.root().end)
        .filter(|&index| is_unruled && schema.node(index).first_alternative == Some(index));
    if let Some(first) = sets.max_by_key(|&first| groups(first).count()).filter(|&first| {
        groups(first).count() >= 2 - usize::from(schema.node(first).has(Node::GROUP))
    }) {
        let others = groups(first).take(6).collect::<Vec<_>>().join(", ");
        notices.push(format!("{} is redefined by {others}; only the first is read unless --when chooses, or --redefines all", schema.node(first).name));
    }
    notices
}
