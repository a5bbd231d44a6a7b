//! The model: what a record holds, with no bytes in it.

use std::fmt;

/// A group's values, under their names and in the copybook's order.
pub type Members = Vec<(String, Value)>;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Also a date, a timestamp or hex digits. `None` is a null of any type.
    Text(Option<String>),
    Number {
        scaled: i64,
        places: usize,
    },
    Group(Members),
    Table(Vec<Members>),
}

impl Value {
    pub const NULL: Self = Self::Text(None);

    pub fn text(text: &str) -> Self {
        Self::Text(Some(text.to_owned()))
    }
}

/// As JSON, by the rules in the manual.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(None) => write!(f, "null"),
            Self::Text(Some(text)) => {
                write!(f, "\"{}\"", text.replace('"', "\\\"").replace('\n', "\\n"))
            }
            Self::Number { scaled, places: 0 } => write!(f, "{scaled}"),
            Self::Number { scaled, places } => {
                let (sign, one) = (if *scaled < 0 { "-" } else { "" }, 10i64.pow(*places as u32));
                write!(f, "{sign}{}.{:0places$}", scaled.abs() / one, scaled.abs() % one)
            }
            Self::Group(members) => write!(f, "{}", object(members)),
            Self::Table(occurrences) => {
                write!(f, "[{}]", occurrences.iter().map(object).collect::<Vec<_>>().join(","))
            }
        }
    }
}

fn object(members: &Members) -> String {
    let members: Vec<String> =
        members.iter().map(|(name, value)| format!("\"{name}\":{value}")).collect();
    format!("{{{}}}", members.join(","))
}

pub fn json_lines<'a>(records: impl IntoIterator<Item = &'a Members>) -> String {
    records.into_iter().map(|record| object(record) + "\n").collect()
}

/// The items of these names, with the groups and tables around them.
pub fn selected(members: &Members, names: &[String]) -> Members {
    let keep = |(name, value): &(String, Value)| {
        // A member's name is its group's, and then its position.
        let is_member = |named: &String| {
            (0..9).any(|position| named.starts_with(&format!("{name}-{position}")))
        };
        let has_named_member = names.iter().any(is_member);
        let kept = match value {
            _ if names.contains(name) => value.clone(),
            Value::Group(members) if has_named_member => Value::Group(selected(members, names)),
            Value::Table(occurrences) if has_named_member => {
                Value::Table(occurrences.iter().map(|members| selected(members, names)).collect())
            }
            _ => return None,
        };
        Some((name.clone(), kept))
    };
    members.iter().filter_map(keep).collect()
}

/// Adds the name of each elementary item that has a value.
pub fn list_fields(members: &Members, names: &mut Vec<String>) {
    for (name, value) in members {
        match value {
            Value::Group(members) => list_fields(members, names),
            Value::Table(occurrences) => {
                for members in occurrences {
                    list_fields(members, names);
                }
            }
            Value::Text(_) | Value::Number { .. } => names.push(name.clone()),
        }
    }
}
