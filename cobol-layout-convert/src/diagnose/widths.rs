//! A packed field that is wider in the file than its picture makes it, as when the picture counts bytes.

use super::Inquiry;
use super::fields::is_packed;
use crate::Framing;
use cobol_layout_runtime::internal::{Format, Node};

const LONGEST_PACKED: usize = 16;
const FEWEST_RECORDS: usize = 3;

/// The first field whose other width gives whole records, each with a valid value there.
pub(super) fn explain(inquiry: &Inquiry<'_>) -> Option<String> {
    let (catalog, format) = (inquiry.converter.layout.catalog(), inquiry.converter.file_format);
    let file_len = inquiry.sample.file_len.filter(|_| format == Framing::Fixed.into())?;
    let fits = |node: &Node, width: usize| {
        let stride = format.stride(catalog) + width - node.len as usize;
        let mut records = inquiry.sample.bytes.chunks_exact(stride);
        file_len.is_multiple_of(stride as u64)
            && records.len() >= FEWEST_RECORDS
            && records.all(|record| {
                record
                    .get(node.offset as usize..node.offset as usize + width)
                    .is_some_and(is_packed)
            })
    };
    let mut packed =
        catalog.records[0].nodes.iter().filter(|node| matches!(node.format, Format::Packed(_)));
    packed.find_map(|node| {
        let width = (node.len as usize + 1..=LONGEST_PACKED).find(|&width| fits(node, width))?;
        Some(format!(
            "{} ({}) has {} bytes in the copybook, but seems to have {width} bytes in the file, which hold {} digits. \
             Correct its picture, and keep its decimal places",
            node.name,
            node.picture,
            node.len,
            2 * width - 1
        ))
    })
}
