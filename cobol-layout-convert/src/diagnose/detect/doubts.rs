//! What stands between settings that work and settings that are known to be right.

use crate::Options;
use crate::diagnose::evidence::Scales;
use crate::diagnose::formats::Formats;
use crate::diagnose::search::{self, ENOUGH_RECORDS, Reading};
use crate::diagnose::{Inquiry, THOROUGH_FIELDS, advice};
use cobol_layout_parser::internal::OPTIONS;
use cobol_layout_runtime::internal::Schema;

/// The first record of the sample that cannot be read, or that no rule matches.
pub(super) fn first_fault(inquiry: &Inquiry<'_>) -> Option<String> {
    match crate::diagnose::first_fault(inquiry.converter, inquiry.sample) {
        Ok(fault) => fault.map(|fault| format!("the file still has faults, such as this: {fault}")),
        Err(error) => Some(error.to_string()),
    }
}

/// The doubts that are left when nothing fails and there is no hint. What the user has `given` is not questioned.
pub(super) fn on_sound_reading(inquiry: &Inquiry<'_>, given: &Options) -> Vec<String> {
    let is_given = |option: &str| given.given().any(|(name, _)| name == option);
    let (catalog, format) = (inquiry.converter.layout.catalog(), inquiry.converter.file_format);
    let scales = Scales::new(inquiry.converter, inquiry.sample, THOROUGH_FIELDS);
    let (present, whole) =
        (scales.weigh_present(), scales.with_window(inquiry.sample.bytes.len()).weigh_present());
    let mut doubts = Vec::new();
    if whole.distinct_records < ENOUGH_RECORDS {
        doubts.push(format!(
            "the file is too small to tell, with fewer than {ENOUGH_RECORDS} different records"
        ));
    }
    if whole.faulty > 0 || whole.oversized > 0 {
        doubts.push(
            "some values look wrong: control characters in text, or numbers beyond their pictures"
                .to_owned(),
        );
    }
    if let bytes @ 1.. = whole.ignored + whole.past_alternative {
        doubts.push(format!("{bytes} bytes that may be data lie in no field"));
    }
    if let records @ 1.. = whole.unmatched_records {
        doubts.push(format!("no `when` rule matches {records} of the records tried"));
    }
    doubts.extend(catalog.records.iter().find_map(|schema| uneven_ending(schema)).map(|name| {
        format!("{name} is redefined at another length, and no `when` rule says which a record has")
    }));
    let encoding = catalog.encoding();
    let pages_differ =
        if encoding.is_ebcdic() { whole.has_variant_characters } else { whole.non_ascii > 0 };
    if pages_differ && !is_given("encoding") {
        doubts.push(format!(
            "{} is a guess among code pages: check brackets and accented letters",
            encoding.name()
        ));
    }
    if !is_given("sign") {
        doubts.extend(crate::diagnose::signs::doubt(&inquiry.attempt(inquiry.converter)));
    }
    let has_format = OPTIONS.iter().any(|option| option.is_about_file && is_given(option.name));
    let is_open = |rival: &Reading| {
        (rival.format == format || !has_format)
            && (rival.variant.settings.is_empty() || !is_given("dialect"))
            && !rival.variant.settings.iter().any(|(name, _)| is_given(name))
    };
    let mut rivals = search::rivals(inquiry, scales, &Formats::new(scales), &present);
    rivals.retain(is_open);
    if inquiry.is_cut_short.get() && !is_given("dialect") {
        doubts.push(
            "the copybook is so large that not every dialect and option was tried".to_owned(),
        );
    }
    doubts.extend(advice::on_rivals(format, &rivals));
    doubts
}

/// The first of some alternatives of different lengths that end the record, if no rule chooses among them. Records of
/// the shorter one may then be shorter too, and text would not show it.
fn uneven_ending(schema: &Schema) -> Option<&'static str> {
    let is_uneven = |&first: &u32| {
        let ends = schema.alternatives(first).map(|item| schema.node(item));
        let ends: Vec<usize> = ends.map(|node| (node.offset + node.total_len()) as usize).collect();
        ends.contains(&schema.max_len()) && ends.iter().any(|&end| end < schema.max_len())
    };
    let sets = schema.nodes.iter().filter_map(|node| node.first_alternative);
    sets.filter(|&first| !schema.is_ruled(first))
        .find(is_uneven)
        .map(|first| schema.node(first).name)
}
