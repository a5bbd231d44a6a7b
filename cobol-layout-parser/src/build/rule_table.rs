//! Making the table by which `when` rules are chosen. The runtime's `schema/rule_table.rs` says how it is used.

use crate::intern::Intern;
use cobol_layout_runtime::internal::{
    Case, InFile, Literal, Node, Number, Operand, Question, RuleTable, Slot, Term, Test, word,
};
use std::collections::BTreeSet;

/// Each key is run through all the rules, and is compiled into generated code.
const MOST_KEYS: usize = 2048;
/// Of one range of numbers.
const MOST_IN_RANGE: usize = 16;

/// `node_of` gives an operand's item. `is_same_place` says whether two items with one offset are always the same bytes.
pub(super) fn make(
    cases: &[Case],
    after_set: u32,
    node_of: impl Fn(&Operand) -> Node,
    is_same_place: impl Fn(&Operand, &Operand) -> bool,
) -> Option<&'static RuleTable> {
    let mut operands = cases.iter().flat_map(|case| case.predicate.operands());
    let selector = *operands.next()?;
    let extent = |operand: &Operand| {
        (node_of(operand).offset, node_of(operand).len, operand.skip, operand.len, operand.varchar)
    };
    let is_one_field =
        operands.all(|other| extent(other) == extent(&selector) && is_same_place(other, &selector));
    let asks_file = cases.iter().any(|case| case.predicate.asks() != 0);
    if !is_one_field || asks_file || selector.len > 8 || selector.varchar.is_some() {
        return None;
    }
    let checks = cases.iter().flat_map(|case| case.predicate.checks);
    let keys: BTreeSet<Vec<u8>> =
        checks.flat_map(|check| named_values(&check.question)).take(MOST_KEYS).collect();
    let mut slots = vec![Slot::EMPTY; (2 * keys.len() + 1).next_power_of_two()];
    for key in keys {
        let item = [vec![0; selector.skip as usize], key.clone()].concat();
        let holds = |case: &Case| case.predicate.holds(InFile::default(), |_| Some(&item));
        if let Some(case) = cases.iter().position(holds) {
            let (key, position) = (word::load(&key), Slot::position(&slots, word::load(&key)));
            slots[position] = Slot { key, case: case as u32 };
        }
    }
    Some(RuleTable { selector, slots: slots.intern(), after_set }.intern())
}

/// The values that a question names, as its operand would hold them.
fn named_values(question: &Question) -> Vec<Vec<u8>> {
    let Some(operand) = question.operands().next() else { return Vec::new() };
    let stored = |store: &dyn Fn(&mut [u8])| {
        let mut bytes = vec![0; operand.len as usize];
        store(&mut bytes);
        bytes
    };
    let text = |literal: Literal| stored(&|bytes| literal.store(bytes));
    let number = |units: i128, scale: i32| {
        stored(&|bytes| operand.format.set_number(bytes, Number::new(units, scale)))
    };
    let of_test = |test: &Test| match *test {
        Test::Number(low, high) => {
            let scale = operand.format.digits().map_or(0, |digits| digits.scale.into());
            (low..=high).take(MOST_IN_RANGE).map(|units| number(units, scale)).collect()
        }
        Test::Bytes(low, high) => vec![text(low), text(high)],
        Test::Text(bytes) => {
            vec![text(Literal { bytes, pad: operand.format.space().unwrap_or_default() })]
        }
        Test::Float(..) => Vec::new(),
    };
    match *question {
        Question::Passes(_, tests) => tests.iter().flat_map(of_test).collect(),
        Question::Relation(_, Term::Text(literal), _) => vec![text(literal)],
        Question::Relation(_, Term::Number(units, scale), _) => vec![number(units, scale)],
        _ => Vec::new(),
    }
}
