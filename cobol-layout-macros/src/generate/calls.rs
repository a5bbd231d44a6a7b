//! A call for each item, in `validate`, `Serialize` and `Deserialize`. A layout that has more to settle is walked at
//! run time.

use crate::constants::Constant;
use cobol_layout_runtime::internal::{Format, Node, Schema, inlined};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A record's `validate`. The calls say whether all is well, and the walk what is not.
pub(super) fn validate(runtime: &TokenStream, schema: &Schema) -> TokenStream {
    let counted = schema.only_counted_table().map(|(table, _)| table);
    let is_plain =
        !schema.root().has(Node::HOLDS_CASES) && (!schema.is_variable() || counted.is_some());
    let quickly = is_plain.then(|| {
        let calls = checks(schema, 0, &quote!(0));
        let (valid, unused) = match counted {
            Some(_) => (
                quote!(__SCHEMA.live_len(bytes).is_ok_and(|len| len == bytes.len())),
                quote!(let _unused = Self::LEN - bytes.len();),
            ),
            None => (quote!(true), quote!()),
        };
        quote! {
            #[allow(unused_imports)]
            use #runtime::__generated::check_item;
            #[allow(unused_variables)]
            let bytes: &[::core::primitive::u8] = &self.0;
            #unused
            let is_valid = &mut #valid;
            #calls
            if *is_valid {
                return ::core::result::Result::Ok(());
            }
        }
    });
    quote! {
        /// Applies the IS NUMERIC test to every named number.
        ///
        /// # Errors
        /// Lists every field that fails.
        #[inline]
        pub fn validate(&self) -> ::core::result::Result<(), #runtime::ValidationError> {
            #quickly
            #runtime::Group::validate(self)
        }
    }
}

/// For one occurrence of an item, which lies `displacement` bytes past its offset.
fn checks(schema: &Schema, index: u32, displacement: &TokenStream) -> TokenStream {
    let node = schema.node(index);
    if !node.has(Node::GROUP) {
        let item = item_and_codecs(schema, index);
        let can_fail = !node.has(Node::FILLER)
            && !matches!(node.format, Format::Text(_) | Format::Float(_) | Format::Bytes);
        return if can_fail {
            quote!(check_item::<Self, #item>(bytes, #displacement, is_valid);)
        } else {
            quote!()
        };
    }
    let (mut calls, mut displacement) = (TokenStream::new(), displacement.clone());
    for child in schema.children(index).filter(|&child| !schema.is_redefinition(child)) {
        let (node, position) = (schema.node(child), format_ident!("position_{child}"));
        let (len, most) = (node.len as usize, node.max_count() as usize);
        if node.occurs.is_none() {
            calls.extend(checks(schema, child, &displacement));
        } else if let each = checks(
            schema,
            child,
            &quote!(::core::primitive::usize::wrapping_add(#displacement, #position * #len)),
        ) && !each.is_empty()
        {
            let count = if node.counter().is_some() {
                quote!(#most.saturating_sub(_unused / #len))
            } else {
                quote!(#most)
            };
            calls.extend(quote!(for #position in 0..#count { #each }));
        }
        if node.depends() {
            displacement = quote!(_unused.wrapping_neg());
        }
    }
    calls
}

/// A group's `Serialize`, if the feature is on.
pub(super) fn serialize(
    runtime: &TokenStream,
    schema: &Schema,
    index: u32,
    name: &Ident,
) -> TokenStream {
    let group = schema.node(index);
    let has_sets =
        schema.nodes[index as usize..group.end as usize].iter().any(|node| node.has(Node::IN_SET));
    if has_sets || !group.has(Node::GROUP) || group.null_when.is_some() {
        return quote!(#runtime::__serialize!(#name, this => this););
    }
    let members: Vec<TokenStream> = schema
        .reachable(index)
        .filter(|&item| !schema.node(item).key.is_empty())
        .map(|item| item_and_codecs(schema, item))
        .collect();
    let count = members.len().tokens();
    quote!(#runtime::__serialize!(@members #name, #count: #(#members);*);)
}

/// What `Deserialize` first tries: a block that stores `tree` in `record`. It may only decline.
pub(super) fn deserialize(schema: &Schema, index: u32) -> TokenStream {
    let is_plain = !schema.root().has(Node::HOLDS_CASES | Node::HOLDS_SWITCHES);
    if index != 0 || !is_plain {
        return quote!(; |_, _| ::core::option::Option::None);
    }
    let calls = stores(schema, 0, &quote!(0));
    quote!(; |tree, record| { #calls ::core::option::Option::Some(()) })
}

/// For one occurrence of an item, which lies `displacement` bytes past its offset.
fn stores(schema: &Schema, index: u32, displacement: &TokenStream) -> TokenStream {
    if !schema.node(index).has(Node::GROUP) {
        let item = item_and_codecs(schema, index);
        return quote!(tree.store::<__Own, #item>(#displacement, record)?;);
    }
    let has_key = |&item: &u32| !schema.node(item).key.is_empty() && !schema.is_redefinition(item);
    let members: Vec<u32> = schema.reachable(index).filter(has_key).collect();
    let calls = members.iter().enumerate().map(|(order, &member)| {
        let (node, position) = (schema.node(member), format_ident!("position_{member}"));
        let (key, len, item) = (node.key, node.len as usize, member.tokens());
        if node.occurs.is_none() {
            let calls = stores(schema, member, displacement);
            return quote!({ let tree = tree.member(#order, #key)?; #calls });
        }
        let each = stores(schema, member, &quote!(#displacement + #position * #len));
        quote! {
            for (#position, tree) in tree.member(#order, #key)?.occurrences::<__Own, #item>(#displacement, record)? {
                #each
            }
        }
    });
    let count = members.len();
    quote!(tree.has_members(#count)?; #(#calls)*)
}

/// A call's two constants: its item, and the codecs that it takes a copy of.
fn item_and_codecs(schema: &Schema, index: u32) -> TokenStream {
    let (codecs, index) = (inlined::of(&schema.node(index).format).tokens(), index.tokens());
    quote!(#index, #codecs)
}
