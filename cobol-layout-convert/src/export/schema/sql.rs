//! `CREATE TABLE`, with every name in quotes, so that a reserved word is a name like any other.

use super::columns::{self, Column, Content};
use crate::decode::plan::{index_column, too_wide};
use crate::export::column_type::ColumnType;
use crate::export::csv::is_nullable_text;
use crate::export::streams::Stream;
use crate::items::{FieldSet, only, tables_around};
use crate::names::{LONGEST_NAME, end_of};
use crate::records::shape::{Holds, Shape, Table, Tables};
use crate::{Converter, Error, Extra};
use cobol_layout_parser::internal::printable;
use cobol_layout_runtime::internal::{Float, Format};
use std::collections::{HashMap, HashSet};

const MOST_POSTGRES_COLUMNS: usize = 1600;
const LONGEST_POSTGRES_ROW: usize = 8160;
/// Every table has these already.
const POSTGRES_SYSTEM_COLUMNS: [&str; 6] = ["xmin", "xmax", "cmin", "cmax", "ctid", "tableoid"];
/// In DuckDB and Spark.
const MOST_DIGITS: u8 = 38;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Postgres,
    DuckDb,
    Spark,
}

/// What the statements about one table are made from.
struct Described<'a> {
    name: String,
    columns: Vec<Column<'a>>,
    reference: Option<Reference>,
    /// The positions of the columns that `key` names, if it has them all.
    unique: Vec<usize>,
}

/// Whether PostgreSQL gets its rows from CSV, in which bytes are hex digits, or from our own script.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loading {
    Csv,
    Script,
}

/// The parts of a script for `psql`. Keys are quicker to add once the rows are there.
pub(in crate::export) struct Script {
    pub creation: String,
    /// By table, the statement that its rows follow.
    pub copies: HashMap<String, String>,
    pub keys: String,
}

pub(in crate::export) fn script(
    streams: &[Stream],
    converter: &Converter,
    shape: &Shape,
) -> Result<Script, Error> {
    let (dialect, mut script) = (
        Dialect::Postgres,
        Script { creation: String::new(), copies: HashMap::new(), keys: String::new() },
    );
    for table in describe(dialect, streams, converter, shape)? {
        let (name, columns) = (dialect.name(&table.name), dialect.column_names(&table.columns));
        script.creation += &dialect.create(&table, Loading::Script);
        script.keys.extend(
            dialect
                .keys(&table, &columns)
                .iter()
                .map(|key| format!("ALTER TABLE {name} ADD {key};\n")),
        );
        script.copies.insert(
            table.name,
            format!("COPY {name} ({}) FROM STDIN (DELIMITER ',');\n", columns.join(", ")),
        );
    }
    Ok(script)
}

pub(super) fn tables(
    dialect: Dialect,
    streams: &[Stream],
    converter: &Converter,
    shape: &Shape,
) -> Result<String, Error> {
    let described = describe(dialect, streams, converter, shape)?;
    Ok(described
        .iter()
        .map(|table| dialect.create(table, Loading::Csv))
        .collect::<Vec<_>>()
        .join("\n"))
}

fn describe<'a>(
    dialect: Dialect,
    streams: &'a [Stream],
    converter: &Converter,
    shape: &Shape,
) -> Result<Vec<Described<'a>>, Error> {
    let (mut described, tables) = (Vec::new(), Tables::new(converter, shape));
    let named =
        |name: &String| FieldSet::named(shape.catalog, std::slice::from_ref(name), "use as a key");
    let keys: Vec<FieldSet> =
        converter.matching.keys.iter().map(named).collect::<Result<_, _>>()?;
    let mut spark_names = HashSet::new();
    for stream in streams {
        let columns = columns::of_table(&stream.plans);
        if dialect == Dialect::Postgres && columns.len() > MOST_POSTGRES_COLUMNS {
            return Err(too_wide(MOST_POSTGRES_COLUMNS, converter.spelling()));
        }
        if dialect == Dialect::Postgres && least_row_len(&columns) > LONGEST_POSTGRES_ROW {
            return Err(Error::Setting(format!(
                "a row of {} needs more than PostgreSQL's {LONGEST_POSTGRES_ROW} bytes; give each OCCURS a table of \
                 its own, or select fewer fields",
                stream.name
            )));
        }
        if columns.is_empty() {
            return Err(Error::Setting(
                "a table needs a column, and this layout has no named field".to_owned(),
            ));
        }
        // One table by itself has nothing to refer to.
        let table = tables.all.iter().find(|table| streams.len() > 1 && table.name == stream.name);
        let reference = table.and_then(|table| reference(table, &tables, converter, shape));
        let mut name = stream.name.clone();
        // Spark's catalog takes no other characters, even in backticks.
        if dialect == Dialect::Spark {
            name = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
            while !spark_names.insert(name.to_uppercase()) {
                name.push('_');
            }
        }
        let unique = key_columns(&keys, &columns);
        described.push(Described { name, columns, reference, unique });
    }
    if !keys.is_empty()
        && dialect != Dialect::Spark
        && described.iter().all(|table| table.unique.is_empty())
    {
        return Err(Error::Setting(format!(
            "no one table has all the fields of {}",
            converter.spelling().name("key")
        )));
    }
    Ok(described)
}

