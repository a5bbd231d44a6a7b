//! From a schema's tree to a plan's steps.

use super::{
    Bodies, FastPath, Key, OccursStep, OutputNeeds, Padding, Plan, PlannedItem, Run, SetStep, Step,
    UnrolledStep,
};
use crate::json::quoted;
use crate::names::{self, Stems, Subscript};
use crate::records::saved_as::Distrust;
use crate::records::shape::{Added, Content, Shape};
use crate::{Converter, Error, Trim};
use cobol_layout_parser::internal::{Intern, Spelling};
use cobol_layout_runtime::internal::{Charset, Format, Node, Schema, SignPosition};

/// The quick paths hold a number's digits, and a zero before its point, in 16 places.
const QUICK_SCALES: std::ops::RangeInclusive<i8> = 0..=15;

/// Each has a step of its own, and a name.
const MOST_FLAT_COLUMNS: usize = 100_000;

/// Which tables are not lists.
#[derive(Clone, Copy)]
pub(super) struct Unrolling<'a> {
    /// If this is there, none is.
    pub flat: Option<FlatNames<'a>>,
    /// Those that have a row for each occurrence, outermost first.
    pub with_rows: &'a [u32],
}

#[derive(Clone, Copy)]
pub(super) struct FlatNames<'a> {
    pub kind: usize,
    /// For snake case.
    pub stems: Option<&'a Stems>,
    /// COBOL's names start below this item, or with the 01 if the file `is_mixed`.
    pub within: u32,
    pub is_mixed: bool,
}

impl FlatNames<'_> {
    fn column(self, schema: &Schema, field: u32, subscripts: &[Subscript]) -> String {
        match self.stems {
            Some(stems) => stems.column((self.kind, field), subscripts),
            None if self.is_mixed => {
                format!("{}.{}", schema.root().name, names::path(schema, field, 0, subscripts))
            }
            None => names::path(schema, field, self.within, subscripts),
        }
    }
}

struct Compiler<'a> {
    schema: &'static Schema,
    wanted: &'a [bool],
    all_redefines: bool,
    distrust: &'a Distrust,
    trim: Trim,
    needs: OutputNeeds,
    unrolling: Unrolling<'a>,
    /// Of the tables around the present item that have columns for each occurrence.
    subscripts: Vec<Subscript>,
    /// See [`PlannedItem::rows_per_value`].
    rows_per_value: u32,
    steps: Vec<Step>,
    column: &'a mut usize,
    /// A run that ends here cannot grow, because a jump lands after it.
    sealed: usize,
    /// A sliding table has been passed since the position was last worked out.
    has_slid: bool,
}

