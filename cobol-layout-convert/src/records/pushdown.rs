//! A query engine's filter on a column, as a condition on records.
//!
//! The condition may keep more records than the filter would, and never fewer, so the engine must still apply its own.

use crate::items::only;
use crate::{Controls, Converter};
use cobol_layout_runtime::internal::{Catalog, Charset, Format, Node, Schema};

/// A longer list costs more to test than it saves.
const MOST_VALUES: usize = 100;

/// What an engine asks of a column. Numbers are written plainly, as in `-12.50`.
#[derive(Clone, Copy, Debug)]
pub enum ColumnFilter<'a> {
    /// It stands in this relation, such as `<=`, to one of the numbers.
    Number(&'a str, &'a [String]),
    /// It starts with one of the texts. Nothing else is safe: a code page has an order of its own, and
    /// padding may mix spaces with low-values.
    Text(&'a [String]),
}

/// `path` has the names of the Arrow column and of the structs around it. `None` if no condition is known to be safe.
pub fn condition(
    converter: &Converter,
    path: &[String],
    filter: ColumnFilter<'_>,
) -> Option<String> {
    // Under `nest` and `carry`, leaving out one record changes the rows of others. With all alternatives, a column has
    // values in records whose rules choose another, and a condition would take those records to lack the field.
    if converter.all_redefines || !converter.nests.is_empty() || !converter.carried.is_empty() {
        return None;
    }
    // Here a column's name is not the path of its item.
    if converter.is_flat || converter.table.is_some() {
        return None;
    }
    let (node, name) = field(converter.layout.catalog(), path)?;
    let (ColumnFilter::Number(_, values) | ColumnFilter::Text(values)) = filter;
    let mut tests: Vec<String> = match (filter, node.format) {
        _ if !(1..=MOST_VALUES).contains(&values.len()) => return None,
        (
            ColumnFilter::Number(relation, _),
            Format::Zoned(_) | Format::Packed(_) | Format::Unpacked(_) | Format::Binary(_),
        ) => values.iter().map(|value| format!("{name} {relation} {value}")).collect(),
        (ColumnFilter::Text(_), Format::Text(text)) if converter.controls == Controls::Keep => {
            values
                .iter()
                .map(|value| starts_with(&name, text.charset, value))
                .collect::<Option<_>>()?
        }
        _ => return None,
    };
    // An invalid number passes no relation, and would then go unreported.
    if matches!(node.format, Format::Zoned(_) | Format::Packed(_) | Format::Unpacked(_)) {
        tests.push(format!("{name} IS NOT NUMERIC"));
    }
    Some(tests.join(" OR ")).filter(|condition| converter.layout.filter(condition).is_ok())
}

/// With the name by which a condition is sure to mean it.
fn field(catalog: &Catalog, path: &[String]) -> Option<(&'static Node, String)> {
    let mut schemas = (0..catalog.records.len())
        .filter(|&kind| catalog.can_choose(kind))
        .map(|kind| catalog.records[kind]);
    let (schema, path): (&'static Schema, _) = if schemas.clone().count() > 1 {
        let (record, path) = path.split_first()?;
        (only(schemas.filter(|schema| schema.root().name == record))?, path)
    } else {
        (schemas.next()?, path)
    };
    let child = |parent: u32, key: &String| {
        schema.reachable(parent).find(|&item| schema.node(item).key == key)
    };
    let node = schema.node(path.iter().try_fold(0, child)?);
    only(schema.nodes.iter().filter(|other| other.name == node.name))?;
    (!node.has(Node::GROUP)).then(|| (node, format!("{} OF {}", node.name, schema.root().name)))
}

fn starts_with(name: &str, charset: Charset, value: &str) -> Option<String> {
    let Charset::Page(encoding) = charset else { return None };
    // A byte that the page lacks would go unreported, and a character with two bytes would be missed.
    let characters =
        (0..=u8::MAX).map(|byte| encoding.page().decode(byte)).collect::<Option<Vec<char>>>()?;
    let is_plain = |wanted: char| {
        (wanted == ' ' || wanted.is_ascii_graphic() || wanted.is_alphanumeric())
            && only(characters.iter().filter(|&&character| character == wanted)).is_some()
    };
    (encoding.is_single_byte() && !value.is_empty() && value.chars().all(is_plain))
        .then(|| format!("{name}(1:{}) = '{}'", value.chars().count(), value.replace('\'', "''")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Layout, Options};

    const COPYBOOK: &str =
        "01 R. 05 TAG PIC XXX. 05 G. 10 FEE PIC S9V9. 05 N PIC 99 COMP. 05 SHOWN PIC Z9.";

    fn converter() -> Converter {
        Converter::new(&Layout::from_text(COPYBOOK, &Options::default()).unwrap())
    }

    fn owned(words: &[&str]) -> Vec<String> {
        words.iter().map(|&word| word.to_owned()).collect()
    }

    fn kept(path: &[&str], filter: ColumnFilter<'_>) -> Option<Vec<u64>> {
        let file = [
            &b"\xC1\x40\x00\xF1\xC5\x00\x01\x40\xF1"[..],
            b"\xC1\x7D\x40\xF1\xD5\x01\x00\x40\xF1",
            b"\x81\x40\x40\x5C\x5C\x00\x02\x40\xF1",
        ];
        let filtered = converter().filter(condition(&converter(), &owned(path), filter)?);
        Some(filtered.rows(&file.concat()[..]).unwrap().map(|row| row.unwrap().number).collect())
    }

    #[test]
    fn a_condition_keeps_what_the_filter_would_and_what_is_invalid() {
        assert_eq!(
            kept(&["G", "FEE"], ColumnFilter::Number(">", &owned(&["1.49"]))),
            Some(vec![1, 3])
        );
        assert_eq!(
            kept(&["G", "FEE"], ColumnFilter::Number("=", &owned(&["-1.5", "9"]))),
            Some(vec![2, 3])
        );
        assert_eq!(kept(&["N"], ColumnFilter::Number(">=", &owned(&["256"]))), Some(vec![2]));
        assert_eq!(kept(&["TAG"], ColumnFilter::Text(&owned(&["A"]))), Some(vec![1, 2]));
        assert_eq!(kept(&["TAG"], ColumnFilter::Text(&owned(&["A'", "a"]))), Some(vec![2, 3]));
    }

    #[test]
    fn there_is_none_where_the_meaning_could_differ() {
        let one = owned(&["1"]);
        assert_eq!(kept(&["SHOWN"], ColumnFilter::Number("=", &one)), None);
        assert_eq!(kept(&["TAG"], ColumnFilter::Number("=", &one)), None);
        assert_eq!(kept(&["FEE"], ColumnFilter::Number("=", &one)), None);
        for text in ["", "LONG", "€", "A\n"] {
            assert_eq!(kept(&["TAG"], ColumnFilter::Text(&owned(&[text]))), None, "{text}");
        }
        let blanking = converter().controls(Controls::Space);
        assert_eq!(condition(&blanking, &owned(&["TAG"]), ColumnFilter::Text(&one)), None);
    }
}
