//! The amendments with a condition: `NULL WHEN` and `COUNT n WHEN`.

use super::lookup::{ItemId, Lookup};
use super::predicate::Compiler;

use super::{Context, Draft};
use crate::diagnostic::Problem;
use crate::grammar::amendment::{Amendment, FieldOption};
use crate::grammar::condition::Expression;
use crate::intern::Intern;
use cobol_layout_runtime::internal::{
    Format, InFile, LONGEST_OWN_INDICATOR, Literal, Node, Number, Occurs, Predicate, Question,
    Switch, Term, Test,
};

pub(super) fn assign(draft: &mut Draft, options: &[FieldOption], context: &mut Context<'_>) {
    for (index, option) in draft.amendments(options) {
        let outcome = match &option.amendment {
            Amendment::NullWhen(condition) => null_when(draft, index, condition, context),
            Amendment::Count(count, condition) => {
                count_when(draft, index, (*count, condition), context)
            }
            _ => Ok(()),
        };
        context.problems.extend(
            outcome
                .err()
                .map(|problem| Problem { span: problem.span.or(Some(option.span)), ..problem }),
        );
    }
}

fn refuse<T>(node: &Node, why: &str, hint: &str) -> Result<T, Problem> {
    Err(Problem::new(None, format!("this does not suit {}: {why}", node.name), hint))
}

fn null_when(
    draft: &mut Draft,
    index: usize,
    condition: &Expression,
    context: &Context<'_>,
) -> Result<(), Problem> {
    let node = draft.nodes[index];
    if node.has(Node::GROUP) || node.occurs.is_some() || node.has(Node::COUNTER) {
        return refuse(
            &node,
            "it is a group, a table or a count",
            "NULL WHEN is for a field; a group of a length and a text needs VARCHAR too",
        );
    }
    let switch = compile(draft, index, condition, context)?;
    if node.len as usize > LONGEST_OWN_INDICATOR
        && switch.predicate.operands().any(|operand| operand.item as usize == index)
    {
        return refuse(
            &node,
            &format!(
                "it is longer than {LONGEST_OWN_INDICATOR} bytes, and so cannot be its own indicator"
            ),
            "name another field",
        );
    }
    draft.nodes[index].null_when = Some(&vec![switch].intern()[0]);
    Ok(())
}

fn count_when(
    draft: &mut Draft,
    index: usize,
    (count, condition): (u32, &Expression),
    context: &Context<'_>,
) -> Result<(), Problem> {
    let node = draft.nodes[index];
    let Some(occurs) = node.occurs.filter(|occurs| count <= occurs.max) else {
        return refuse(
            &node,
            &format!("it is no table with room for {count}"),
            "COUNT is for an item with OCCURS",
        );
    };
    let switch = Switch { count, ..compile(draft, index, condition, context)? };
    let read: Vec<u32> = switch.predicate.operands().map(|operand| operand.item).collect();
    let last = read.iter().copied().chain(occurs.counter).max();
    if last.is_none_or(|last| draft.nodes[last as usize].end as usize > index) {
        return refuse(
            &node,
            "its count must come from fields before it",
            "a record cannot be read unless each count comes before its table",
        );
    }
    for item in read {
        draft.nodes[item as usize].flags |= Node::COUNTER;
    }
    let switches = [occurs.switches, &[switch]].concat().intern();
    draft.nodes[index].occurs = Some(Occurs { min: 0, counter: last, switches, ..occurs });
    Ok(())
}

