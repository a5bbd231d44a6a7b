//! Owned Rust structs and enums that derive `Copybook`.

use crate::Layout;
use cobol_layout_parser::Options;
use cobol_layout_parser::internal::rust::{RustNumber, Scope, camel, rust_number, snake};
use cobol_layout_parser::internal::{is_settings_file, printable};
use cobol_layout_runtime::internal::{Format, Node, Schema};
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

const DERIVE: &str = "#[derive(Copybook, Clone, Debug, PartialEq)]\n";
const ENUM_LINTS: &str = "#[allow(clippy::enum_variant_names, clippy::large_enum_variant)]\n";
const TAKEN_TYPES: &[&str] =
    &["Box", "Copybook", "Date", "Decimal", "Option", "Result", "String", "Timestamp", "Vec"];

struct Printer {
    /// The arguments that name the copybook and its options.
    arguments: Vec<String>,
    types: Scope,
    /// Each type's text. A type takes its place before those that it holds.
    declarations: Vec<String>,
    imports: BTreeSet<&'static str>,
}

/// The fields of one struct, in the making.
struct Fields {
    schema: &'static Schema,
    names: Scope,
    /// The items and level 88s in the group that the derive would take for one name.
    namesakes: HashMap<String, Vec<&'static str>>,
    text: String,
}

pub(super) fn types(layout: &Layout) -> String {
    let catalog = layout.catalog();
    let all_names = catalog.records.iter().flat_map(|schema| schema.nodes).map(|node| node.name);
    let mut printer = Printer {
        arguments: arguments(layout),
        types: Scope::new(TAKEN_TYPES, all_names),
        declarations: Vec::new(),
        imports: BTreeSet::new(),
    };
    if catalog.names_any() {
        printer.any_record(layout);
    } else {
        for schema in catalog.records {
            let is_unclear = catalog.records.len() > 1 && !layout.options().is_given("record");
            let choice = is_unclear.then(|| format!("record = {:?}", schema.root().name));
            let attribute = printer.attribute(choice);
            printer.structure(schema, 0, attribute);
        }
    }
    let imports: String =
        printer.imports.iter().map(|name| format!("use cobol_layout::{name};\n")).collect();
    format!("{imports}use cobol_layout::prelude::*;\n\n{}", printer.declarations.join("\n"))
}

/// The macro takes a relative path from the folder of `Cargo.toml`.
fn spelt_path(path: &Path) -> String {
    let absolute = std::path::absolute(path).ok().filter(|_| !Path::new("Cargo.toml").is_file());
    format!("{:?}", absolute.as_deref().unwrap_or(path).to_string_lossy())
}

fn arguments(layout: &Layout) -> Vec<String> {
    let settings = layout.files().first().filter(|path| is_settings_file(path));
    let mut arguments =
        vec![match (settings.or(layout.sources().copybooks.first()), &layout.sources().text) {
            (Some(path), _) => format!("file = {}", spelt_path(path)),
            (None, text) => {
                format!("text = {:?}", String::from_utf8_lossy(text.as_deref().unwrap_or_default()))
            }
        }];
    let stored = settings.and_then(|path| Layout::from_file(path, &Options::default()).ok());
    let is_stored = |pair: &(&str, &str)| {
        stored.iter().any(|stored| stored.options().given().any(|own| own == *pair))
    };
    let given: Vec<(&str, &str)> = layout.options().given().collect();
    for (position, &(name, value)) in given.iter().enumerate() {
        let is_replaced = !Options::repeats(name)
            && given[position + 1..].iter().any(|(later, _)| *later == name);
        if !is_replaced && !is_stored(&(name, value)) {
            let value = if name == "copy_path" {
                spelt_path(Path::new(value))
            } else {
                format!("{value:?}")
            };
            arguments.push(format!("{name} = {value}"));
        }
    }
    arguments
}

/// As the derive compares names.
fn key(name: &str) -> String {
    snake(name).replace('_', "")
}

fn holds_name(schema: &Schema, index: u32) -> bool {
    let node = schema.node(index);
    if node.has(Node::GROUP) {
        schema.children(index).any(|child| schema.can_be_chosen(child) && holds_name(schema, child))
    } else {
        !node.has(Node::FILLER)
    }
}