fn key_columns(keys: &[FieldSet], columns: &[Column<'_>]) -> Vec<usize> {
    let is_in = |key: &FieldSet, column: &Column<'_>| matches!(column.content, Content::Field(node) if key.has(node));
    let has_all = keys.iter().all(|key| columns.iter().any(|column| is_in(key, column)));
    (0..columns.len())
        .filter(|&position| has_all && keys.iter().any(|key| is_in(key, &columns[position])))
        .collect()
}

/// PostgreSQL can move a long text out of its row, but no number.
fn least_row_len(columns: &[Column<'_>]) -> usize {
    let len = |column: &Column<'_>| {
        let Content::Field(node) = column.content else { return 8 };
        match ColumnType::of(&node.format) {
            ColumnType::Text | ColumnType::Bytes => 1,
            ColumnType::Int32 | ColumnType::Date => 4,
            ColumnType::Decimal { .. } => 5,
            ColumnType::Int64 | ColumnType::Timestamp | ColumnType::Float => 8,
        }
    };
    columns.iter().map(len).sum()
}

/// A foreign key: these columns are the primary key of that table.
struct Reference {
    columns: Vec<String>,
    table: String,
}

/// `None` also where the rows can belong to those of several tables, which SQL cannot say.
fn reference(
    table: &Table,
    tables: &Tables,
    converter: &Converter,
    shape: &Shape,
) -> Option<Reference> {
    let mut columns =
        Vec::from_iter(converter.form.extras.contains(&Extra::File).then(|| "_file".to_owned()));
    let parent = if table.holds == Holds::Occurrences {
        let (kind, around) =
            (table.item.0, tables_around(shape.catalog.records[table.item.0], table.item.1));
        columns.push("_number".to_owned());
        columns.extend((1..around.len()).map(index_column));
        match around[..] {
            [.., outer, _] => tables.all.iter().find(|other| other.item == (kind, outer))?,
            // Under `redefines = all`, every record has rows for every alternative.
            _ if converter.choice.all_redefines => tables.holding((kind, 0))?,
            _ => tables.holding(table.item)?,
        }
    } else {
        columns.push("_parent".to_owned());
        let own_roles = shape.roles.iter().filter(|role| table.may_have(shape.catalog, role.item));
        let parent_role = only(own_roles.filter_map(|role| role.parent))?;
        tables.holding(shape.roles[parent_role].item)?
    };
    Some(Reference { columns, table: parent.name.clone() })
}

impl Dialect {
    fn keys(
        self,
        Described { columns, reference, unique, .. }: &Described<'_>,
        names: &[String],
    ) -> Vec<String> {
        let listed = |positions: &[usize]| {
            positions
                .iter()
                .map(|&position| names[position].as_str())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let primary: Vec<usize> = (0..columns.len())
            .filter(|&position| matches!(columns[position].content, Content::Key(_)))
            .collect();
        let own = [("PRIMARY KEY", &primary), ("UNIQUE", unique)]
            .into_iter()
            .filter(|(_, positions)| !positions.is_empty());
        let mut keys: Vec<String> =
            own.map(|(words, positions)| format!("{words} ({})", listed(positions))).collect();
        if let Some(Reference { columns, table }) = reference {
            let columns: Vec<String> = columns.iter().map(|column| self.name(column)).collect();
            keys.push(format!(
                "FOREIGN KEY ({}) REFERENCES {}",
                columns.join(", "),
                self.name(table)
            ));
        }
        keys
    }

    fn create(self, described: &Described<'_>, loading: Loading) -> String {
        let columns = &described.columns;
        let (table, names) = (self.name(&described.name), self.column_names(columns));
        if self == Self::Spark {
            let lines: Vec<String> =
                columns.iter().map(|column| self.spark_column(column, " ")).collect();
            return format!(
                "CREATE TABLE {table} (\n    {}\n) USING parquet;\n",
                lines.join(",\n    ")
            );
        }
        let named = || names.iter().zip(columns);
        let declare = |(name, column): (&String, &Column<'_>)| match column.content {
            Content::Field(node) if node.format == Format::Bytes && loading == Loading::Script => {
                format!("{name} bytea")
            }
            _ => format!("{name} {}", self.type_of(&column.content)),
        };
        let mut lines: Vec<String> = named().map(declare).collect();
        if loading == Loading::Csv {
            lines.extend(self.keys(described, &names));
        }
        let mut sql = format!("CREATE TABLE {table} (\n    {}\n);\n", lines.join(",\n    "));
        for (name, column) in named() {
            if let Some(comment) = comment(column) {
                sql += &format!("COMMENT ON COLUMN {table}.{name} IS {};\n", self.text(&comment));
            }
        }
        // See `csv::mark_empty_row`. A row with keys is never empty.
        let marked = named().find_map(|(name, column)| match column.content {
            Content::Field(node) if !is_nullable_text(node) => Some(name),
            _ => None,
        });
        let has_keys = columns.iter().any(|column| matches!(column.content, Content::Key(_)));
        if let (Self::Postgres, false, Some(name)) = (self, has_keys, marked) {
            sql += &format!(
                "-- A row of nulls has \"\" in one cell, so load with (format csv, header, force_null ({name})).\n"
            );
        }
        sql
    }

    /// PostgreSQL would cut a long name itself, perhaps to that of another column. CSV is loaded by position.
    fn column_names(self, columns: &[Column<'_>]) -> Vec<String> {
        let mut taken: HashSet<String> =
            columns.iter().map(|column| column.name.to_owned()).collect();
        let mut name = |column: &Column<'_>| {
            if self == Self::Postgres && POSTGRES_SYSTEM_COLUMNS.contains(&column.name) {
                // No name in snake case ends so.
                return self.name(&format!("{}_", column.name));
            }
            if self != Self::Postgres || column.name.len() <= LONGEST_NAME {
                return self.name(column.name);
            }
            let numbered = (2..).map(|number| format!("{}-{number}", column.name));
            let mut cut = [column.name.to_owned()]
                .into_iter()
                .chain(numbered)
                .map(|name| end_of(&name, LONGEST_NAME).to_owned());
            self.name(&cut.find(|name| taken.insert(name.clone())).unwrap_or_default())
        };
        columns.iter().map(&mut name).collect()
    }

    fn name(self, name: &str) -> String {
        match self {
            Self::Postgres | Self::DuckDb => {
                format!("\"{}\"", printable(name).replace('"', "\"\""))
            }
            Self::Spark => format!("`{}`", printable(name).replace('`', "``")),
        }
    }

    fn text(self, text: &str) -> String {
        match self {
            Self::Postgres | Self::DuckDb => format!("'{}'", printable(text).replace('\'', "''")),
            // Spark puts the value of a variable in the place of `${name}`, even in quotes.
            Self::Spark => format!(
                "'{}'",
                printable(text).replace('\\', r"\\").replace('\'', r"\'").replace("${", r"$\{")
            ),
        }
    }

    fn spark_column(self, column: &Column<'_>, separator: &str) -> String {
        let comment = comment(column).map(|comment| format!(" COMMENT {}", self.text(&comment)));
        format!(
            "{}{separator}{}{}",
            self.name(column.name),
            self.type_of(&column.content),
            comment.unwrap_or_default()
        )
    }

    fn type_of(self, content: &Content<'_>) -> String {
        let of_struct = |members: &[Column<'_>]| {
            let members: Vec<String> =
                members.iter().map(|member| self.spark_column(member, ": ")).collect();
            format!("struct<{}>", members.join(", "))
        };
        match content {
            // The CSV has more digits for a hexadecimal or external float than a double could keep.
            Content::Field(node) if self == Self::Postgres && has_many_digits(&node.format) => {
                "numeric".to_owned()
            }
            Content::Field(node) => self.scalar(ColumnType::of(&node.format)),
            Content::Key(column_type) | Content::Plain(column_type) => self.scalar(*column_type),
            Content::Json if self == Self::Postgres => "json".to_owned(),
            Content::Json => self.scalar(ColumnType::Text),
            Content::Struct(members) => of_struct(members),
            Content::List(element) => format!("array<{}>", self.type_of(element)),
            Content::Record(plans) => of_struct(&columns::of_table(plans)),
        }
    }

    fn scalar(self, column_type: ColumnType) -> String {
        let name = match (column_type, self) {
            (ColumnType::Decimal { precision, scale }, Self::Postgres) => {
                return format!("numeric({precision}, {scale})");
            }
            (ColumnType::Decimal { precision: precision @ ..=MOST_DIGITS, scale }, _) => {
                return format!("decimal({precision}, {scale})");
            }
            (ColumnType::Bytes, Self::Spark) => "binary",
            (ColumnType::Text | ColumnType::Decimal { .. }, Self::Spark) => "string",
            // In CSV, bytes are hex digits, which a binary column would store as they are.
            (ColumnType::Text | ColumnType::Bytes | ColumnType::Decimal { .. }, _) => "text",
            (ColumnType::Date, _) => "date",
            (ColumnType::Timestamp, Self::Spark) => "timestamp_ntz",
            (ColumnType::Timestamp, _) => "timestamp",
            (ColumnType::Float, Self::Postgres) => "double precision",
            (ColumnType::Float, _) => "double",
            (ColumnType::Int32, _) => "integer",
            (ColumnType::Int64, _) => "bigint",
        };
        name.to_owned()
    }
}

fn has_many_digits(format: &Format) -> bool {
    ColumnType::of(format) == ColumnType::Float
        && !matches!(format, Format::Float(Float::IeeeBe | Float::IeeeLe))
}

/// `ACCT-ID PIC 9(6)`
fn comment(column: &Column<'_>) -> Option<String> {
    let mut content = &column.content;
    while let Content::List(element) = content {
        content = element;
    }
    let Content::Field(node) = content else { return None };
    (!node.picture.is_empty()).then(|| format!("{} {}", node.name, node.picture))
}
