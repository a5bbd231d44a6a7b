//! Statements on layouts that are known only at run time, by the code that generated types call.

use cobol_layout::internal::{Compute, Computes, Item, Schema};
use cobol_layout::{Error, Rounding, kind};

pub fn range(schema: &Schema, index: u32) -> std::ops::Range<usize> {
    let node = schema.node(index);
    node.offset as usize..(node.offset + node.len) as usize
}

macro_rules! expressions {
    ($a:ident $b:ident $c:ident: $($text:literal => $expression:expr,)*) => {
        pub const EXPRESSIONS: &[&str] = &[$($text),*];

        /// The record's items are A, B, C and the receiver.
        pub fn compute(
            schema: &'static Schema, record: &mut [u8], expression: &str, rounding: Rounding, has_size_error: bool
        ) -> Result<(), Error> {
            let [$a, $b, $c] = [1, 2, 3].map(
                |index| Item::new(schema, index).value(Some(&record[range(schema, index)]))
            );
            let (statement, field) = (
                Compute::new(Item::new(schema, 4), rounding, has_size_error), &mut record[range(schema, 4)]
            );
            match expression {
                $($text => kind::Packed::<()>::compute(statement, field, $expression),)*
                _ => panic!("{expression}"),
            }
        }
    };
}

expressions! {
    a b c:
    "(A + B) / C" => (a + b) / c,
    "(A - B) * C" => (a - b) * c,
    "A * B * C" => a * b * c,
    "A * B / 1200" => a * b / 1200,
    "A * B / C" => a * b / c,
    "A / 3 * B" => a / 3 * b,
    "A / B * C" => a / b * c,
    "A / B + C" => a / b + c,
    "A / B / C" => a / b / c,
    "A / (B / C)" => a / (b / c),
    "A / B - C / 7" => a / b - c / 7,
    "(- A) * (1 + B / 100) - C" => -a * (1 + b / 100) - c,
}
