//! What one field's bytes say for or against the way that they are read.

use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{Binary, Fault, Float, Format, Node, Number, Value};

const DIGIT_BITS: f64 = std::f64::consts::LOG2_10;
const BLANK_BITS: f64 = 4.0;
/// The characters that stand at the same byte in nearly every code page of a family, beside letters and digits.
const INVARIANT: &[u8] = b" +<=>%&*\"'(),_-./:;?";

/// What a character of a text says.
#[derive(Clone, Copy)]
struct Character {
    bits: u8,
    is_control: bool,
    is_variant: bool,
    is_foreign: bool,
}

/// Those of Latin-1, and last any other.
const CHARACTERS: [Character; 257] = {
    let mut all =
        [Character { bits: 11, is_control: false, is_variant: true, is_foreign: false }; 257];
    let mut unit = 0;
    while unit < 256 {
        let byte = unit as u8;
        let is_control = matches!(byte, ..b' ' | 0x7F..0xA0) && byte != b'\t';
        let bits = match byte {
            _ if is_control => 14,
            _ if byte.is_ascii_alphanumeric() || byte == b' ' => 5,
            _ if byte.is_ascii() => 8,
            _ => 11,
        };
        let is_foreign = byte == b'@' || !byte.is_ascii();
        all[unit] =
            Character { bits, is_control, is_variant: !byte.is_ascii_alphanumeric(), is_foreign };
        unit += 1;
    }
    let mut rest = INVARIANT;
    while let [byte, after @ ..] = rest {
        (all[*byte as usize].is_variant, rest) = (false, after);
    }
    all
};

#[derive(Default)]
pub(super) struct Finding {
    pub is_faulty: bool,
    /// It is no value at all, so that a job would stop at it. Other faults are values that only look wrong.
    pub is_invalid: bool,
    pub is_float: bool,
    pub is_oversized: bool,
    pub bits: f64,
    pub digest: u64,
    pub has_variant_characters: bool,
    /// Its characters that are beyond ASCII.
    pub non_ascii: usize,
    /// It has some, and its bytes are not UTF-8.
    pub rules_out_utf8: bool,
    /// It is text with spaces in front, as when a field before it is longer than the copybook says.
    pub is_misaligned: bool,
    /// Whether a VALUE or a level 88 has its value, if it has any that say so.
    pub is_declared: Option<bool>,
    pub data_in_filler: usize,
    pub characters: usize,
    pub foreign_characters: usize,
}

/// Whether each half of each byte is a digit.
pub(super) fn is_bcd(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| byte >> 4 < 10 && byte & 15 < 10)
}

/// The same, but the last half is one of the usual signs.
pub(super) fn is_packed(bytes: &[u8]) -> bool {
    bytes.split_last().is_some_and(|(last, rest)| {
        is_bcd(rest) && last >> 4 < 10 && matches!(last & 15, 0xC | 0xD | 0xF)
    })
}

