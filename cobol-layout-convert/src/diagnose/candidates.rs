//! The layouts that other options would give the same copybook.

use super::Inquiry;
use super::fields::mix;
use crate::Layout;
use cobol_layout_runtime::internal::{Encoding, Format, Node};
use std::collections::HashSet;

/// The likeliest first, since the first of those that read alike is the one named.
const DIALECTS: [&str; 8] =
    ["ibm", "gnucobol", "micro-focus", "ibm-windows", "vos", "ibm-i", "rm", "acu"];

pub(super) type Setting = (&'static str, &'static str);

#[derive(Clone)]
pub(super) struct Variant {
    /// What to add to the user's options.
    pub settings: Vec<Setting>,
    pub layout: Layout,
    /// Equal for layouts that read all bytes alike, but for the choice of code page within a family.
    pub signature: u64,
}

struct Variants<'a> {
    inquiry: &'a Inquiry<'a>,
    all: Vec<Variant>,
    seen: HashSet<(u64, bool)>,
    parses_left: usize,
}

/// The present layout comes first, and those with fewer settings before those with more.
pub(super) fn layouts(inquiry: &Inquiry<'_>) -> Vec<Variant> {
    let layout = &inquiry.converter.layout;
    let present = Variant::of(layout);
    let mut variants = Variants {
        inquiry,
        seen: HashSet::from([present.key()]),
        all: vec![present],
        parses_left: inquiry.most_items_parsed / nodes(layout).count(),
    };
    // Beside packed or binary fields, ASCII text comes from another compiler, and is best named so.
    // Elsewhere, one option that does it all says more than a dialect does.
    let has_text = nodes(layout).any(|node| !node.has(Node::GROUP) && node.format.is_characters());
    let has_more =
        nodes(layout).any(|node| node.format.space().is_none_or(|space| space.len() > 1));
    if !(has_text && has_more) {
        variants.vary_options();
    }
    if has_more {
        variants.vary("dialect", &DIALECTS);
        variants.vary_options();
    }
    if variants.parses_left == 0 {
        inquiry.is_cut_short.set(true);
    }
    variants.all
}

impl Variants<'_> {
    fn vary_options(&mut self) {
        let layout = &self.inquiry.converter.layout;
        self.vary("encoding", &["latin1", "cp037"]);
        if nodes(layout).any(|node| matches!(node.format, Format::Binary(_))) {
            self.vary("binary_size", &["1-8", "1-2-4-8", "2-4-8"]);
            self.vary("binary", &["little", "big"]);
        }
        if nodes(layout).any(|node| matches!(node.format, Format::Float(_))) {
            self.vary("float", &["ieee", "hex"]);
        }
        if nodes(layout).any(|node| node.counter().is_some()) {
            self.vary("odo_slide", &["false", "true"]);
        }
    }

    /// Adds each variant so far with each of the option's values, unless it reads as one that is there.
    fn vary(&mut self, option: &'static str, values: &[&'static str]) {
        for base in 0..self.all.len() {
            for &value in values {
                let Some(left) = self.parses_left.checked_sub(1) else { return };
                self.parses_left = left;
                if let Some(variant) = self.all[base].with(self.inquiry, (option, value))
                    && self.seen.insert(variant.key())
                {
                    self.all.push(variant);
                }
            }
        }
    }
}

impl Variant {
    pub fn of(layout: &Layout) -> Self {
        Self { settings: Vec::new(), layout: layout.clone(), signature: signature(layout) }
    }

    /// Even with no text in the layout, the encoding says what padding is.
    fn key(&self) -> (u64, bool) {
        (self.signature, self.layout.catalog().encoding().is_ebcdic())
    }

    fn with(&self, inquiry: &Inquiry<'_>, setting: Setting) -> Option<Self> {
        let others = self.settings.iter().copied().filter(|(option, _)| *option != setting.0);
        let settings: Vec<Setting> = others.chain([setting]).collect();
        let layout = inquiry.reload(&settings)?;
        Some(Self { settings, signature: signature(&layout), layout })
    }

    /// The same under the other encodings of the ASCII family.
    pub fn recoded(&self, inquiry: &Inquiry<'_>) -> Vec<Self> {
        let ours = self.layout.catalog().encoding();
        let others = [Encoding::Utf8, Encoding::Latin1, Encoding::Windows1252]
            .into_iter()
            .filter(|&other| !ours.is_ebcdic() && other != ours && inquiry.most_items_parsed > 0);
        others.filter_map(|other| self.with(inquiry, ("encoding", other.name()))).collect()
    }
}

pub(super) fn nodes(layout: &Layout) -> impl Iterator<Item = &'static Node> + use<> {
    layout.catalog().records.iter().flat_map(|schema| schema.nodes)
}

fn signature(layout: &Layout) -> u64 {
    let of_node = |node: &Node| {
        let form = match node.format {
            Format::Text(_) if node.has(Node::GROUP) => 0,
            Format::Binary(binary) => u64::from(binary.little_endian && binary.size > 1),
            Format::Float(float) => float as u64,
            Format::Packed(_) => 3,
            Format::Unpacked(_) => 4,
            // The form of a space tells ASCII, EBCDIC and the two UTF-16s apart.
            format => format
                .space()
                .unwrap_or_default()
                .iter()
                .fold(0, |form, &byte| mix(form, byte.into())),
        };
        [node.offset.into(), node.len.into(), node.has(Node::SLIDES).into(), form]
    };
    nodes(layout).flat_map(of_node).fold(0, mix)
}
