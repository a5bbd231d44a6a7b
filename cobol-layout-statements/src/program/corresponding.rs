//! ADD CORRESPONDING and SUBTRACT CORRESPONDING.

use crate::program::arithmetic::change;
use crate::program::characters::complaint;
use crate::record::{
    ArithmeticTerm, Effect, Home, IsOperand, Located, Names, OnSizeError, Origin, Sending,
    namesakes,
};
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Fault, Format, Node, Operator, Overlay};

struct Adjustment<'a> {
    /// The bytes of the sending group, unless that is in the statement's own area.
    outside: Option<&'a [u8]>,
    operator: Operator,
    on_size_error: OnSizeError,
}

#[inline(never)]
pub fn adjust_corresponding<G: Overlay + ?Sized>(
    owner: &mut G,
    to: impl Names<G>,
    operator: Operator,
    from: impl IsOperand<G>,
    on_size_error: OnSizeError,
) -> Result<(), Error> {
    let (to, source) = (to.locate(owner)?, from.source(owner)?);
    let (from, outside) = match source.origin {
        Origin::Inside(from) => (from, None),
        Origin::Outside(Sending::Item(item, bytes)) if !item.node().has(Node::CONTEXTUAL) => {
            let home = Home::of_view(item.index, bytes.len());
            (Located { item, start: 0, len: bytes.len(), home }, Some(bytes))
        }
        _ => return Err(complaint(Fault::IllegalMove, &source)),
    };
    if let Some(lone) =
        [to, from].iter().find(|side| !side.item.node().has(Node::GROUP) || side.item.is_part)
    {
        return Err(lone.item.node().error(Fault::IllegalMove, &[]));
    }
    let (adjustment, area) =
        (Adjustment { outside, operator, on_size_error }, G::backing_mut(owner));
    adjustment.run(area, &to, &from, Effect::Try)?;
    adjustment.run(area, &to, &from, Effect::Store)
}

fn is_numeric(item: &Located) -> bool {
    let format = item.item.node().format;
    format.is_number() && !matches!(format, Format::Edited(_))
}

impl Adjustment<'_> {
    /// The trial finds all errors but size errors, which leave only their own receiver as it was.
    fn run(
        &self,
        area: &mut [u8],
        to: &Located,
        from: &Located,
        effect: Effect,
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        for (receiver, sender) in
            namesakes(to.place(area), from.place(self.outside.unwrap_or(area)))
        {
            let (to, from) =
                (to.child(area, receiver)?, from.child(self.outside.unwrap_or(area), sender)?);
            if to.item.node().has(Node::GROUP) && from.item.node().has(Node::GROUP) {
                outcome = outcome.and(self.run(area, &to, &from, effect));
            } else if is_numeric(&to) && is_numeric(&from) {
                let amount = from.value(self.outside.unwrap_or(area)).0;
                outcome = outcome.and(match effect {
                    Effect::Try => {
                        amount.check().and(to.value(area).0.check()).and(to.check_keeps_counts())
                    }
                    Effect::Store => change(&to, area, self.operator, amount, self.on_size_error),
                });
            }
        }
        outcome
    }
}
