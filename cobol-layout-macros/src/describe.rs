//! An item in words and as a Rust type, for documentation and errors.

use cobol_layout_parser::internal::printable;
use cobol_layout_runtime::internal::{Format, Node, Number};

/// Copybook text as inline code. With no backtick or line end, it cannot become anything else.
pub fn code(text: &str) -> String {
    format!("`{}`", printable(text).replace('`', "'").chars().take(300).collect::<String>())
}

/// The least and greatest values that a store keeps.
pub fn range(node: &Node) -> Option<String> {
    let codec = node.format.fixed_point()?;
    let [least, greatest] = <[i128; 2]>::from(codec.range())
        .map(|units| Number::new(units, codec.digits().scale.into()));
    Some(format!("{least} to {greatest}"))
}

/// `base` is the offset of the type that the item is reached from.
pub fn item(node: &Node, base: u32) -> String {
    let mut text = code(format!("{} {}", node.name, node.picture).trim_end());
    match node.occurs {
        Some(occurs) if occurs.counter.is_some() => {
            text += &format!(", up to {} times", occurs.max)
        }
        Some(occurs) => text += &format!(", {} times", occurs.max),
        None => {}
    }
    text += &format!(": offset {}, length {}", node.offset - base, node.len);
    text + &range(node).map(|range| format!(", range {range}")).unwrap_or_default() + "."
}

pub enum RustNumber {
    Integer(String),
    Decimal(u32),
}

/// What a fixed-point item's getter gives.
pub fn rust_number(node: &Node) -> Option<RustNumber> {
    let digits = match node.format {
        Format::Edited(edited) => edited.readable_digits(),
        format => format.fixed_point()?.digits(),
    };
    if digits.scale != 0 || node.picture_string().contains('V') {
        return Some(RustNumber::Decimal(digits.scale.max(0) as u32));
    }
    let bits = match (node.format, digits.count) {
        (Format::Binary(binary), _) => (8 * binary.size.next_power_of_two()).max(16),
        (_, ..=4) => 16,
        (_, ..=9) => 32,
        (_, ..=18) => 64,
        _ => 128,
    };
    Some(RustNumber::Integer(format!("{}{bits}", if digits.signed { 'i' } else { 'u' })))
}
