//! Fields whose bytes would be valid under another usage.

use super::Inquiry;
use super::trial::Trial;
use crate::{Cell, Layout, Options, Value};
use cobol_layout_runtime::internal::{Format, Node};

const MOST_HINTS: usize = 5;

pub(super) fn explain(inquiry: &Inquiry<'_>, present: &Trial) -> Vec<String> {
    let is_suspect =
        |cell: &Cell| cell.value.is_err() && !matches!(cell.node.format, Format::Date(_));
    let explain = |field: &'static Node| {
        let filled: Vec<&Cell> =
            present.cells_of(field).filter(|cell| cell.value != Ok(Value::Null)).collect();
        other_usage(inquiry, field, &filled)
    };
    present.fields_with(MOST_HINTS, is_suspect).into_iter().filter_map(explain).collect()
}

/// A usage that a field might really have.
struct Candidate {
    description: &'static str,
    clauses: String,
    /// It differs from the field's own only in its sign, so a few bad values are evidence enough.
    is_near: bool,
}

/// Those of the field's length, the likeliest first.
fn candidates(node: &Node) -> [Candidate; 9] {
    let (len, is_packed) = (node.len, matches!(node.format, Format::Packed(_)));
    let binary_digits = match len {
        2 => 4,
        4 => 9,
        8 => 18,
        // No such picture parses, so the candidate falls away.
        _ => 0,
    };
    let separate = "a number with a separate sign";
    [
        ("digits, one to a byte", format!("PIC 9({len})"), false),
        ("a signed number", format!("PIC S9({len})"), !is_packed),
        ("signed packed decimal", format!("PIC S9({}) COMP-3", 2 * len - 1), is_packed),
        ("a number with a leading sign", format!("PIC S9({len}) SIGN LEADING"), !is_packed),
        (separate, format!("PIC S9({}) SIGN LEADING SEPARATE", len - 1), false),
        (separate, format!("PIC S9({}) SIGN TRAILING SEPARATE", len - 1), false),
        ("binary", format!("PIC S9({binary_digits}) COMP"), false),
        ("packed decimal with no sign", format!("PIC 9({}) COMP-6", 2 * len), false),
        ("text", format!("PIC X({len})"), false),
    ]
    .map(|(description, clauses, is_near)| Candidate { description, clauses, is_near })
}

/// In a dialect that has all the candidates, and the file's code page.
fn format_of(inquiry: &Inquiry<'_>, clauses: &str) -> Option<Format> {
    let (mut options, encoding) =
        (Options::default(), inquiry.converter.layout.catalog().encoding());
    for (name, value) in
        [("dialect", "gnucobol"), ("binary_size", "2-4-8"), ("encoding", encoding.name())]
    {
        options.set(name, value).ok()?;
    }
    let layout = Layout::from_text(&format!("01 X {clauses}."), &options).ok()?;
    Some(layout.catalog().records[0].node(1).format)
}

/// Whether all the cells are valid in this format, and not merely by chance.
fn is_borne_out(format: &Format, cells: &[&Cell]) -> bool {
    // Every ASCII digit is two valid packed ones, so 1000 would pass as 31303030.
    let is_text = |cell: &&Cell| cell.bytes.iter().all(|byte| (0x30..0x7F).contains(byte));
    if matches!(format, Format::Packed(_)) && cells.iter().all(is_text) {
        return false;
    }
    cells.iter().all(|Cell { bytes, .. }| match format.read(bytes) {
        Ok(cobol_layout_runtime::internal::Value::Text(text)) => {
            text.is_valid() && !text.padded_chars().any(char::is_control)
        }
        // Four or eight bytes of text are often a binary number within its picture, too.
        Ok(_) if matches!(format, Format::Binary(_)) => {
            format.validate(bytes).is_ok()
                && (bytes.len() == 2 || matches!(bytes[0], ..0x20 | 0xFF))
        }
        read => read.is_ok(),
    })
}

fn other_usage(inquiry: &Inquiry<'_>, node: &Node, cells: &[&Cell]) -> Option<String> {
    let is_mostly_bad = 2 * cells.iter().filter(|cell| cell.value.is_err()).count() > cells.len();
    let fits = |candidate: &Candidate| {
        format_of(inquiry, &candidate.clauses)
            .is_some_and(|format| format != node.format && is_borne_out(&format, cells))
    };
    let Candidate { description, clauses, .. } = candidates(node)
        .into_iter()
        .filter(|candidate| is_mostly_bad || candidate.is_near)
        .find(fits)?;
    // The picture's decimal places must not be lost on the way.
    let scale = node.format.fixed_point().map_or(0, |codec| codec.digits().scale);
    let advice = match with_places(&clauses, scale) {
        Some(clauses) => format!(
            "--field \"{}: {clauses}\" reads it so, but the copybook may not be the one that the file was written \
             with",
            node.name
        ),
        None => "the copybook may not be the one that the file was written with".to_owned(),
    };
    Some(format!(
        "{} ({}) looks like {description}: every value tried ({}) is valid as {clauses}; {advice}",
        node.name,
        node.picture,
        cells.len()
    ))
}

/// `PIC S9(7) COMP-3` with two places is `PIC S9(5)V9(2) COMP-3`.
fn with_places(clauses: &str, scale: i8) -> Option<String> {
    let (head, rest) = match clauses.split_once("9(") {
        Some(parts) if scale != 0 => parts,
        _ => return Some(clauses.to_owned()),
    };
    let (count, tail) = rest.split_once(')')?;
    match count.parse::<u8>().ok()?.checked_sub(scale.try_into().ok()?)? {
        0 => Some(format!("{head}V9({scale}){tail}")),
        whole => Some(format!("{head}9({whole})V9({scale}){tail}")),
    }
}
