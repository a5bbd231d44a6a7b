//! Files that hold no plain records, and that another program must open first. Each is known by how it starts.

const UNLOAD: &str = "Have the program that owns it, or its compiler's file utility, copy its \
                      records to a sequential file";

/// What the file is, and what to do.
pub(super) fn name(start: &[u8]) -> Option<String> {
    let has =
        |offset: usize, mark: &[u8]| start.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    let indexed = |kind: &str| {
        Some(format!("this is an indexed file of {kind}, which cannot be read. {UNLOAD}"))
    };
    let archive = |kind: &str| {
        Some(format!("this is {kind}, which cannot be read as it is. Unpack it first"))
    };
    match start {
        // The first control record is called INMR01, in EBCDIC.
        _ if has(2, b"\xC9\xD5\xD4\xD9\xF0\xF1") => Some(
            "this is an XMIT (TSO TRANSMIT) archive. Take the data set out with RECEIVE, and \
             transfer that in binary mode"
                .to_owned(),
        ),
        _ if is_terse(start) => Some(
            "this looks like a TERSE archive. Unpack it with AMATERSE, and transfer the data set in binary mode"
                .to_owned(),
        ),
        [0x30 | 0x33, ..] if has(36, &[0x00, 0x3E]) => micro_focus(start),
        [0x10, 0x12, 0x14, 0x14..=0x19, ..] => indexed("ACUCOBOL (Vision)"),
        _ if has(6, b"RMKF") => indexed("RM/COBOL"),
        _ if has(12, b"\x62\x31\x05\x00") || has(12, b"\x00\x05\x31\x62") => indexed("GnuCOBOL (Berkeley DB)"),
        [0xFE, 0x53, 2, 2, 4, 4, ..] | [b'V', b'B', 2, 2, ..] => {
            Some(format!("this is the index of a C-ISAM or VBISAM file, and has no records. {UNLOAD}"))
        }
        _ if has(0, b"\xFD7zXZ\0") => archive("an xz file"),
        _ if has(0, b"7z\xBC\xAF\x27\x1C") => archive("a 7z archive"),
        _ if has(0, b"Rar!\x1A\x07") => archive("a RAR archive"),
        _ if has(257, b"ustar") => archive("a tar archive"),
        [0x1F, 0x9D, 0x89..=0x90, ..] => archive("a file of UNIX's compress"),
        // The command has taken off one layer already.
        [0x1F, 0x8B, 0x08, ..] | [b'P', b'K', 3, 4, ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => archive("a compressed file"),
        _ if has(0, b"BZh") && has(4, b"1AY&SY") => archive("a compressed file"),
        _ if is_hex_dump(start) => Some(
            "this looks like a file of hex digits, two for each byte. Turn it into bytes first, as `xxd -r -p` does"
                .to_owned(),
        ),
        _ => None,
    }
}

/// Zoned numbers have signs A to F too, but only one to a field. A dump of EBCDIC digits has an F for each.
fn is_hex_dump(start: &[u8]) -> bool {
    let words = || start.split(u8::is_ascii_whitespace);
    let is_hex = |word: &[u8]| word.iter().all(u8::is_ascii_hexdigit);
    let letters = start.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let odd_words = words().rev().skip(1).filter(|word| word.len() % 2 == 1).count();
    start.len() >= 32 && words().all(is_hex) && odd_words == 0 && 4 * letters >= start.len()
}

/// The file header has its organisation at byte 39, and its compression at 41.
fn micro_focus(header: &[u8]) -> Option<String> {
    let kind = match (header[0], *header.get(39)?, *header.get(41)?) {
        (0x33, ..) => {
            "the index of a Micro Focus indexed file, or one that has its index and its data together"
        }
        (_, _, 1..) => "a compressed Micro Focus file",
        (_, 2, _) if !matches!(header.get(43), Some(0 | 3 | 4)) => {
            "a Micro Focus indexed file of another IDXFORMAT than 3 or 4"
        }
        (_, 3, _) => "a Micro Focus relative file of variable length",
        _ => return None,
    };
    Some(format!(
        "this is {kind}, which cannot be read. Copy its records to an uncompressed sequential file with Micro Focus's \
         `rebuild`"
    ))
}

/// A mainframe's header has only a version, a flag for variable records, and a record length in one or two places.
/// That is so little that the rest must look compressed too.
fn is_terse(start: &[u8]) -> bool {
    let has_header = match *start {
        [0x01 | 0x07, 0x89, 0x69, 0xA5, ..] => return true,
        [0x02 | 0x05, 0 | 1, high, low, _, _, _, _, 0, _, long_high, long_low, ..] => {
            let (short, long) = ([high, low], [long_high, long_low]);
            (short == long) != (short == [0, 0] || long == [0, 0])
        }
        _ => false,
    };
    let rest = start.get(12..start.len().min(4096)).unwrap_or_default();
    let repeats = rest.windows(2).filter(|pair| pair[0] == pair[1]).count();
    has_header && 16 * repeats < rest.len()
}
