//! An item in words and as a Rust type, for documentation and errors.

use cobol_layout_parser::internal::printable;
pub use cobol_layout_parser::internal::rust::{RustNumber, rust_number};
use cobol_layout_runtime::internal::{Node, Number};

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
