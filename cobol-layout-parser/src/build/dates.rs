//! Date patterns, as amendments and IBM i's FORMAT clause write them.

use crate::intern::Intern;
use cobol_layout_runtime::internal::{DateFormat, Format, TextFormat};

/// Db2's, which is cut to the length of its item.
pub(super) const TIMESTAMP: &str = "YYYY-MM-DD-hh.mm.ss.ffffff";

/// What is wrong, and what to try.
pub(super) type Complaint = (String, &'static str);

/// `DD.MM.YYYY` as the runtime has it.
pub(super) fn from_amendment(written: &str) -> Result<String, Complaint> {
    match written.chars().find(|character| !"CYMD-./, ".contains(*character)) {
        Some(other) => Err((
            format!("a date's pattern has no `{other}`"),
            "it has YYYY, CYY or YY; MM and DD, or DDD; and separators",
        )),
        None => Ok(written.replace("CCYY", "YYYY").replace("DDD", "JJJ")),
    }
}

/// The same for `@Y-%m-%d`, with the first year that IBM i gives a year of two digits.
pub(super) fn from_ibm_i(written: &str, storage_version: u8) -> (String, Option<u16>) {
    let written = written.replace("%D", "%m/%d/%y").replace("%R", "%H:%M");
    let specifiers = [
        ("@Sm", if storage_version < 3 { "fff" } else { "ffffff" }),
        ("@So", "fff"),
        // These two are only in times, which are read as text, so only their lengths count.
        ("%I", "hh"),
        ("@p", "??"),
        ("@Sh", "ff"),
        ("@St", "f"),
        ("@Y", "YYYY"),
        ("%Y", "YYYY"),
        ("@C", "C"),
        ("%y", "YY"),
        ("%m", "MM"),
        ("%d", "DD"),
        ("%j", "JJJ"),
        ("%H", "hh"),
        ("%M", "mm"),
        ("%S", "ss"),
    ];
    let (mut pattern, mut rest) = (String::new(), written.as_str());
    while let Some(first) = rest.chars().next() {
        let found = specifiers
            .iter()
            .find_map(|(specifier, digits)| Some((*digits, rest.strip_prefix(specifier)?)));
        // A letter that is no specifier must not pass for a part.
        pattern.extend(found.is_none().then_some(if first.is_alphabetic() { '?' } else { first }));
        pattern += found.map_or("", |(digits, _)| digits);
        rest = found.map_or(&rest[first.len_utf8()..], |(_, rest)| rest);
    }
    (pattern, (written.contains("%y") && !written.contains("@C")).then_some(1940))
}

/// A date in an item of this format, which has room for so many characters or digits.
pub(super) fn format(
    pattern: &str,
    from: Option<u16>,
    carrier: Format,
    len: u32,
) -> Result<Format, Complaint> {
    let width = |part: char| pattern.matches(part).count();
    let is_whole = |part: &str| {
        width(part.chars().next().unwrap_or_default()) == part.len() && pattern.contains(part)
    };
    let has_day = if width('J') == 0 {
        is_whole("MM") && is_whole("DD")
    } else {
        is_whole("JJJ") && width('M') + width('D') == 0
    };
    let first_year = match (from, width('C')) {
        _ if !has_day
            || pattern.len() > DateFormat::LONGEST_PATTERN
            || !pattern.is_ascii()
            || pattern.contains(['?', '%', '@']) =>
        {
            None
        }
        (None, 0) if is_whole("YYYY") => Some(0),
        (None, 1) if is_whole("YY") => Some(1900),
        (Some(year), 0) if is_whole("YY") => Some(year),
        (None, 0) if is_whole("YY") => {
            return Err((
                "a year of two digits could be in any century".to_owned(),
                "say which hundred years, as in `DATE YYMMDD FROM 1950`",
            ));
        }
        _ => None,
    };
    let first_year = first_year.ok_or((
        "this pattern does not give one day".to_owned(),
        "it needs YYYY, CYY, or YY and FROM; and MM and DD, or DDD",
    ))?;
    let has_separators = pattern.bytes().any(|symbol| !DateFormat::PARTS.contains(&symbol));
    let (carrier, room) = match (carrier, carrier.fixed_point()) {
        (Format::Text(text), _) => (
            Format::Text(TextFormat::plain(text.charset)),
            len as usize / text.charset.space().len(),
        ),
        (_, Some(codec)) if codec.digits().scale == 0 && !has_separators => {
            (carrier, (codec.range().1 + 1).ilog10() as usize)
        }
        _ => {
            return Err((
                "it is neither text nor a whole number that could hold this pattern".to_owned(),
                "only text has separators; give it another PIC first",
            ));
        }
    };
    if room < pattern.len() {
        return Err((
            format!("it has room for {room} characters, and the pattern has {}", pattern.len()),
            "if its digits are packed, give it another PIC first",
        ));
    }
    Ok(Format::Date(DateFormat {
        carrier: carrier.intern(),
        pattern: pattern.as_bytes().to_vec().intern(),
        first_year,
    }))
}
