//! The names by which users know code pages.

use cobol_layout_runtime::internal::Encoding;

/// The double-byte half of each mixed page has a number of its own.
const DOUBLE_BYTE_HALVES: [(&str, &str); 7] = [
    ("300", "cp930"),
    ("834", "cp933"),
    ("837", "cp935"),
    ("835", "cp937"),
    ("4930", "cp1364"),
    ("4933", "cp1388"),
    ("16684", "cp1390"),
];

/// One spelling for all of a page's names: `IBM-037` and `ebcdic` are both `37`.
fn plain(name: &str) -> String {
    let name = name.to_lowercase().replace(['-', '_', ' '], "");
    let prefixes = ["ibm", "cp", "ccsid", "windows"];
    let bare = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    match bare.trim_start_matches('0') {
        "ebcdic" => "37",
        "iso88591" | "819" => "latin1",
        "usascii" => "ascii",
        "1208" => "utf8",
        "shiftjis" | "sjis" | "31j" | "943" => "932",
        other => other,
    }
    .to_owned()
}

/// The mixed page whose double-byte half has this name.
pub(crate) fn mixed_page_around(half: &str) -> Option<&'static str> {
    DOUBLE_BYTE_HALVES.iter().find(|(number, _)| *number == plain(half)).map(|&(_, mixed)| mixed)
}

pub(crate) fn find_encoding(value: &str) -> Result<Encoding, String> {
    let wanted = plain(value);
    if let Some(&found) = Encoding::ALL.iter().find(|encoding| plain(encoding.name()) == wanted) {
        return Ok(found);
    }
    if let Some(mixed) = mixed_page_around(value) {
        return Err(format!(
            "it has only double-byte characters. Name a mixed page that has it, such as {mixed}, which reads PIC G \
             items in it; or amend one field with ENCODING {value}"
        ));
    }
    Err(match wanted.as_str() {
        "930" | "932" | "933" | "935" | "937" | "939" | "1364" | "1388" | "1390" | "1399" => {
            "double-byte code pages need cobol-layout's `dbcs` feature".to_owned()
        }
        _ => {
            let names: Vec<&str> = Encoding::ALL.iter().map(|encoding| encoding.name()).collect();
            format!("the encodings are {}", names.join(", "))
        }
    })
}
