//! A small JSON document whose keys keep their order, for schemas and reports.
//!
//! serde_json keeps order only under a feature that would change it for every crate in a user's build.

use crate::json_string::quoted;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Json {
    Null,
    Bool(bool),
    Count(u64),
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn array(elements: impl IntoIterator<Item = Self>) -> Self {
        Self::Array(elements.into_iter().collect())
    }

    pub fn object<'a>(members: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Object(members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
    }

    /// This object, with one more member.
    pub fn with(self, key: &str, value: impl Into<Self>) -> Self {
        self.with_members_of(Self::object([(key, value.into())]))
    }

    pub fn with_members_of(mut self, other: Self) -> Self {
        if let (Self::Object(members), Self::Object(more)) = (&mut self, other) {
            members.extend(more);
        }
        self
    }

    /// 0 for a scalar.
    fn depth(&self) -> usize {
        match self {
            Self::Array(elements) => 1 + elements.iter().map(Self::depth).max().unwrap_or(0),
            Self::Object(members) => {
                1 + members.iter().map(|(_, value)| value.depth()).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// What holds only scalars stays on one line.
    fn text(&self, indent: usize) -> String {
        let (open, close, parts): (_, _, Vec<String>) = match self {
            Self::Null => return "null".to_owned(),
            Self::Bool(truth) => return truth.to_string(),
            Self::Count(count) => return count.to_string(),
            Self::Text(text) => return quoted(text),
            Self::Array(elements) => {
                ('[', ']', elements.iter().map(|element| element.text(indent + 2)).collect())
            }
            Self::Object(members) => {
                let member = |(key, value): &(String, Self)| {
                    format!("{}: {}", quoted(key), value.text(indent + 2))
                };
                ('{', '}', members.iter().map(member).collect())
            }
        };
        if self.depth() == 1 {
            return format!("{open}{}{close}", parts.join(", "));
        }
        let (outer, inner) = (" ".repeat(indent), " ".repeat(indent + 2));
        format!("{open}\n{inner}{}\n{outer}{close}", parts.join(&format!(",\n{inner}")))
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(0))
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Json {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<u64> for Json {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl<T: Into<Self>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
