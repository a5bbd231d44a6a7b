//! Date patterns, as amendments and IBM i's FORMAT clause write them.

use crate::intern::Intern;

use cobol_layout_runtime::internal::{DateFormat, Epoch, Format, TextFormat};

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

/// The same for `YYYY-MM-DD HH:MM:SS.NNNNNN`. The first `MM` after `HH` is the minutes.
pub(super) fn from_timestamp_amendment(written: &str) -> Result<String, Complaint> {
    const HINT: &str = "after a date's parts it has HH, then perhaps MM, SS and up to six N, as in \
                        YYYY-MM-DD HH:MM:SS.NNN";
    if let Some(other) = written.chars().find(|character| !"CYMDHSNT-./,:_ ".contains(*character)) {
        return Err((format!("a timestamp's pattern has no `{other}`"), HINT));
    }
    let Some((before, after)) = written.split_once("HH") else {
        return Err(("this pattern has no hour; a date alone is amended by DATE".to_owned(), HINT));
    };
    let after = after.replacen("MM", "mm", 1).replacen("SS", "ss", 1).replace('N', "f");
    let pattern = format!("{before}hh{after}").replace("CCYY", "YYYY").replace("DDD", "JJJ");
    let digits = pattern.matches('f').count();
    let skips_a_part =
        (digits > 0 && !pattern.contains('s')) || (pattern.contains('s') && !pattern.contains('m'));
    if pattern.contains(['H', 'S', 'N'])
        || skips_a_part
        || digits > 6
        || !pattern.contains(&"f".repeat(digits))
    {
        return Err(("this pattern does not give one time".to_owned(), HINT));
    }
    Ok(pattern)
}

/// The same for `@Y-%m-%d`, with the first year that IBM i gives a year of two digits.
pub(super) fn from_ibm_i(
    written: &str,
    corrections: crate::options::Corrections,
) -> (String, Option<u16>) {
    let written = written.replace("%D", "%m/%d/%y").replace("%R", "%H:%M");
    let specifiers = [
        ("@Sm", if corrections.has_ibm_i_formats { "ffffff" } else { "fff" }),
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
    Ok(Format::Date(DateFormat::spelt(
        carrier.intern(),
        pattern.as_bytes().to_vec().intern(),
        first_year,
    )))
}

/// A count of days or seconds in an item of this format.
pub(super) fn elapsed(epoch: Epoch, carrier: Format) -> Result<Format, Complaint> {
    if carrier.digits().is_none_or(|digits| digits.scale != 0) {
        return Err(("it is no whole number".to_owned(), "give it a PIC first, as in `PIC 9(5)`"));
    }
    Ok(Format::Date(DateFormat {
        epoch: Some(epoch),
        ..DateFormat::spelt(carrier.intern(), &[], 0)
    }))
}
