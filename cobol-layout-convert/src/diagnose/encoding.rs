//! ASCII read as EBCDIC or the reverse, and files that a text-mode transfer has damaged.

use super::Case;
use super::trial::Trial;
use crate::Converter;
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::{Charset, Encoding, Format};

/// How many bytes are letters, digits or spaces in an encoding, and how many of those are spaces or digits.
fn likeness(bytes: &[u8], encoding: Encoding) -> (usize, usize) {
    let characters = bytes
        .iter()
        .filter_map(|&byte| encoding.page().decode(byte))
        .filter(|&character| character.is_ascii_alphanumeric() || character == ' ');
    characters.fold((0, 0), |(all, unlettered), character| {
        (all + 1, unlettered + usize::from(!character.is_ascii_alphabetic()))
    })
}

/// The converter for the other family of encodings, if the text is plainly in that.
pub(super) fn other(case: &Case<'_>, present: &Trial) -> Option<(Converter, String)> {
    let ours = case.converter.layout.catalog().encoding();
    let (theirs, name) =
        if ours.is_ebcdic() { (Encoding::Latin1, "ASCII") } else { (Encoding::Cp037, "EBCDIC") };
    let is_single_byte = |format: &Format| match format {
        Format::Text(text) => text.charset == Charset::Page(ours),
        other => other.space().is_some_and(|space| space.len() == 1),
    };
    // Padding is in our encoding whatever the file's, so it is left out.
    let in_fields = present
        .rows
        .iter()
        .flat_map(|row| row.cells.iter().map(move |cell| (row, cell)))
        .filter(|(_, cell)| is_single_byte(&cell.node.format));
    let from_file = in_fields.flat_map(|(row, cell)| {
        case.sample.bytes.iter().skip(row.offset as usize + cell.offset).take(cell.bytes.len())
    });
    let mut text: Vec<u8> = if present.rows.is_empty() {
        case.sample.bytes.iter().take(4096).copied().collect()
    } else {
        from_file.copied().collect()
    };
    text.retain(|&byte| byte != 0);
    let ((as_ours, our_blanks), (as_theirs, their_blanks)) =
        (likeness(&text, ours), likeness(&text, theirs));
    // Letters of other scripts look like the other family's letters, but bring no spaces or digits.
    let is_other_script = (ours == Encoding::Utf8 && str::from_utf8(&text).is_ok())
        || (ours.page().is_mixed() && their_blanks == 0);
    if is_other_script
        || as_theirs < 3 * as_ours
        || 5 * as_theirs < 3 * text.len()
        || as_theirs < 3
        || their_blanks < our_blanks
    {
        return None;
    }
    let recoded = case.with_options(case.converter, &[("encoding", theirs.name())])?;
    let share = 100 * as_theirs / text.len();
    let hint = format!(
        "the file looks like {name}, not {}: {share}% of its text is letters, digits and spaces in {name}. Try --encoding {}",
        ours.name(),
        theirs.name()
    );
    Some((recoded, hint))
}

/// Another encoding of the ASCII family, if ours has no character for some of the text.
pub(super) fn wider(case: &Case<'_>, present: &Trial) -> Option<String> {
    let has_bad_text = |trial: &Trial| {
        trial.cells().any(|cell| {
            cell.value.as_ref().is_err_and(|error| error.kind() == ErrorKind::InvalidText)
        })
    };
    let ours = Some(case.converter.layout.catalog().encoding())
        .filter(|ours| !ours.is_ebcdic() && has_bad_text(present))?;
    let fits = |name: &&str| {
        let trial = case
            .with_options(case.converter, &[("encoding", name)])
            .map(|other| case.attempt(&other));
        trial.is_some_and(|trial| trial.is_valid() && trial.doubt() == 0.0)
    };
    let name = ["utf-8", "latin1", "windows-1252"].into_iter().find(fits)?;
    Some(format!(
        "the text goes beyond {}, and all of it that was tried is valid in {name}. Try --encoding {name}",
        ours.name()
    ))
}

/// Translation leaves about one packed value in eight valid but changed, so the combination is
/// worth a warning even if nothing fails.
pub(super) fn text_mode(converter: &Converter, trial: &Trial) -> Option<String> {
    let catalog = converter.layout.catalog();
    let binary = catalog
        .records
        .iter()
        .flat_map(|schema| schema.nodes)
        .find(|node| !node.format.is_characters())?;
    if catalog.encoding().is_ebcdic() || converter.layout.dialect() != "ibm" {
        return converter.format.framing().is_lines().then(|| {
            format!("{} ({}) can hold any byte, line ends too, so lines are no safe framing for this layout", binary.name, binary.picture)
        });
    }
    let untranslate = |&byte: &u8| Encoding::Cp037.page().encode(byte.into()).unwrap_or(byte);
    let bad: Vec<_> = trial
        .cells()
        .filter(|cell| cell.value.is_err() && !cell.node.format.is_characters())
        .collect();
    let restored = bad
        .iter()
        .filter(|cell| {
            cell.node.format.read(&cell.bytes.iter().map(untranslate).collect::<Vec<_>>()).is_ok()
        })
        .count();
    let evidence = match restored {
        0 => "If this file came from a mainframe by a text-mode transfer, those fields are damaged, even where they still read as numbers".to_owned(),
        _ => format!("A text-mode transfer has damaged those fields: {restored} of the {} bad values tried are valid once translated back, and others may be valid but wrong", bad.len()),
    };
    Some(format!(
        "the text is ASCII, but {} ({}) is not text. {evidence}. Transfer it again in binary mode; or, if it was written in ASCII, name its compiler with --dialect",
        binary.name, binary.picture
    ))
}
