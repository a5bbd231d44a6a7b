//! Advice that is sure enough to stop a job. An option that has been given is obeyed, whatever the sample says.

use super::evidence::{Evidence, Scales};
use super::trial::Trial;
use super::{GLANCE_FIELDS, Inquiry, Sample, advice, foreign, look, saved};
use crate::decode::check;
use crate::{Converter, Error, SavedAs};
use cobol_layout_runtime::internal::{Charset, Encoding, Format};

/// Fewer bytes can look like the other family by chance: `éèà` in cp037 is `QTD` in ASCII.
const LEAST_TELLING_BYTES: usize = 4;
/// The same for EBCDIC's letters as UTF-8: `Jo` is one valid character.
const LEAST_UTF8_IN_EBCDIC: usize = 12;

/// Why the file would be misread, with the option that permits it.
pub(crate) fn objection(converter: &Converter, sample: &Sample<'_>) -> Option<String> {
    let is_encoding_open = !converter.is_given("encoding") && !converter.is_given("saved_as");
    look(converter, sample, |inquiry| {
        let glance = Scales::new(inquiry.converter, inquiry.sample, GLANCE_FIELDS).weigh_present();
        let is_encoding_in_doubt = is_encoding_open
            && (has_odd_accents(converter, &glance) || inquiry.may_be_saved_as_utf8());
        if glance.faulty == 0 && !is_encoding_in_doubt {
            return None;
        }
        if glance.faulty > 0
            && let Some(words) = foreign::name(inquiry.sample.bytes)
        {
            return Some(words);
        }

        let family = is_encoding_open.then(|| other_family(inquiry)).flatten();
        let hint = match suspicion(converter, sample, &glance) {
            Suspicion::None if family.is_none() => None,
            Suspicion::Framing if family.is_none() => {
                advice::on_settings(&inquiry.parsing_at_most(0)).into_iter().next()
            }
            _ => advice::on_settings(inquiry).into_iter().next(),
        };
        let is_obeyed = |&option: &&str| match option {
            "encoding" => !is_encoding_open,
            "framing" => converter.is_given("framing") || converter.is_given("length_field"),
            "lrecl" => {
                ["lrecl", "framing", "skip_bytes"].iter().any(|name| converter.is_given(name))
            }
            _ => converter.is_given(option),
        };
        let ruled_out = hint.as_ref().map_or(&[][..], |hint| &hint.ruled_out);
        let (cause, option) = match (family, &hint, ruled_out.first()) {
            (Some(family), Some(hint), _) if hint.has_remedy() => {
                (format!("the text is {family}: {hint}"), "encoding")
            }
            (Some(family), ..) => {
                let [encoding, dialect] =
                    ["encoding", "dialect"].map(|name| converter.spelling().name(name));
                (
                    format!(
                        "the text is {family}. Say so with {encoding}, or name the compiler with {dialect}"
                    ),
                    "encoding",
                )
            }
            (None, Some(hint), Some(&option)) if !ruled_out.iter().any(is_obeyed) => {
                (hint.to_string(), option)
            }
            _ => return None,
        };
        Some(format!(
            "{cause}. To read the file as it is read now, give {} its present value",
            converter.spelling().name(option)
        ))
    })
}

/// Whether text with no faults could still be of [another family](other_family): it has too many accents for any
/// language of Latin letters, or they may be UTF-8's.
fn has_odd_accents(converter: &Converter, glance: &Evidence) -> bool {
    let may_be_utf8 = !converter.layout.catalog().encoding().is_ebcdic() && !glance.rules_out_utf8;
    glance.non_ascii > 0 && (may_be_utf8 || 5 * glance.non_ascii >= glance.characters)
}

/// Which other readings are worth the time. Every file of every job is asked, so most must get none.
enum Suspicion {
    None,
    Framing,
    Anything,
}