pub(super) fn plan(
    kind: usize,
    wanted: &[bool],
    (converter, shape): (&Converter, &Shape),
    (needs, unrolling): (OutputNeeds, Unrolling<'_>),
    column: &mut usize,
) -> Result<Plan, Error> {
    let schema = shape.catalog.records[kind];
    let mut compiler = Compiler {
        schema,
        wanted,
        all_redefines: converter.choice.all_redefines,
        distrust: &shape.distrust,
        trim: converter.form.trim,
        needs,
        unrolling,
        subscripts: Vec::new(),
        rows_per_value: u32::MAX,
        steps: Vec::new(),
        column,
        sealed: 0,
        has_slid: false,
    };
    compiler.group(0, "");
    if compiler.is_too_wide() {
        return Err(too_wide(MOST_FLAT_COLUMNS, converter.spelling()));
    }
    let may_vary =
        schema.root().has(Node::HOLDS_COUNTED | Node::HOLDS_CASES | Node::HOLDS_SWITCHES);
    Ok(Plan {
        kind,
        schema,
        is_dynamic: may_vary && !is_arithmetic(schema, &compiler.steps),
        steps: compiler.steps,
    })
}

/// Whether the record's length is all that the steps need to know.
fn is_arithmetic(schema: &Schema, steps: &[Step]) -> bool {
    schema.ends_with_its_only_counted_table()
        && !steps.iter().any(|step| matches!(step, Step::Set(_) | Step::Alone(_) | Step::Follow(_)))
}

pub(crate) fn too_wide(most: usize, spelling: Spelling) -> Error {
    let tables = match spelling {
        Spelling::Flags => "-o 'out/{table}.csv'",
        Spelling::Keys => "`table`",
    };
    let explode = spelling.name("explode");
    let advice = format!(
        "give an OCCURS a row for each occurrence with {explode} or {tables}, or select fewer fields"
    );
    Error::TooWide { most, advice }
}

/// An added column, as a run of its own.
pub(super) fn added(
    added: &Added,
    name: &'static str,
    converter: &Converter,
    column: usize,
) -> Run {
    let trim =
        if matches!(added.content, Content::Carried(_)) { converter.form.trim } else { Trim::End };
    let field = PlannedItem::new(added.node, name, converter.layout.catalog().records[0], trim);
    Run { fields: vec![field], column }
}

impl PlannedItem {
    fn new(node: &'static Node, name: &'static str, schema: &Schema, trim: Trim) -> Self {
        let keeps_padding = trim == Trim::None && matches!(node.format, Format::Text(_));
        Self {
            offset: node.offset,
            len: node.len as usize,
            fast_path: if keeps_padding { FastPath::None } else { fast_path(node, schema) },
            key: Key::new(name),
            name,
            node,
            is_lenient: false,
            padding: if keeps_padding { Padding::None } else { Padding::SpacesAndLowValues },
            is_distrusted: false,
            is_hidden_end: false,
            rows_per_value: u32::MAX,
        }
    }
}

impl Key {
    pub fn new(name: &str) -> Self {
        let whole: Box<[u8]> =
            if name.is_empty() { Box::default() } else { (quoted(name) + ":").into_bytes().into() };
        Self { head: std::array::from_fn(|at| whole.get(at).copied().unwrap_or(0)), whole }
    }
}

impl Compiler<'_> {
    fn is_too_wide(&self) -> bool {
        self.unrolling.flat.is_some() && *self.column > MOST_FLAT_COLUMNS
    }

    fn group(&mut self, index: u32, key: &str) {
        if self.unrolling.flat.is_some() {
            return self.children(index);
        }
        let (start, column) = (self.steps.len(), *self.column);
        self.steps.push(Step::Open(self.schema.node(index), Key::new(key)));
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
            if is_shown && (self.all_redefines || self.schema.can_be_chosen(child)) {
                self.member(child, &mut open_set);
            } else if is_shown && self.needs.wants_hidden_ends {
                self.hidden_end(child);
            }
            self.has_slid |= node.depends() && !node.has(Node::IN_SET);
        }
    }

    fn hidden_end(&mut self, index: u32) {
        let node = self.schema.node(index);
        let first = node.first_alternative.unwrap_or(index);
        if std::mem::take(&mut self.has_slid) {
            self.steps.push(Step::Follow(index));
        }
        let read = self.schema.node(first).total_len();
        let end = PlannedItem {
            offset: node.offset + read,
            len: (node.total_len() - read) as usize,
            is_hidden_end: true,
            ..PlannedItem::new(node, "", self.schema, self.trim)
        };
        self.steps.push(Step::Run(Run { fields: vec![end], column: *self.column }));
        *self.column = self.column.saturating_add(1);
    }

    fn member(&mut self, index: u32, open_set: &mut Option<usize>) {
        let node = self.schema.node(index);
        if std::mem::take(&mut self.has_slid) {
            self.steps.push(Step::Follow(index));
        }
        let is_ruled = !self.all_redefines && self.schema.is_ruled(index);
        let ruled_set = if is_ruled { node.first_alternative } else { None };
        let goes_on = |step: usize, first: u32| match &self.steps[step] {
            Step::Set(set) => set.first == first && set.end == self.steps.len(),
            _ => false,
        };
        if let Some(first) = ruled_set
            && !open_set.is_some_and(|step| goes_on(step, first))
        {
            *open_set = Some(self.steps.len());
            self.steps.push(Step::Set(SetStep { first, alternatives: Vec::new(), end: 0 }));
        }
        let start = self.steps.len();
        match node.occurs {
            Some(_)
                if self.unrolling.flat.is_some() || self.unrolling.with_rows.contains(&index) =>
            {
                self.unrolled(index)
            }
            Some(_) => self.table(index),
            None if node.is_transparent() => self.children(index),
            None => self.occurrence(index, node.key),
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
        self.occurrence(index, "");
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

    fn unrolled(&mut self, index: u32) {
        let (node, start, with_rows) =
            (self.schema.node(index), self.steps.len(), self.unrolling.with_rows);
        self.steps.push(Step::Close);
        let bodies = match with_rows.iter().position(|&table| table == index) {
            Some(depth) => {
                let rows = with_rows[depth + 1..]
                    .iter()
                    .map(|&inner| self.schema.node(inner).max_count())
                    .product();
                let outside = std::mem::replace(&mut self.rows_per_value, rows);
                self.occurrence(index, node.key);
                self.rows_per_value = outside;
                Bodies::OwnOccurrence { rows }
            }
            None => Bodies::Each(self.each_occurrence(index)),
        };
        let (end, key, is_lenient) = (self.steps.len(), Key::new(node.key), self.is_lenient(node));
        self.steps[start] =
            Step::Unrolled(UnrolledStep { index, node, key, is_lenient, bodies, end });
        self.sealed = end;
    }

    fn each_occurrence(&mut self, table: u32) -> Vec<std::ops::Range<usize>> {
        let mut bodies = Vec::new();
        for position in 0..self.schema.node(table).max_count() as usize {
            let (start, column) = (self.steps.len(), *self.column);
            (self.sealed, self.has_slid) = (start, false);
            self.subscripts.push((table, position));
            self.occurrence(table, "");
            self.subscripts.pop();
            bodies.push(start..self.steps.len());
            if *self.column == column || self.is_too_wide() {
                break;
            }
        }
        bodies
    }

    fn is_lenient(&self, node: &Node) -> bool {
        self.all_redefines && node.has(Node::IN_SET)
    }

    fn occurrence(&mut self, index: u32, key: &'static str) {
        let node = self.schema.node(index);
        if node.has(Node::GROUP) {
            return self.group(index, key);
        }
        let name = self
            .unrolling
            .flat
            .map_or(key, |names| names.column(self.schema, index, &self.subscripts).intern());
        let mut field = PlannedItem {
            is_lenient: self.is_lenient(node),
            rows_per_value: self.rows_per_value,
            ..PlannedItem::new(node, name, self.schema, self.trim)
        };
        if self.trim == Trim::End && !self.all_redefines && self.schema.ends_in_hidden_number(index)
        {
            (field.padding, field.fast_path) = (Padding::Spaces, FastPath::None);
        }
        if self.distrust.covers(node) {
            (field.is_distrusted, field.fast_path) = (true, FastPath::None);
        }
        let is_alone = node.null_when.is_some() || node.is_counted_bytes();
        if is_alone {
            self.steps.push(Step::Alone(index));
        }
        match &mut self.steps[self.sealed..] {
            [.., Step::Run(run)] => run.fields.push(field),
            _ => self.steps.push(Step::Run(Run { fields: vec![field], column: *self.column })),
        }
        if is_alone {
            self.sealed = self.steps.len();
        }
        *self.column = self.column.saturating_add(1);
    }
}

fn is_static(step: &Step) -> bool {
    match step {
        Step::Run(_) | Step::Open(..) | Step::Close | Step::Table(_) => true,
        Step::Unrolled(_) | Step::Set(_) | Step::Alone(_) | Step::Follow(_) => false,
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
