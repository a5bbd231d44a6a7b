//! Any input of serde's, held until the layout says what each value is.

use cobol_layout_runtime::internal::{JSON_NUMBER_KEY, Number};
use cobol_layout_runtime::{Error, IntoNumber};
use core::fmt;
use serde::de::{self, DeserializeSeed};
use serde::{Deserialize, Deserializer};
use std::borrow::Cow;
use std::vec::Vec;

/// It borrows what text it can from the input.
pub enum Tree<'a> {
    Null,
    Number(Number),
    Float(f64),
    Text(Cow<'a, str>),
    List(Vec<Self>),
    Map(Vec<(Cow<'a, str>, Self)>),
}

impl<'de> Deserialize<'de> for Tree<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut tree = Self::Null;
        Slot(&mut tree).deserialize(deserializer).map(|()| tree)
    }
}

/// Where a value is to go. Returning it would copy it at each of serde's steps, which costs as much as parsing it.
struct Slot<'a, T>(&'a mut T);

impl<'de> DeserializeSeed<'de> for Slot<'_, Tree<'de>> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! leaves {
    ($($method:ident($($value:ident: $type:ty)?) => $tree:expr;)*) => {$(
        #[inline]
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<(), E> {
            // It held null, which needs no drop.
            core::mem::forget(core::mem::replace(self.0, $tree));
            Ok(())
        }
    )*};
}

impl<'de> de::Visitor<'de> for Slot<'_, Tree<'de>> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map, a list, a string, a number or null")
    }

    leaves! {
        visit_unit() => Tree::Null;
        visit_none() => Tree::Null;
        visit_i64(whole: i64) => Tree::Number(whole.into_number());
        visit_u64(whole: u64) => Tree::Number(whole.into_number());
        visit_i128(whole: i128) => Tree::Number(whole.into_number());
        visit_u128(whole: u128) => Tree::Number(whole.into_number());
        visit_f64(float: f64) => Tree::Float(float);
        visit_str(text: &str) => Tree::Text(Cow::Owned(text.into()));
        visit_borrowed_str(text: &'de str) => Tree::Text(text.into());
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let mut elements = Vec::new();
        while list.next_element_seed(Slot(pushed(&mut elements, Tree::Null)))?.is_some() {}
        elements.pop();
        *self.0 = Tree::List(elements);
        Ok(())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut entries = Vec::with_capacity(8);
        loop {
            let (key, value) = pushed(&mut entries, (Cow::Borrowed(""), Tree::Null));
            if map.next_key_seed(Slot(key))?.is_none() {
                break;
            }
            map.next_value_seed(Slot(value))?;
        }
        entries.pop();
        *self.0 = match &entries[..] {
            [(key, Tree::Text(digits))] if key == JSON_NUMBER_KEY => Tree::Number(
                Number::parse(digits.as_bytes())
                    .map_err(|fault| de::Error::custom(Error::new(fault)))?,
            ),
            _ => Tree::Map(entries),
        };
        Ok(())
    }
}

#[inline(always)]
fn pushed<T>(all: &mut Vec<T>, new: T) -> &mut T {
    let last = all.len();
    all.push(new);
    &mut all[last]
}

impl<'de> DeserializeSeed<'de> for Slot<'_, Cow<'de, str>> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<'de> de::Visitor<'de> for Slot<'_, Cow<'de, str>> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key that is a string")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<(), E> {
        *self.0 = Cow::Owned(key.into());
        Ok(())
    }

    #[inline]
    fn visit_borrowed_str<E: de::Error>(self, key: &'de str) -> Result<(), E> {
        *self.0 = key.into();
        Ok(())
    }
}