fn compile(
    draft: &Draft,
    index: usize,
    condition: &Expression,
    context: &Context<'_>,
) -> Result<Switch, Problem> {
    let lookup = &Lookup { records: vec![(&draft.nodes[..], &draft.names)] };
    let own_table = draft.table_of(draft.nodes[index].parent as usize);
    let choose = |name: &str, all: Vec<ItemId>| {
        let within = |outer: usize| {
            all.iter().copied().filter(|found| draft.holds(outer, found.1)).collect::<Vec<_>>()
        };
        let nearest =
            draft.lineage(index).map(within).find(|found| !found.is_empty()).unwrap_or_default();
        let [found @ (_, item)] = *nearest else { return Err(lookup.ambiguous(name, all[0])) };
        let table = draft.table_of(item);
        let is_reachable = table == own_table
            || (item < index
                && table.is_none_or(|table| table != item && draft.holds(table, index)));
        let varies = item != index
            && draft.nodes[item..draft.nodes[item].end as usize]
                .iter()
                .any(|part| part.counter().is_some());
        if !is_reachable || varies || (item != index && draft.holds(item, index)) {
            let hint =
                "it must have one length, and be in the same table occurrence or before the table";
            return Err(Problem::new(
                None,
                format!("{name} cannot decide for {}", draft.nodes[index].name),
                hint,
            ));
        }
        Ok(found)
    };
    let predicate = Compiler { lookup, context, choose: &choose, tests_types: false }
        .compile(condition)?
        .keep();
    if predicate.asks() != 0 {
        return refuse(
            &draft.nodes[index],
            "a field has no file to ask for FIRST, LAST or LENGTH",
            "use a condition on the record's fields",
        );
    }
    let indicator = predicate.operands().next().map_or(0, |operand| operand.item);
    let is_alone = indicator != 0 && predicate.operands().all(|operand| operand.item == indicator);
    let values = if is_alone {
        candidates(&predicate, &draft.nodes[indicator as usize])
    } else {
        Vec::new()
    };
    let first_that_gives = |truth: bool| {
        let bytes = values
            .iter()
            .find(|bytes| predicate.holds(InFile::default(), |_| Some(bytes)) == truth)?;
        Some(Literal { bytes: bytes.clone().intern(), pad: &[] })
    };
    Ok(Switch {
        predicate,
        count: 0,
        indicator,
        when_true: first_that_gives(true),
        when_false: first_that_gives(false),
    })
}

/// Valid values of the indicator that might make the condition true or false, the most natural first.
fn candidates(predicate: &Predicate, node: &Node) -> Vec<Vec<u8>> {
    let (mut literals, mut numbers) =
        (Vec::new(), vec![Number::ZERO, Number::new(-1, 0), Number::new(1, 0)]);
    let scale = node.declared_format().fixed_point().map_or(0, |codec| codec.digits().scale.into());
    for check in predicate.checks.iter().rev() {
        match check.question {
            Question::Relation(Term::Item(operand), Term::Text(literal), _) => literals
                .push((operand.skip as usize..(operand.skip + operand.len) as usize, literal)),
            Question::Relation(_, Term::Number(digits, scale), _) => numbers
                .extend([0, -1, 1].map(|step| Number::new(digits.saturating_add(step), scale))),
            Question::Passes(_, [Test::Bytes(low, _), ..]) => {
                literals.push((0..node.len as usize, *low))
            }
            Question::Passes(_, [Test::Number(low, _), ..]) => {
                numbers.push(Number::new(*low, scale))
            }
            _ => {}
        }
    }
    let mut cleared = vec![0; node.len as usize];
    node.format.clear(&mut cleared);
    let format = if let Format::Date(date) = node.format { *date.carrier } else { node.format };
    let of_number = |number: Number| {
        let mut bytes = cleared.clone();
        format.try_set_number(&mut bytes, number).ok().map(|()| bytes)
    };
    let of_literal = |(range, literal): (std::ops::Range<usize>, Literal)| {
        let mut bytes = cleared.clone();
        literal.store(&mut bytes[range]);
        bytes
    };
    let low_values = matches!(format, Format::Text(_)).then(|| vec![0; node.len as usize]);
    [cleared.clone()]
        .into_iter()
        .chain(literals.into_iter().map(of_literal))
        .chain(numbers.into_iter().filter_map(of_number))
        .chain(low_values)
        .collect()
}
