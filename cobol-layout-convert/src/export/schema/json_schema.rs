//! JSON Schema, in its draft of 2020-12.

use super::columns::{self, Column, Content};
use crate::decode::plan::Plans;
use crate::export::column_type::ColumnType;
use crate::export::streams::Stream;
use crate::json::Json;

/// Of several tables, each is in `$defs` under its name, and a row of any is valid.
pub(super) fn of(streams: &[Stream]) -> Json {
    let mut schema =
        Json::object([("$schema", "https://json-schema.org/draft/2020-12/schema".into())]);
    if let [only] = streams {
        return schema.with("title", only.name.as_str()).with_members_of(row(&only.plans));
    }
    let escaped = |name: &str| {
        name.bytes()
            .map(|byte| match byte {
                b'-' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
                    char::from(byte).to_string()
                }
                _ => format!("%{byte:02X}"),
            })
            .collect::<String>()
    };
    let reference = |stream: &Stream| {
        Json::object([("$ref", format!("#/$defs/{}", escaped(&stream.name)).into())])
    };
    schema = schema.with("anyOf", Json::array(streams.iter().map(reference)));
    schema.with(
        "$defs",
        Json::object(streams.iter().map(|stream| (stream.name.as_str(), row(&stream.plans)))),
    )
}

fn row(plans: &Plans) -> Json {
    let mut objects: Vec<Json> =
        columns::of_objects(plans).iter().map(|columns| object(columns, "object".into())).collect();
    objects.dedup();
    match <[Json; 1]>::try_from(objects) {
        Ok([only]) => only,
        Err(objects) => Json::object([("anyOf", Json::Array(objects))]),
    }
}

fn object(columns: &[Column<'_>], types: Json) -> Json {
    let mut properties: Vec<(&str, Json)> = Vec::new();
    for column in columns {
        // A carried field has the key of its source.
        if !column.is_optional || properties.iter().all(|(name, _)| *name != column.name) {
            properties.push((column.name, value(&column.content)));
        }
    }
    let required =
        columns.iter().filter(|column| !column.is_optional).map(|column| column.name.into());
    Json::object([
        ("type", types),
        ("properties", Json::object(properties)),
        ("required", Json::array(required)),
        ("additionalProperties", Json::Bool(false)),
    ])
}

fn or_null(name: &str) -> Json {
    Json::array([name.into(), "null".into()])
}

fn value(content: &Content<'_>) -> Json {
    match content {
        Content::Field(node) if node.picture.is_empty() => {
            scalar(ColumnType::of(&node.format), or_null)
        }
        Content::Field(node) => {
            let column_type = ColumnType::of(&node.format);
            let schema = scalar(column_type, or_null).with("description", node.picture);
            if column_type == ColumnType::Text {
                schema.with("maxLength", u64::from(node.len))
            } else {
                schema
            }
        }
        Content::Key(column_type) => scalar(*column_type, |name| name.into()),
        Content::Plain(column_type) => scalar(*column_type, or_null),
        Content::Json => Json::object([
            ("type", "string".into()),
            ("contentMediaType", "application/json".into()),
        ]),
        Content::Struct(members) => object(members, or_null("object")),
        Content::List(element) => {
            Json::object([("type", "array".into()), ("items", value(element))])
        }
        Content::Record(plans) => row(plans),
    }
}

fn scalar(column_type: ColumnType, types: fn(&str) -> Json) -> Json {
    let of_type = |name| Json::object([("type", types(name))]);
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
