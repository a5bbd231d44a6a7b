//! JSON Schema, in its draft of 2020-12.

use super::columns::{self, Column, Content};
use crate::decode::plan::Plans;
use crate::export::column_type::ColumnType;
use crate::export::streams::Stream;
use crate::json::Object;
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::HashSet;

/// The keywords whose order helps a reader, and then the others.
#[derive(Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Schema {
    #[serde(flatten)]
    keywords: serde_json::Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    properties: Option<Object<&'static str, Schema>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<Box<Schema>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    any_of: Vec<Schema>,
    #[serde(rename = "$defs", skip_serializing_if = "Option::is_none")]
    definitions: Option<Object<String, Schema>>,
}

impl Schema {
    fn with(mut self, keyword: &str, value: impl Into<Value>) -> Self {
        self.keywords.insert(keyword.to_owned(), value.into());
        self
    }

    fn of_type(types: impl Into<Value>) -> Self {
        Self::default().with("type", types)
    }
}

/// Of several tables, each is in `$defs` under its name, and a row of any is valid.
pub(super) fn of(streams: &[Stream]) -> Schema {
    let reference = |stream: &Stream| {
        Schema::default().with("$ref", format!("#/$defs/{}", escaped(&stream.name)))
    };
    let schema = match streams {
        [only] => row(&only.plans).with("title", only.name.as_str()),
        _ => Schema {
            any_of: streams.iter().map(reference).collect(),
            definitions: Some(
                streams.iter().map(|stream| (stream.name.clone(), row(&stream.plans))).collect(),
            ),
            ..Schema::default()
        },
    };
    schema.with("$schema", "https://json-schema.org/draft/2020-12/schema")
}

/// As a part of a URL.
fn escaped(name: &str) -> String {
    let escape = |byte: u8| match byte {
        b'-' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(escape).collect()
}

fn row(plans: &Plans) -> Schema {
    let mut objects: Vec<Schema> =
        columns::of_objects(plans).iter().map(|columns| object(columns, "object".into())).collect();
    objects.dedup();
    match <[Schema; 1]>::try_from(objects) {
        Ok([only]) => only,
        Err(any_of) => Schema { any_of, ..Schema::default() },
    }
}

fn object(columns: &[Column<'_>], types: Value) -> Schema {
    // A carried field has the key of its source.
    let mut names = HashSet::new();
    let distinct = columns.iter().filter(|column| names.insert(column.name));
    let properties = distinct.map(|column| (column.name, value(&column.content))).collect();
    let required: Vec<&str> =
        columns.iter().filter(|column| !column.is_optional).map(|column| column.name).collect();
    Schema { properties: Some(properties), ..Schema::of_type(types) }
        .with("required", required)
        .with("additionalProperties", false)
}

fn or_null(name: &str) -> Value {
    json!([name, "null"])
}

fn value(content: &Content<'_>) -> Schema {
    match content {
        Content::Field(node) if node.picture.is_empty() => {
            scalar(ColumnType::of(&node.format), or_null)
        }
        Content::Field(node) => {
            let column_type = ColumnType::of(&node.format);
            let schema = scalar(column_type, or_null).with("description", node.picture);
            if column_type == ColumnType::Text {
                schema.with("maxLength", node.len)
            } else {
                schema
            }
        }
        Content::Key(column_type) => scalar(*column_type, |name| name.into()),
        Content::Plain(column_type) => scalar(*column_type, or_null),
        Content::Json => Schema::of_type("string").with("contentMediaType", "application/json"),
        Content::Struct(members) => object(members, or_null("object")),
        Content::List(element) => {
            Schema { items: Some(value(element).into()), ..Schema::of_type("array") }
        }
        Content::Record(plans) => row(plans),
    }
}

fn scalar(column_type: ColumnType, types: fn(&str) -> Value) -> Schema {
    let of_type = |name| Schema::of_type(types(name));
    match column_type {
        ColumnType::Text => of_type("string"),
        ColumnType::Bytes => of_type("string").with("pattern", "^([0-9A-F]{2})*$"),
        ColumnType::Date => of_type("string").with("format", "date"),
        // The format `date-time` would need a time zone.
        ColumnType::Timestamp => {
            of_type("string").with("pattern", r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?$")
        }
        ColumnType::Int32 | ColumnType::Int64 | ColumnType::Decimal { scale: 0, .. } => {
            of_type("integer")
        }
        ColumnType::Float | ColumnType::Decimal { .. } => of_type("number"),
    }
}