pub(super) fn mix(digest: u64, value: u64) -> u64 {
    (digest.rotate_left(23) ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(1)
}

/// `as_given` is the same item under the user's own options, which say whether a binary value may
/// exceed its picture. A dialect that allows more is not thereby a better fit.
pub(super) fn judge(node: &Node, as_given: &Node, bytes: &[u8]) -> Finding {
    let raw_bits = 8.0 * bytes.len() as f64;
    let finding = match node.format.read(bytes) {
        // No cheaper than digits, or a reading would gain by putting its numbers over padding.
        Err(Fault::Blank) => Finding { bits: BLANK_BITS + raw_bits / 2.0, ..Finding::default() },
        Err(_) => Finding {
            is_faulty: true,
            is_invalid: true,
            bits: raw_bits + 12.0,
            ..Finding::default()
        },
        Ok(Value::Text(_)) if bytes.iter().all(|&byte| byte == 0xFF) => {
            Finding { bits: BLANK_BITS, digest: 0xFF, ..Finding::default() }
        }
        Ok(Value::Text(characters)) => text(characters),
        Ok(Value::Bytes(bytes)) => Finding {
            bits: raw_bits,
            digest: bytes.iter().fold(0, |digest, &byte| mix(digest, byte.into())),
            ..Finding::default()
        },
        Ok(Value::Date(date)) => {
            Finding { bits: 16.0, digest: date.days_since_1970() as u64, ..Finding::default() }
        }
        Ok(Value::Timestamp(moment)) => Finding {
            bits: 52.0,
            digest: moment.microseconds_since_1970() as u64,
            ..Finding::default()
        },
        Ok(Value::Number(number)) => {
            let finding = match &node.format {
                Format::Binary(codec) => binary(codec, as_given, number),
                Format::Float(codec) => float(*codec, bytes, number),
                format => {
                    let digits = format
                        .fixed_point()
                        .map_or(bytes.len(), |codec| codec.digits().count.into());
                    let unusual = if format.validate(bytes).is_ok() { 0.0 } else { 4.0 };
                    Finding { bits: DIGIT_BITS * digits as f64 + unusual, ..Finding::default() }
                }
            };
            let Number { magnitude, negative, scale } = number.reduced();
            let parts = [magnitude as u64, (magnitude >> 64) as u64, negative.into(), scale as u64];
            Finding { digest: parts.into_iter().fold(1, mix), ..finding }
        }
    };
    let is_declared = is_declared(node, bytes);
    if node.has(Node::FILLER) {
        // Programs fill with zeros as they do with spaces.
        let is_fill = bytes.iter().all(|byte| matches!(byte, b'0' | 0xF0));
        let data_in_filler = if is_fill || is_declared == Some(true) || finding.is_faulty {
            0
        } else {
            finding.characters
        };
        return Finding {
            bits: finding.bits.min(raw_bits),
            is_declared,
            data_in_filler,
            ..Finding::default()
        };
    }
    let is_justified = matches!(node.format, Format::Text(text) if text.justified);
    Finding { is_declared, is_misaligned: finding.is_misaligned && !is_justified, ..finding }
}

/// A VALUE is only where a program starts, so another value says nothing against it. Nor do spaces and zeros, which
/// any field may hold, say anything for it.
fn is_declared(node: &Node, bytes: &[u8]) -> Option<bool> {
    let says_nothing = node.conditions.is_empty() && node.value.is_none();
    if says_nothing || bytes.iter().all(|&byte| matches!(byte, 0 | b' ' | b'0' | 0x40 | 0xF0)) {
        return None;
    }
    if !node.conditions.is_empty() {
        return Some(node.conditions.iter().any(|condition| condition.holds(&node.format, bytes)));
    }
    let (value, mut initial) = (node.value?, bytes.to_vec());
    value.store(&mut initial);
    (initial == bytes).then_some(true)
}

fn text(text: Text<'_>) -> Finding {
    let (mut finding, mut bits) = (Finding::default(), 0);
    let is_valid = text.each_char(|character| {
        let says = CHARACTERS[(character as usize).min(256)];
        bits += usize::from(says.bits);
        finding.is_faulty |= says.is_control;
        finding.has_variant_characters |= says.is_variant;
        finding.non_ascii += usize::from(!character.is_ascii());
        finding.is_misaligned |= finding.characters == 0 && character == ' ';
        finding.characters += 1;
        finding.foreign_characters += usize::from(says.is_foreign);
        finding.digest = mix(finding.digest, character.into());
    });
    if !is_valid {
        // Bytes that are no character cost as much as a control character.
        let surcharge = CHARACTERS[0].bits - CHARACTERS[256].bits;
        bits += usize::from(surcharge) * text.decode().filter(Option::is_none).count();
    }
    Finding {
        bits: BLANK_BITS + bits as f64,
        is_faulty: finding.is_faulty || !is_valid,
        rules_out_utf8: finding.non_ascii > 0 && str::from_utf8(text.as_bytes()).is_err(),
        ..finding
    }
}

/// Most bytes are some binary number, but few are a small one.
fn binary(codec: &Binary, as_given: &Node, number: Number) -> Finding {
    let is_beyond = number.magnitude >= codec.digits.limit();
    let may_exceed = matches!(as_given.format, Format::Binary(given) if given.uses_all_bits);
    Finding {
        is_faulty: is_beyond && !may_exceed,
        is_oversized: is_beyond && may_exceed && as_given.picture_string().contains('9'),
        bits: 3.0 + (number.magnitude as f64 + 1.0).log2() + if is_beyond { 6.0 } else { 0.0 },
        ..Finding::default()
    }
}

/// Bytes of another form give a huge or tiny value, or one of many digits.
fn float(codec: Float, bytes: &[u8], number: Number) -> Finding {
    if number.magnitude == 0 {
        return Finding {
            is_faulty: codec == Float::Hex && bytes[0] & 0x7F != 0,
            bits: BLANK_BITS,
            ..Finding::default()
        };
    }
    let exponent = number.digits() - number.scale;
    let is_unnormalised = codec == Float::Hex && bytes[1] < 0x10;
    Finding {
        is_faulty: is_unnormalised || exponent.abs() > 30,
        is_float: true,
        bits: DIGIT_BITS * f64::from(number.digits()) + f64::from((exponent - 3).abs().min(40)),
        ..Finding::default()
    }
}
