//! What a struct field's type must be like, and the constant that checks it.

use super::Target;
use super::lookup::NamedItem;
use crate::constants::{Constant, with_runtime_names};
use crate::describe::{self, RustNumber};
use crate::names::{camel, snake};
use cobol_layout_runtime::internal::{Float, Format, Node, POWERS_OF_TEN, Schema};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use std::hash::{DefaultHasher, Hash, Hasher};

/// The same for two items only if a type derived for one fits the other.
pub(super) fn fingerprint(schema: &Schema, index: u32) -> u64 {
    let (top, mut hasher) = (schema.node(index), DefaultHasher::new());
    (top.len, top.format, top.conditions).hash(&mut hasher);
    for node in &schema.nodes[index as usize + 1..top.end as usize] {
        let occurs = node.occurs.map(|occurs| (occurs.max, occurs.counter.is_some()));
        (
            node.name,
            node.offset - top.offset,
            node.len,
            node.end - index,
            node.format,
            occurs,
            node.conditions,
            node.null_when.is_some(),
        )
            .hash(&mut hasher);
    }
    hasher.finish()
}

/// An item as seen from the struct's own.
pub(super) struct Route<'a> {
    target: Target<'a>,
    found: NamedItem,
    /// From the outermost item below the struct's, to the item itself.
    steps: Vec<u32>,
}

impl<'a> Route<'a> {
    pub fn new(target: Target<'a>, found: NamedItem) -> Self {
        let is_renames = found.index >= target.schema.root().end;
        let mut steps: Vec<u32> = target
            .schema
            .lineage(found.index)
            .take_while(|&item| item > target.index)
            .take(if is_renames { 1 } else { usize::MAX })
            .collect();
        steps.reverse();
        Self { target, found, steps }
    }

    fn tables(&self) -> impl DoubleEndedIterator<Item = (u32, &'static Node)> {
        self.steps
            .iter()
            .map(|&item| (item, self.target.schema.node(item)))
            .filter(|(_, node)| node.occurs.is_some())
    }

    /// See `ItemPath` in the runtime.
    pub fn path(&self) -> TokenStream {
        let stops: Vec<u32> = [self.target.index]
            .into_iter()
            .chain(self.tables().map(|(item, _)| item))
            .chain([self.found.index])
            .collect();
        stops.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>().as_slice().tokens()
    }

    /// The `Leaf` that the runtime compares with, and a type that would do.
    fn leaf(&self) -> (TokenStream, String) {
        let (schema, node) = (self.target.schema, self.found.node());
        let is_text = || {
            schema.nodes[self.found.index as usize..node.end as usize]
                .iter()
                .all(|item| item.format.is_characters() && !item.has(Node::HOLDS_COUNTED))
        };
        match (node.format, node.format.fixed_point().zip(describe::rust_number(node))) {
            _ if self.found.condition.is_some() => (quote!(Flag), "bool".to_owned()),
            (_, Some((codec, number))) => {
                let scale = codec.digits().scale;
                let [least, greatest] = <[i128; 2]>::from(codec.range()).map(|units| {
                    units * POWERS_OF_TEN[usize::from(scale.min(0).unsigned_abs())] as i128
                });
                let advice = match number {
                    RustNumber::Integer(name) => name,
                    RustNumber::Decimal(scale) => format!("Decimal<{scale}>"),
                };
                let scale = scale.max(0) as u32;
                (quote!(Number { least: #least, greatest: #greatest, scale: #scale }), advice)
            }
            _ if node.is_counted_bytes() => (quote!(Bytes), "Vec<u8>".to_owned()),
            (Format::Bytes, _) => (quote!(Bytes), format!("[u8; {}]", node.len)),
            (Format::Varchar(_), _) => (quote!(Text), "String".to_owned()),
            (Format::Date(date), _) if date.has_time() => {
                (quote!(Timestamp), "Timestamp".to_owned())
            }
            (Format::Date(_), _) => (quote!(Date), "Date".to_owned()),
            (Format::Text(_), _) => (
                if is_text() { quote!(Text) } else { quote!(Group) },
                if node.has(Node::GROUP) { camel(&snake(node.name)) } else { "String".to_owned() },
            ),
            (format, _) => {
                let fits_single = node.len == 4 && format != Format::Float(Float::Hex);
                (quote!(Float { fits_single: #fits_single }), "f64".to_owned())
            }
        }
    }

    fn explanation(&self, leaf_type: String) -> String {
        let node = self.found.node();
        let mut text = match self.found.condition {
            Some(_) => format!("{} is a level 88", self.found.name()),
            None if node.has(Node::GROUP) => format!("{} is a group", node.name),
            None => format!(
                "{} is {}",
                node.name,
                if node.picture.is_empty() { "text" } else { node.picture }
            ),
        };
        if self.found.condition.is_none()
            && let Some(range) = describe::range(node)
        {
            text += &format!(", which holds {range}");
        }
        let mut advice = leaf_type;
        for (_, table) in self.tables().rev() {
            let is_counted = table.counter().is_some();
            text += &format!(
                "; {} occurs {}{} times",
                table.name,
                if is_counted { "up to " } else { "" },
                table.max_count()
            );
            advice = if is_counted {
                format!("Vec<{advice}>")
            } else {
                format!("[{advice}; {}]", table.max_count())
            };
        }
        text += &format!("\nhelp: use `{advice}`");
        if node.has(Node::GROUP) && self.found.condition.is_none() {
            text += ", a struct that derives `Copybook`";
        }
        text
    }

    /// The item's `Requirement`, given the names in `__generated`.
    pub fn requirement(&self, reach: &TokenStream) -> TokenStream {
        let schema = self.target.schema;

        let can_be_absent = !matches!(
            self.found.node().format,
            Format::Binary(_) | Format::Float(_) | Format::Bytes | Format::Varchar(_)
        ) || self.found.node().null_when.is_some()
            || self.steps.iter().any(|&item| schema.is_ruled(item));
        let tables: Vec<Option<usize>> = self
            .tables()
            .map(|(_, table)| table.counter().is_none().then(|| table.max_count() as usize))
            .collect();
        let ((leaf, leaf_type), tables, fingerprint) =
            (self.leaf(), tables.as_slice().tokens(), fingerprint(schema, self.found.index));
        let node = self.found.node();
        let len =
            (!node.has(Node::HOLDS_COUNTED | Node::COUNTER)).then_some(node.len as usize).tokens();
        let explanation = self.explanation(leaf_type);
        quote! {
            Requirement {
                tables: #tables, leaf: Leaf::#leaf, fingerprint: #fingerprint, can_be_absent: #can_be_absent,
                len: #len, explanation: #explanation, reach: #reach
            }
        }
    }

    /// A constant that fails to compile, at `span`, unless `shape` suits the item.
    pub fn check(
        &self,
        reach: &TokenStream,
        shape: &TokenStream,
        type_name: &str,
        span: Span,
    ) -> TokenStream {
        let runtime = self.target.runtime;
        let (requirement, before) =
            (with_runtime_names(runtime, &self.requirement(reach)), format!("{type_name} "));
        let panic = quote_spanned!(span=> ::core::panic!("{}", __message.as_str()));
        let message = quote_spanned!(span=> __message);
        quote! {
            const _: () = if let ::core::option::Option::Some(
                [__member, __complaint, __explanation]
            ) = (#requirement).complaint(&#shape) {
                let #message = #runtime::__generated::Message::join(
                    &[#before, __member, __complaint, ": ", __explanation]
                );
                #panic
            };
        }
    }
}
