//! An item's value, as an operand.

use super::item::Item;
use super::plain::{PlainItem, integer_places};
use crate::number::Quick;
use cobol_layout_runtime::Expression;
use cobol_layout_runtime::internal::{
    Fault, Format, Nature, Node, Number, NumberOperand, UNKNOWN_UNITS,
};

#[inline]
pub(super) fn plain_value(item: PlainItem, area: &[u8]) -> Expression {
    let Quick { units, places, integers } = item.number(area);
    if units != UNKNOWN_UNITS {
        return Expression(NumberOperand::worked_out(
            Number::new(units.into(), places),
            integers,
            Nature::Fixed,
        ));
    }
    of_node(item.node, Some(item.bytes(area)))
}

#[inline(never)]
fn of_node(node: &'static Node, bytes: Option<&[u8]>) -> Expression {
    let number = match (bytes, &node.format) {
        (None, _) => Err(Fault::Null),
        (_, format) if !format.is_number() => Err(Fault::NotANumber),
        (Some(bytes), Format::Float(codec)) => {
            Number::from_float(codec.get(bytes)).ok_or(Fault::NotFinite)
        }
        (Some(bytes), format) => format.read_number(bytes),
    };
    Expression(NumberOperand {
        number: number.unwrap_or(Number::ZERO),
        integers: integer_places(node),
        nature: if node.format.digits().is_some() { Nature::Fixed } else { Nature::Float },
        invalid: number.err().map(|fault| (node, fault)),
    })
}

impl Item {
    /// The value in its bytes, which a null item does not have.
    pub fn value(self, bytes: Option<&[u8]>) -> Expression {
        of_node(self.node(), bytes)
    }
}
