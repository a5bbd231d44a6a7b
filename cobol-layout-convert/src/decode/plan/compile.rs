//! From a schema's tree to a plan's steps.

use super::{FastPath, Key, OccursStep, OutputNeeds, Plan, PlannedItem, Run, SetStep, Step};
use crate::Converter;
use crate::decode::json_string::quoted;
use cobol_layout_runtime::internal::{Charset, Format, Node, Schema, SignPosition};

/// The quick paths hold a number's digits, and a zero before its point, in 16 places.
const QUICK_SCALES: std::ops::RangeInclusive<i8> = 0..=15;

struct Compiler<'a> {
    schema: &'static Schema,
    wanted: &'a [bool],
    all_redefines: bool,
    needs: OutputNeeds,
    steps: Vec<Step>,
    column: &'a mut usize,
    /// A run that ends here cannot grow, because a jump lands after it.
    sealed: usize,
    /// A sliding table has been passed since the position was last worked out.
    has_slid: bool,
}

pub(super) fn plan(
    schema: &'static Schema,
    wanted: &[bool],
    converter: &Converter,
    needs: OutputNeeds,
    column: &mut usize,
) -> Plan {
    let mut compiler = Compiler {
        schema,
        wanted,
        all_redefines: converter.all_redefines,
        needs,
        steps: Vec::new(),
        column,
        sealed: 0,
        has_slid: false,
    };
    compiler.group(0, Key::new(""));
    Plan {
        schema,
        is_dynamic: schema
            .root()
            .has(Node::HOLDS_COUNTED | Node::HOLDS_CASES | Node::HOLDS_SWITCHES),
        steps: compiler.steps,
    }
}

/// An added column, as a run of its own.
pub(super) fn added(node: &'static Node, schema: &'static Schema, column: usize) -> Run {
    let fast_path = fast_path(node, schema);
    let field = PlannedItem {
        offset: node.offset,
        len: node.len as usize,
        fast_path,
        key: Key::new(node.key),
        node,
        is_lenient: false,
    };
    Run { fields: vec![field], column }
}

pub(super) fn can_be_chosen(schema: &Schema, index: u32) -> bool {
    schema.node(index).first_alternative.is_none_or(|first| {
        first == index || schema.node(first).cases.iter().any(|case| case.item == index)
    })
}

impl Key {
    pub fn new(name: &str) -> Self {
        let whole: Box<[u8]> =
            if name.is_empty() { Box::default() } else { (quoted(name) + ":").into_bytes().into() };
        Self { head: std::array::from_fn(|at| whole.get(at).copied().unwrap_or(0)), whole }
    }
}

