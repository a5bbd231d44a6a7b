//! JSON's values, from jiter. It gives a number's own text, so every digit is kept.

use crate::import::refusal::Refusal;
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Fault, Number};
use jiter::{Jiter, JiterError, Peek};

/// For a text that is known to be JSON no further than this error.
#[cold]
pub(super) fn invalid(text: &[u8], error: &JiterError) -> Box<Refusal> {
    let before = &text[..error.index.min(text.len())];
    let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
    Refusal::new(format!("invalid JSON at column {column}: {}", error.error_type))
}

pub(super) fn number(text: &[u8]) -> Scalar<'static> {
    Number::parse(text).map_or_else(Scalar::Unusable, Scalar::Number)
}

#[inline]
pub(super) fn scalar<'a>(json: &'a mut Jiter<'_>, start: Peek) -> Result<Scalar<'a>, JiterError> {
    match start {
        Peek::String => json.known_str().map(Scalar::Text),
        Peek::Null => json.known_null().map(|()| Scalar::Null),
        Peek::Object | Peek::Array | Peek::True | Peek::False => {
            // No field takes it, so its line ends here.
            Ok(Scalar::Unusable(Fault::WrongKindOfValue))
        }
        _ => json.known_number_bytes(start).map(number),
    }
}

/// Passes a value, and gives its text.
fn raw<'a>(json: &mut Jiter<'a>, start: Peek) -> Result<&'a [u8], JiterError> {
    let position = json.current_index();
    json.known_skip(start)?;
    Ok(json.slice_to_current(position))
}

/// The keys of an object that is all of `text`, each with its value's text.
pub(super) fn members(text: &[u8]) -> Result<Vec<(String, &[u8])>, Box<Refusal>> {
    let read = || {
        let (mut json, mut members) = (Jiter::new(text), Vec::new());
        let mut next = json.next_object()?.map(str::to_owned);
        while let Some(key) = next {
            let start = json.peek()?;
            members.push((key, raw(&mut json, start)?));
            next = json.next_key()?.map(str::to_owned);
        }
        json.finish().map(|()| members)
    };
    read().map_err(|error| invalid(text, &error))
}

/// The text of each element of an array that is all of `text`.
pub(super) fn elements(text: &[u8]) -> Result<Vec<&[u8]>, Box<Refusal>> {
    let read = || {
        let (mut json, mut elements) = (Jiter::new(text), Vec::new());
        let mut next = json.next_array()?;
        while let Some(start) = next {
            elements.push(raw(&mut json, start)?);
            next = json.array_step()?;
        }
        json.finish().map(|()| elements)
    };
    read().map_err(|error| invalid(text, &error))
}