fn variant(scope: &mut Scope, cobol_name: &str, content: &str) -> String {
    let [name] = scope.claim(cobol_name, |stem| [camel(stem)]);
    let attribute = if key(&name) == key(cobol_name) {
        String::new()
    } else {
        format!("    #[copybook(name = {cobol_name:?})]\n")
    };
    format!("{attribute}    {name}({content}),\n")
}

impl Printer {
    fn attribute(&self, more: Option<String>) -> String {
        let all: Vec<String> = self.arguments.iter().cloned().chain(more).collect();
        match all.join(", ") {
            line if line.len() <= 80 => format!("#[copybook({line})]\n"),
            _ => format!("#[copybook(\n    {}\n)]\n", all.join(",\n    ")),
        }
    }

    /// Takes a name, and a place for its declaration.
    fn reserve(&mut self, cobol_name: &str, prefix: &str) -> (String, usize) {
        let [name] = self.types.claim(cobol_name, |stem| [prefix.to_owned() + &camel(stem)]);
        self.declarations.push(String::new());
        (name, self.declarations.len() - 1)
    }

    fn any_record(&mut self, layout: &Layout) {
        let ((name, place), catalog) = (self.reserve("ANY-RECORD", ""), layout.catalog());
        let (mut scope, mut variants) = (Scope::new(&[], []), String::new());
        for (_, schema) in
            catalog.records.iter().enumerate().filter(|&(kind, _)| catalog.can_choose(kind))
        {
            variants +=
                &variant(&mut scope, schema.root().name, &self.structure(schema, 0, String::new()));
        }
        let attribute = self.attribute(None);
        self.declarations[place] = format!(
            "/// A record of any type.\n{DERIVE}{attribute}{ENUM_LINTS}pub enum {name} {{\n{variants}}}\n"
        );
    }

    /// Declares the struct of a group, and gives its name.
    fn structure(&mut self, schema: &'static Schema, group: u32, mut attribute: String) -> String {
        let node = schema.node(group);
        let (name, place) = self.reserve(node.name, "");
        let end = if group == 0 { schema.nodes.len() } else { node.end as usize };
        let within = &schema.nodes[group as usize + 1..end];
        let conditions = within
            .iter()
            .chain([node])
            .flat_map(|item| item.conditions)
            .map(|condition| condition.name);
        let mut namesakes = HashMap::<String, Vec<&str>>::new();
        for name in within.iter().map(|item| item.name).chain(conditions) {
            namesakes.entry(key(name)).or_default().push(name);
        }
        // Only a type with a copybook of its own can tell A-1 from A1.
        if attribute.is_empty()
            && namesakes.values().any(|all| all.iter().any(|name| snake(name) != snake(all[0])))
        {
            attribute = self.attribute(Some(format!("item = {:?}", node.name)));
        }
        let names = Scope::new(&[], within.iter().map(|item| item.name));
        let mut fields = Fields { schema, names, namesakes, text: String::new() };
        self.children(&mut fields, group, &|inner| inner);
        let (doc, text) = (printable(node.name), fields.text);
        self.declarations[place] =
            format!("/// `{doc}`\n{DERIVE}{attribute}pub struct {name} {{\n{text}}}\n");
        name
    }

    /// `wrap` adds what the FILLER groups around them need: a `Vec` for a table, and an `Option` for an alternative.
    fn children(&mut self, fields: &mut Fields, group: u32, wrap: &dyn Fn(String) -> String) {
        let schema = fields.schema;
        for index in schema.children(group).filter(|&child| holds_name(schema, child)) {
            let node = schema.node(index);
            if let Some(first) = node.first_alternative.filter(|&first| suits_enum(schema, first)) {
                if index == first {
                    let choice = self.alternatives(schema, first);
                    fields.push(index, &wrap(choice));
                }
                continue;
            }
            if !schema.can_be_chosen(index) {
                fields.text += &format!(
                    "    // {} is left out, since no `when` rule chooses it.\n",
                    printable(node.name)
                );
                continue;
            }
            let wrap = |inner: String| {
                let listed = if node.occurs.is_some() { format!("Vec<{inner}>") } else { inner };
                let needs_option = schema.is_ruled(index) && !listed.starts_with("Option<");
                wrap(if needs_option { format!("Option<{listed}>") } else { listed })
            };
            if node.has(Node::FILLER) {
                self.children(fields, index, &wrap);
            } else {
                let own = self.type_of(schema, index);
                fields.push(index, &wrap(own));
            }
        }
    }

