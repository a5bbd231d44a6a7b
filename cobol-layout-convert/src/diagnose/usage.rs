//! Fields whose bytes would be valid under another usage.

use super::Inquiry;
use super::trial::Trial;
use crate::{Cell, Layout, Options, Value};
use cobol_layout_runtime::internal::{Format, Node};

const MOST_HINTS: usize = 5;

pub(super) fn explain(inquiry: &Inquiry<'_>, present: &Trial) -> Vec<String> {
    let mut suspects: Vec<&'static Node> = Vec::new();
    for cell in present
        .cells()
        .filter(|cell| cell.value.is_err() && !matches!(cell.node.format, Format::Date(_)))
    {
        if suspects.len() < MOST_HINTS
            && !suspects.iter().any(|&node| std::ptr::eq(node, cell.node))
        {
            suspects.push(cell.node);
        }
    }
    let explain = |node: &'static Node| {
        other_usage(
            inquiry,
            node,
            &present
                .cells()
                .filter(|cell| std::ptr::eq(cell.node, node) && cell.value != Ok(Value::Null))
                .collect::<Vec<_>>(),
        )
    };
    suspects.into_iter().filter_map(explain).collect()
}

fn other_usage(inquiry: &Inquiry<'_>, node: &Node, cells: &[&Cell]) -> Option<String> {
    let (len, bad) = (node.len as usize, cells.iter().filter(|cell| cell.value.is_err()).count());
    let (is_packed, is_mostly_bad) =
        (matches!(node.format, Format::Packed(_)), 2 * bad > cells.len());
    let binary_digits = [(2, 4), (4, 9), (8, 18)]
        .into_iter()
        .find(|&(size, _)| size == len)
        .map_or(0, |(_, digits)| digits);
    // Each is a description, its clauses, and whether a few bad values are evidence enough for it.
    let candidates = [
        ("digits, one to a byte", format!("PIC 9({len})"), false),
        ("a signed number", format!("PIC S9({len})"), !is_packed),
        ("signed packed decimal", format!("PIC S9({}) COMP-3", 2 * len - 1), is_packed),
        ("a number with a leading sign", format!("PIC S9({len}) SIGN LEADING"), !is_packed),
        (
            "a number with a separate sign",
            format!("PIC S9({}) SIGN LEADING SEPARATE", len - 1),
            false,
        ),
        (
            "a number with a separate sign",
            format!("PIC S9({}) SIGN TRAILING SEPARATE", len - 1),
            false,
        ),
        ("binary", format!("PIC S9({binary_digits}) COMP"), false),
        ("packed decimal with no sign", format!("PIC 9({}) COMP-6", 2 * len), false),
        ("text", format!("PIC X({len})"), false),
    ];
    let mut options = Options::default();
    options
        .set("dialect", "gnucobol")
        .ok()?
        .set("binary_size", "2-4-8")
        .ok()?
        .set("encoding", inquiry.converter.layout.catalog().encoding().name())
        .ok()?;
    let fits = |clauses: &str| {
        let format =
            Layout::from_text(&format!("01 X {clauses}."), &options).ok()?.catalog().records[0]
                .node(1)
                .format;
        // Every ASCII digit is two valid packed ones, so 1000 would pass as 31303030.
        let is_text = |cell: &&Cell| cell.bytes.iter().all(|byte| (0x30..0x7F).contains(byte));
        if format == node.format
            || (matches!(format, Format::Packed(_)) && cells.iter().all(is_text))
        {
            return None;
        }
        let is_valid = |cell: &&Cell| match format.read(&cell.bytes) {
            Ok(cobol_layout_runtime::internal::Value::Text(text)) => {
                text.is_valid() && !text.padded_chars().any(char::is_control)
            }
            // Four or eight bytes of text are often a binary number within its picture, too.
            Ok(_) if matches!(format, Format::Binary(_)) => {
                format.validate(&cell.bytes).is_ok()
                    && (len == 2 || matches!(cell.bytes[0], ..0x20 | 0xFF))
            }
            read => read.is_ok(),
        };
        cells.iter().all(is_valid).then_some(())
    };
    let (what, clauses, _) = candidates
        .iter()
        .find(|(_, clauses, takes_few)| (is_mostly_bad || *takes_few) && fits(clauses).is_some())?;
    // The picture's decimal places must not be lost on the way.
    let scale = node.format.fixed_point().map_or(0, |codec| codec.digits().scale);
    let advice = match with_places(clauses, scale) {
        Some(clauses) => format!(
            "--field \"{}: {clauses}\" reads it so, but the copybook may not be the one that the file was written \
             with",
            node.name
        ),
        None => "the copybook may not be the one that the file was written with".to_owned(),
    };
    Some(format!(
        "{} ({}) looks like {what}: every value tried ({}) is valid as {clauses}; {advice}",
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