impl Compiler<'_> {
    fn group(&mut self, index: u32, key: Key) {
        let (start, column) = (self.steps.len(), *self.column);
        self.steps.push(Step::Open(self.schema.node(index), key));
        self.children(index);
        self.steps.push(Step::Close);
        if *self.column == column && !self.needs.keeps_empty_groups {
            self.discard_from(start);
        }
    }

    fn discard_from(&mut self, start: usize) {
        self.has_slid |= self.steps.drain(start..).any(|step| matches!(step, Step::Follow(_)));
        self.sealed = start;
    }

    fn children(&mut self, parent: u32) {
        // The step of the last REDEFINES set that has rules.
        let mut open_set = None;
        for child in self.schema.children(parent) {
            let node = self.schema.node(child);
            let is_shown = self.wanted[child as usize]
                && (node.is_transparent() || !node.key.is_empty() || self.needs.wants_filler);
            if is_shown && (self.all_redefines || can_be_chosen(self.schema, child)) {
                self.member(child, &mut open_set);
            }
            self.has_slid |= node.depends() && !node.has(Node::IN_SET);
        }
    }

    fn member(&mut self, index: u32, open_set: &mut Option<usize>) {
        let node = self.schema.node(index);
        if std::mem::take(&mut self.has_slid) {
            self.steps.push(Step::Follow(index));
        }
        let is_ruled = !self.all_redefines && self.schema.is_ruled(index);
        let ruled_set = if is_ruled { node.first_alternative } else { None };
        if let Some(first) = ruled_set
            && !open_set.is_some_and(|step| matches!(&self.steps[step], Step::Set(set) if set.first == first && set.end == self.steps.len()))
        {
            *open_set = Some(self.steps.len());
            self.steps.push(Step::Set(SetStep { first, alternatives: Vec::new(), end: 0 }));
        }
        let start = self.steps.len();
        match node.occurs {
            Some(_) => self.table(index),
            None if node.is_transparent() => self.children(index),
            None => self.occurrence(index, Key::new(node.key)),
        }
        if let (Some(_), Some(step)) = (ruled_set, *open_set) {
            self.sealed = self.steps.len();
            if let Step::Set(set) = &mut self.steps[step] {
                set.alternatives.push((index, start..self.sealed));
                set.end = self.sealed;
            }
        }
    }

    fn table(&mut self, index: u32) {
        let (node, start, column) = (self.schema.node(index), self.steps.len(), *self.column);
        self.steps.push(Step::Close);
        self.occurrence(index, Key::new(""));
        let (end, width) = (self.steps.len(), *self.column - column);
        self.steps[start] = Step::Table(OccursStep {
            index,
            node,
            key: Key::new(node.key),
            end,
            width,
            is_lenient: self.is_lenient(node),
            is_even: !node.has(Node::HOLDS_COUNTED) && self.steps[start..].iter().all(is_static),
        });
        (*self.column, self.sealed) =
            (column.saturating_add(width.saturating_mul(node.max_count() as usize)), end);
        if end == start + 1 {
            self.discard_from(start);
        }
    }

    fn is_lenient(&self, node: &Node) -> bool {
        self.all_redefines && node.has(Node::IN_SET)
    }

    fn occurrence(&mut self, index: u32, key: Key) {
        let node = self.schema.node(index);
        if node.has(Node::GROUP) {
            return self.group(index, key);
        }
        let field = PlannedItem {
            offset: node.offset,
            len: node.len as usize,
            fast_path: fast_path(node, self.schema),
            key,
            node,
            is_lenient: self.is_lenient(node),
        };
        self.steps.extend(node.null_when.map(|_| Step::Nullable(index)));
        match &mut self.steps[self.sealed..] {
            [.., Step::Run(run)] => run.fields.push(field),
            _ => self.steps.push(Step::Run(Run { fields: vec![field], column: *self.column })),
        }
        if node.null_when.is_some() {
            self.sealed = self.steps.len();
        }
        *self.column = self.column.saturating_add(1);
    }
}

fn is_static(step: &Step) -> bool {
    match step {
        Step::Run(_) | Step::Open(..) | Step::Close | Step::Table(_) => true,
        Step::Set(_) | Step::Nullable(_) | Step::Follow(_) => false,
    }
}

fn fast_path(node: &Node, schema: &Schema) -> FastPath {
    let scale = node
        .format
        .fixed_point()
        .map(|codec| codec.digits().scale)
        .filter(|scale| QUICK_SCALES.contains(scale));
    match node.format {
        _ if node.has(Node::FILLER) => FastPath::None,
        Format::Text(text) if text.charset == Charset::Page(schema.encoding) => FastPath::Text,
        _ if scale.is_none() => FastPath::None,
        Format::Packed(packed) if node.len <= 8 => FastPath::Packed(packed),
        Format::Zoned(zoned)
            if node.len <= 16
                && zoned.glyphs.width() == 1
                && zoned.sign == SignPosition::Trailing =>
        {
            FastPath::Zoned(zoned)
        }
        Format::Binary(binary) => FastPath::Binary(binary),
        _ => scale.map_or(FastPath::None, FastPath::Exact),
    }
}
