//! Statements on layouts that are known only at run time, by the code that generated types call.

use cobol_layout::internal::{Compute, Computes, Item, OnSizeError, PlainItem, Resolves, Schema};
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
            let on_size_error = if has_size_error { OnSizeError::Fail } else { OnSizeError::Truncate };
            let statement = Compute::new(Item::new(schema, 4), rounding, on_size_error);
            let receiver = PlainItem::new(schema.node(4), range(schema, 4).start);
            let mut quickly = record.to_vec();
            let (is_quick, outcome) = match expression {
                $($text => (
                    receiver.compute(&mut quickly, $expression.0.quick(&()), schema.arithmetic, rounding),
                    kind::Packed::<()>::compute(statement, &mut record[range(schema, 4)], $expression),
                ),)*
                _ => panic!("{expression}"),
            };
            // The fast path may only decline.
            assert!(!is_quick || (outcome.is_ok() && quickly == record), "{expression} in {schema:?}: {record:02X?}");
            outcome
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
