//! Files that a text-mode transfer has damaged, or could have.

use super::candidates::nodes;
use super::evidence::{Evidence, Scales};
use super::{Hint, Inquiry, Sample, THOROUGH_FIELDS, saved};
use crate::{Converter, FileFormat, Framing, Layout};
use cobol_layout_runtime::internal::{Encoding, Node};

const REMEDY: &str = "Transfer it again in binary mode; \
    or, if it was written in ASCII, name its compiler with --dialect";

fn first_binary_field(layout: &Layout) -> Option<String> {
    let node = nodes(layout).find(|node| !node.format.is_characters())?;
    Some(format!("{} ({})", node.name, node.picture))
}

/// How the sample reads as a mainframe's file that has been translated to ASCII, packed fields and all.
pub(super) fn translated_back(inquiry: &Inquiry<'_>, format: FileFormat) -> Option<Evidence> {
    let layout = &inquiry.converter.layout;
    let has_characters =
        nodes(layout).any(|node| node.format.is_characters() && !node.has(Node::GROUP));
    // Such a transfer keeps no record headers.
    let is_possible =
        format.framing().is_lines() || matches!(format.framing(), Framing::Fixed | Framing::Odo);
    if layout.dialect() != "ibm"
        || !has_characters
        || !is_possible
        || first_binary_field(layout).is_none()
    {
        return None;
    }
    let untranslate = |&byte: &u8| Encoding::Cp037.page().encode(byte.into()).unwrap_or(byte);
    let bytes: Vec<u8> = inquiry.sample.bytes.iter().map(untranslate).collect();
    let sample = Sample { bytes: &bytes, end: &[], file_len: inquiry.sample.file_len };
    let ebcdic = inquiry.reload(&[("encoding", "cp037")])?;
    Scales::new(inquiry.converter, &sample, THOROUGH_FIELDS).weigh(ebcdic.catalog(), format, 0)
}

pub(super) fn damage(layout: &Layout) -> String {
    format!(
        "the text is ASCII, but {} is not text. A text-mode transfer has damaged such fields: the records tried \
         are valid once translated back, and values that still read as numbers may be wrong. {REMEDY}",
        first_binary_field(layout).unwrap_or_default()
    )
}

/// What is unsafe about these options, even if nothing fails. Translation leaves about one packed
/// value in eight valid but changed.
pub(super) fn standing_risk(inquiry: &Inquiry<'_>, converter: &Converter) -> Option<Hint> {
    if inquiry.is_turned_back {
        return nodes(&converter.layout)
            .find(|node| !node.format.is_characters())
            .map(|field| saved::risk(field).into());
    }
    risk_of_text_mode(converter).map(Hint::from)
}

fn risk_of_text_mode(converter: &Converter) -> Option<String> {
    let (layout, field) = (&converter.layout, first_binary_field(&converter.layout)?);
    if !layout.catalog().encoding().is_ebcdic() && layout.dialect() == "ibm" {
        return Some(format!(
            "the text is ASCII, but {field} is not text. If this file came from a mainframe by a text-mode \
             transfer, such fields are damaged, even where they still read as numbers. {REMEDY}"
        ));
    }
    converter.file_format.framing().is_lines().then(|| {
        format!(
            "{field} can hold any byte, line ends too, so lines are no safe framing for this layout"
        )
    })
}
