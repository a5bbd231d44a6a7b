//! Fields that a `--field` amendment would mend, though their bytes are no fault.

use super::evidence::{Evidence, Scales};
use super::fields::{is_bcd, is_packed};
use super::trial::{Trial, is_garbled};
use super::{Hint, Inquiry, THOROUGH_FIELDS};
use crate::{Cell, Converter};
use cobol_layout_runtime::internal::{Format, Node};

const MOST_NAMED: usize = 5;

/// The groups of two level 49s, a number and a text, as `NAME OF GROUP` where the name alone is not enough.
fn level_49_pairs(inquiry: &Inquiry<'_>) -> Vec<String> {
    let mut names = Vec::new();
    for record in inquiry.converter.layout.records() {
        let schema = record.schema;
        for (index, node) in schema
            .nodes
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(_, node)| node.has(Node::GROUP) && !node.has(Node::FILLER))
        {
            let Some([length, text]) = schema.nodes.get(index + 1..node.end as usize) else {
                continue;
            };
            if record.details[index + 1].level == 49
                && length.format.fixed_point().is_some()
                && matches!(text.format, Format::Text(_))
            {
                let is_unique =
                    schema.nodes.iter().filter(|other| other.name == node.name).count() == 1;
                names.push(if is_unique {
                    node.name.to_owned()
                } else {
                    format!("{} OF {}", node.name, schema.node(node.parent).name)
                });
            }
        }
    }
    names
}

/// A reading with some amendments, which has nothing against it.
struct Amended {
    fields: Vec<String>,
    converter: Converter,
    evidence: Evidence,
}

impl Amended {
    fn hint(self, inquiry: &Inquiry<'_>, cause: &str) -> Hint {
        let flags: Vec<String> =
            self.fields.iter().map(|field| format!("--field \"{field}\"")).collect();
        let words = format!(
            "{cause}. Try {}: {}",
            flags.join(" "),
            inquiry.attempt(&self.converter).verdict()
        );
        Hint::with_remedy(words, self.fields.into_iter().map(|field| ("field", field)).collect())
    }
}

/// A table unload writes each text at its own length, or leaves old bytes after it.
pub(super) fn varchars(inquiry: &Inquiry<'_>) -> Option<Hint> {
    let pairs = Some(level_49_pairs(inquiry)).filter(|pairs| !pairs.is_empty())?;
    let scales = Scales::new(inquiry.converter, inquiry.sample, THOROUGH_FIELDS);
    let (present, format) = (scales.weigh_present(), inquiry.converter.file_format);
    let amend = |amendment: &str| {
        let fields: Vec<String> = pairs.iter().map(|name| format!("{name}: {amendment}")).collect();
        let options: Vec<(&str, &str)> =
            fields.iter().map(|field| ("field", field.as_str())).collect();
        let converter = inquiry.with_options(inquiry.converter, &options)?;
        let evidence = scales.weigh(converter.layout.catalog(), format, 0)?;
        (evidence.is_clean() && evidence.records > 0).then_some(Amended {
            fields,
            converter,
            evidence,
        })
    };
    let padded = amend("VARCHAR");
    if let Some(unpadded) = amend("VARCHAR UNPADDED")
        && unpadded.evidence.padded_records == 0
        && (present.padded_records > 0 || !present.is_clean())
        && padded.as_ref().is_none_or(|padded| padded.evidence.digest != unpadded.evidence.digest)
    {
        let cause = "the records are as short as their level 49 lengths make them, so what follows each text is \
                     misread";
        return Some(unpadded.hint(inquiry, cause));
    }
    let padded = padded?;
    let has_old_bytes = |cell: &Cell| {
        let Format::Varchar(varchar) = cell.node.format else { return false };
        let used = usize::from(varchar.length_len)
            + varchar.text_bytes(&cell.bytes).map_or(0, <[u8]>::len);
        cell.bytes[used..].iter().any(|byte| *byte != 0 && !varchar.charset.space().contains(byte))
    };
    let cause = "some level 49 texts have more in them than their lengths count";
    inquiry
        .attempt(&padded.converter)
        .cells()
        .any(has_old_bytes)
        .then(|| padded.hint(inquiry, cause))
}

/// Text that mostly has control characters is likely a number, or flags.
pub(super) fn garbled_text(present: &Trial) -> Vec<String> {
    let is_suspect = |cell: &Cell| is_garbled(cell) && matches!(cell.node.format, Format::Text(_));
    let explain = |field: &'static Node| {
        let cells: Vec<&Cell> = present.cells_of(field).collect();
        if 2 * cells.iter().filter(|cell| is_no_text(cell)).count() < cells.len() {
            return None;
        }
        let Node { name, picture, .. } = field;
        let guess = likely_number(field.len, &cells).map_or(String::new(), |clauses| {
            format!(
                "; if it is a number, it could be --field \"{name}: {clauses}\", at a scale that only its program \
                 knows"
            )
        });
        Some(format!(
            "{name} ({picture}) is mostly control characters, which is no text. --field \"{name}: BYTES\" keeps \
             every byte{guess}"
        ))
    };
    present.fields_with(MOST_NAMED, is_suspect).into_iter().filter_map(explain).collect()
}

/// Whether it has control characters, and at least half of it is no letters, digits or spaces.
fn is_no_text(cell: &Cell) -> bool {
    let Ok(crate::Value::Text(text)) = &cell.value else { return false };
    let odd = text.chars().filter(|&character| !character.is_alphanumeric() && character != ' ');
    is_garbled(cell) && 2 * odd.count() >= text.chars().count()
}

/// The clauses of a number of `len` bytes that all the cells could be.
fn likely_number(len: u32, cells: &[&Cell]) -> Option<String> {
    match len {
        ..=16 if cells.iter().all(|cell| is_packed(&cell.bytes)) => {
            Some(format!("PIC S9({}) COMP-3", 2 * len - 1))
        }
        2..=15 if cells.iter().all(|cell| is_bcd(&cell.bytes)) => {
            Some(format!("PIC 9({}) COMP-6", 2 * len))
        }
        ..=8 => Some(format!("PIC X({len}) COMP-X")),
        _ => None,
    }
}

/// Numbers that are invalid, and that `--lenient` reads.
pub(super) fn typed_numbers(inquiry: &Inquiry<'_>, present: &Trial) -> Option<Hint> {
    let is_typed = |cell: &&Cell| {
        cell.value.is_err() && matches!(cell.node.format, Format::Zoned(_) | Format::Edited(_))
    };
    let first = present.cells().find(is_typed)?;
    let lenient =
        inquiry.attempt(&inquiry.with_options(inquiry.converter, &[("lenient", "true")])?);
    lenient.cells().all(|cell| !is_typed(&cell)).then(|| {
        let caveat =
            "But a field that is out of place can look the same: compare some values with figures that you know";
        let words = format!(
            "{} has numbers as other programs type them. Try --lenient: {}. {caveat}",
            first.node.name,
            lenient.verdict()
        );
        Hint::with_remedy(words, vec![("lenient", "true".to_owned())])
    })
}
