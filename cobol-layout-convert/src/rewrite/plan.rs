//! The steps for each record type of a file.

use super::agreement::Agreement;
use super::compile::{Compiler, is_in_place};
use super::field::Allowances;
use super::span::Spans;
use super::steps::{Both, Step};
use super::text::{Translation, Translations};
use super::unpaired::UnpairedFields;
use super::whole::WholeRecord;
use crate::compare::pairing::{Pairing, pair_records};
use crate::compare::renames::Renames;
use crate::items::FieldSet;
use crate::records::saved_as::Distrust;
use crate::{Converter, Layout, OnInvalid};
use cobol_layout_records::internal::Nulls;
use cobol_layout_runtime::internal::{Catalog, Format, Glyphs, Node};

pub(super) struct RecordPlan {
    /// An index into the new catalog.
    pub kind: usize,
    pub pairing: Pairing,
    pub steps: Vec<Step>,
    pub whole: Option<WholeRecord>,
    pub is_in_place: bool,
    pub unpaired: UnpairedFields,
    /// Expanded records, as a program would start them.
    pub old_initial: Vec<u8>,
    pub new_initial: Vec<u8>,
}

pub(super) struct Plan {
    /// By old record type. `None` for one that a file cannot hold.
    pub records: Vec<Option<RecordPlan>>,
    pub catalog: &'static Catalog,
    pub spans: Spans,
    pub translation: Translation,
    /// For the bytes around records, and beyond their copybook.
    pub margins: Translation,
    pub allowances: Allowances,
    pub on_invalid: OnInvalid,
    /// Each item is stored as it was, so invalid values can stay too.
    pub has_same_storage: bool,
    /// Each record stays as it is, and is not looked into.
    pub copies: bool,
    pub dropped: Vec<String>,
}

impl Plan {
    pub fn new(
        converter: &Converter,
        target: &Layout,
        renames: &Renames,
        distrust: &Distrust,
    ) -> Result<Self, String> {
        let (old, new, mut translations) =
            (converter.layout.catalog(), target.catalog(), Translations::default());
        let translation = translations.get(old.encoding().charset(), new.encoding().charset());
        let sign = |layout: &Layout| {
            let given = layout.options().given().filter(|(name, _)| *name == "sign");
            (layout.dialect(), given.last().map(|(_, value)| value.to_lowercase()))
        };
        let storage = |catalog: &'static Catalog| {
            catalog.records.iter().map(|schema| (schema.nodes, schema.encoding))
        };
        let allowances = Allowances {
            policy: converter.policy(),
            keeps_signs: sign(&converter.layout) == sign(target),
        };
        let has_same_storage =
            converter.on_invalid == OnInvalid::Error && storage(old).eq(storage(new));
        let may_respell = !allowances.keeps_signs
            && storage(old).flat_map(|(nodes, _)| nodes).any(has_ascii_sign);
        let has_distrusted =
            storage(old).flat_map(|(nodes, _)| nodes).any(|node| distrust.covers(node));
        let margins_to = if converter.layout.has_binary_filler() { old } else { new };
        // `[job]` can have names for `encode` to ignore, which are no fields.
        let ignored: Vec<FieldSet> = converter
            .matching
            .ignored
            .chunks(1)
            .filter_map(|name| FieldSet::named(old, name, "ignore").ok())
            .collect();
        let spelling = converter.spelling();
        let mut plan = Self {
            margins: translations.get(old.encoding().charset(), margins_to.encoding().charset()),
            records: Vec::new(),
            catalog: new,
            spans: Spans::new(translation.clone()),
            translation,
            allowances,
            on_invalid: converter.on_invalid,
            has_same_storage,
            copies: has_same_storage
                && !may_respell
                && !has_distrusted
                && renames.is_empty()
                && allowances.policy.nulls == Nulls::Blank,
            dropped: Vec::new(),
        };
        // With no rule, each 01 is one more reading of every record.
        let is_merged = old.records.len() > 1 && !old.names_any();
        let mut agreement = Agreement::default();
        for (kind, new_kind) in pair_records(old, new, renames).into_iter().enumerate() {
            let (schema, is_used) = (old.records[kind], old.can_choose(kind));
            if !is_used && !is_merged {
                plan.records.push(None);
                continue;
            }
            let Some(new_kind) = new_kind else {
                if is_used {
                    return Err(format!(
                        "the new copybook has no record {}; choose one with {}, or give it that name",
                        schema.root().name,
                        spelling.name("record")
                    ));
                }
                plan.records.push(None);
                continue;
            };
            let pairing = Pairing::new(schema, new.records[new_kind], renames);
            let is_in_place = is_in_place(&pairing);
            let mut compiler = Compiler {
                pairing: &pairing,
                translations: &mut translations,
                is_in_place,
                is_merged,
                begun: Vec::new(),
                spelling,
                distrust,
            };
            let mut steps = if plan.copies { Vec::new() } else { compiler.record()? };
            if is_merged {
                let (at, len) = (
                    Both { old: schema.max_len(), new: pairing.new.max_len() },
                    old.longest() - schema.max_len(),
                );
                let beyond = (is_used && !plan.copies)
                    .then(|| Step::Field(compiler.filler(0, at, Both { old: len, new: len })));
                agreement.add(&pairing, &steps);
                agreement.add(&pairing, beyond.as_slice());
            }
            let unpaired =
                UnpairedFields::new(&pairing, |node| ignored.iter().any(|fields| fields.has(node)));
            let mut whole = None;
            if is_used {
                plan.dropped.extend_from_slice(&unpaired.dropped_names);
                if is_in_place {
                    whole = WholeRecord::new(&pairing, &steps, &mut plan.spans);
                }
                steps = plan.spans.join(steps);
            }
            let (old_initial, new_initial) = (schema.new_expanded(), pairing.new.new_expanded());
            let is_given = |item: u32| {
                pairing.predecessor(item).is_some() && !pairing.new.node(item).has(Node::GROUP)
            };
            if is_used && let Some(node) = pairing.new.missing_value(0, &is_given) {
                return Err(format!(
                    "{} is new, and its VALUE clause cannot be worked out",
                    node.name
                ));
            }
            plan.records.push(is_used.then_some(RecordPlan {
                kind: new_kind,
                pairing,
                steps,
                whole,
                is_in_place,
                unpaired,
                old_initial,
                new_initial,
            }));
        }
        agreement
            .refusal(&format!("{} or {}", spelling.name("when"), spelling.name("record")))
            .map_or(Ok(plan), Err)
    }
}

/// Whether it has a sign in a digit's byte, for which ASCII has two spellings.
fn has_ascii_sign(node: &Node) -> bool {
    matches!(node.format, Format::Zoned(codec) if codec.digits.signed && codec.glyphs != Glyphs::Ebcdic)
}