    fn alternatives(&mut self, schema: &'static Schema, first: u32) -> String {
        let cases = schema.node(first).cases;
        let short_rule = cases.iter().find(|case| case.is_short_form);
        let selector = short_rule
            .and_then(|case| case.predicate.operands().next())
            .map_or(first, |operand| operand.item);
        let (name, place) = self.reserve(schema.node(selector).name, "By");
        let (mut scope, mut variants) = (Scope::new(&["Other"], []), String::new());
        for item in cases.iter().map(|case| case.item).collect::<BTreeSet<u32>>() {
            variants += &variant(&mut scope, schema.node(item).name, &self.type_of(schema, item));
        }
        self.declarations[place] = format!(
            "/// The alternatives of `{}`.\n{DERIVE}{ENUM_LINTS}pub enum {name} {{\n{variants}    /// No rule matches.\n    #[copybook(other)]\n    Other,\n}}\n",
            printable(schema.node(first).name)
        );
        name
    }

    /// That of one occurrence.
    fn type_of(&mut self, schema: &'static Schema, index: u32) -> String {
        let node = schema.node(index);
        let plain = match (node.format, rust_number(node)) {
            _ if node.has(Node::GROUP) => self.structure(schema, index, String::new()),
            (_, Some(RustNumber::Integer(name))) => name,
            (_, Some(RustNumber::Decimal(scale))) => format!("Decimal<{scale}>"),
            (Format::Date(date), _) => {
                let name = if date.has_time() { "Timestamp" } else { "Date" };
                self.imports.insert(name);
                name.to_owned()
            }
            (Format::Bytes, _) => "Vec<u8>".to_owned(),
            (Format::Text(_) | Format::Varchar(_), _) => "String".to_owned(),
            _ => "f64".to_owned(),
        };
        let is_never_blank = node.has(Node::COUNTER)
            || matches!(
                node.format,
                Format::Text(_)
                    | Format::Varchar(_)
                    | Format::Bytes
                    | Format::Binary(_)
                    | Format::Float(_)
            );
        if is_never_blank && node.null_when.is_none() { plain } else { format!("Option<{plain}>") }
    }
}

/// A set with a FILLER or a table among its alternatives has an `Option` for each instead.
fn suits_enum(schema: &Schema, first: u32) -> bool {
    let cases = schema.node(first).cases;
    let suits = |index: u32| {
        let node = schema.node(index);
        !node.has(Node::FILLER) && node.occurs.is_none() && holds_name(schema, index)
    };
    !cases.is_empty() && suits(first) && cases.iter().all(|case| suits(case.item))
}

impl Fields {
    fn push(&mut self, index: u32, rust_type: &str) {
        let (schema, node) = (self.schema, self.schema.node(index));
        let [name] = self.names.claim(node.name, |stem| [stem.to_owned()]);
        let named_parent = |item: u32| {
            schema
                .lineage(item)
                .skip(1)
                .find(|&outer| outer == 0 || !schema.node(outer).has(Node::FILLER))
        };
        let parent = named_parent(index).unwrap_or(0);
        let reference = if self.namesakes[&key(node.name)].len() > 1 {
            let is_twin = |other: u32| {
                other != index
                    && schema.node(other).name == node.name
                    && named_parent(other) == Some(parent)
            };
            if (parent + 1..schema.node(parent).end).any(is_twin) {
                self.text += &format!(
                    "    // {} is left out, since another item here has its name.\n",
                    printable(node.name)
                );
                return;
            }
            Some(format!("{} OF {}", node.name, schema.node(parent).name))
        } else {
            (key(&name) != key(node.name)).then(|| node.name.to_owned())
        };
        if !node.picture.is_empty() && !suits_enum(schema, index) {
            self.text += &format!("    /// `{}`\n", printable(node.picture));
        }
        self.text
            .extend(reference.map(|reference| format!("    #[copybook(name = {reference:?})]\n")));
        self.text += &format!("    pub {name}: {rust_type},\n");
    }
}