fn suspicion(converter: &Converter, sample: &Sample<'_>, glance: &Evidence) -> Suspicion {
    let has_odd_numbers = glance.faulty > glance.faulty_text + glance.invalid;
    // Wrong settings spoil most records, and a few bad ones are for `on_invalid`.
    let is_mostly_invalid = glance.invalid > 0 && 2 * glance.invalid_records >= glance.records;
    let is_long_enough = sample.bytes.len() >= 2 * converter.layout.catalog().shortest();
    if (has_odd_numbers || is_mostly_invalid) && is_long_enough {
        Suspicion::Anything
    } else if glance.faulty_text > 0 && glance.invalid == 0 && !converter.is_given("framing") {
        Suspicion::Framing
    } else {
        Suspicion::None
    }
}

/// ASCII, EBCDIC or UTF-8, if the text is that and is being read as another of them.
fn other_family(inquiry: &Inquiry<'_>) -> Option<&'static str> {
    let encoding = inquiry.converter.layout.catalog().encoding();
    let trial = Trial::new(inquiry.converter, inquiry.sample, GLANCE_FIELDS);
    let is_in_own_page = |format: &Format| match format {
        Format::Text(text) => text.charset == Charset::Page(encoding),
        other => other.space() == Some(&[encoding.space()][..]),
    };
    let texts = || {
        trial.cells().filter(|cell| is_in_own_page(&cell.node.format)).map(|cell| &cell.bytes[..])
    };

    let beyond_ascii = saved::as_utf8(inquiry.sample)
        .map_or(0, |text| text.chars().filter(|own| !own.is_ascii()).count());
    let mut accented = texts().filter(|text| !text.is_ascii()).peekable();
    let is_utf8 = if encoding.is_ebcdic() {
        beyond_ascii >= LEAST_UTF8_IN_EBCDIC
    } else {
        let is_all_text =
            inquiry.converter.layout.catalog().records.iter().all(|schema| schema.is_characters());
        (is_all_text && beyond_ascii > 0)
            || (accented.peek().is_some() && accented.all(|text| str::from_utf8(text).is_ok()))
    };
    if is_utf8 && encoding.is_single_byte() {
        return Some("UTF-8");
    }

    let (mut ascii, mut ebcdic, mut all) = (0, 0, 0);
    for &byte in texts().flatten().filter(|&&byte| byte != 0 && byte != 0xFF) {
        let in_ebcdic = Encoding::Cp037.page().decode(byte).filter(|own| matches!(own, ' '..='~'));
        ascii += usize::from((byte == b' ' || byte.is_ascii_alphanumeric()) && in_ebcdic.is_none());
        ebcdic +=
            usize::from(in_ebcdic.is_some_and(|own| own == ' ' || own.is_ascii_alphanumeric()));
        all += 1;
    }
    let (ours, theirs, name) =
        if encoding.is_ebcdic() { (ebcdic, ascii, "ASCII") } else { (ascii, ebcdic, "EBCDIC") };
    (theirs >= LEAST_TELLING_BYTES && theirs >= 8 * ours && 5 * theirs >= 2 * all).then_some(name)
}

/// The first record of the sample that the job cannot read.
pub(crate) fn first_fault(
    converter: &Converter,
    sample: &Sample<'_>,
) -> Result<Option<cobol_layout_runtime::Error>, Error> {
    let original = converter.saved_from().map(|page| saved::turned_back(sample, page));
    let quiet = Converter {
        file_format: sample.format(converter.file_format),
        saved_as: SavedAs::Original,
        report: None,
        ..converter.clone()
    };
    let summary = check::run(
        &quiet.threads(1).giving("redefines"),
        original.as_deref().unwrap_or(sample.bytes),
        None,
    )?;
    // The sample may end anywhere in its last record.
    let is_real = |record: Option<u64>| {
        sample.is_whole() || record.is_none_or(|record| record < summary.records)
    };
    Ok(summary
        .faults()
        .into_iter()
        .map(|count| count.first.clone())
        .find(|first| is_real(first.record())))
}
