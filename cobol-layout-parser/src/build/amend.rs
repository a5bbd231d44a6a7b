//! The amendments that change an item's format. `switches` has those with a condition.

use super::names::Names;
use super::{Context, Draft, dates, storage};
use crate::diagnostic::{Problem, did_you_mean};
use crate::dialect::Sizes;
use crate::grammar::amendment::{Amendment, FieldOption};
use crate::grammar::{Clause, Entry, Usage};
use crate::intern::Intern;
use crate::options::{find_encoding, mixed_page_around};
use crate::words::plain;
use cobol_layout_runtime::internal::{Charset, Edited, Format, Node, Occurs, TextFormat, Varchar};
use std::mem::discriminant;

/// Every `field` option that is sound and names something. One name can be in several records.
pub(super) fn parse(drafts: &[Draft], context: &mut Context<'_>) -> Vec<FieldOption> {
    let mut options = Vec::new();
    for text in context.options.values("field") {
        let parsed = context.parse_condition("field", text, |parser| parser.field_option());
        match parsed.and_then(|option| check_name(&option, drafts, context).map(|()| option)) {
            Ok(option) => options.push(option),
            Err(problem) => context.problems.push(problem),
        }
    }
    options
}

pub(crate) fn has_binary_filler(context: &mut Context<'_>) -> bool {
    context.options.values("field").any(|text| {
        let parsed = context.parse_condition("field", text, |parser| parser.field_option());
        parsed.is_ok_and(|option| is_binary_filler(&option))
    })
}

/// `FILLER: BYTES` is about every FILLER, and about the bytes beyond the copybook. So it needs no item.
fn is_binary_filler(option: &FieldOption) -> bool {
    matches!(option.amendment, Amendment::Bytes) && plain(&option.item.to_string()) == "FILLER"
}

fn check_name(
    option: &FieldOption,
    drafts: &[Draft],
    context: &Context<'_>,
) -> Result<(), Problem> {
    if is_binary_filler(option) {
        return Ok(());
    }
    let (name, span) = (option.item.to_string(), option.item.name.span);
    if let Some((draft, found)) =
        drafts.iter().map(|draft| (draft, draft.find(option))).find(|(_, found)| found.len() > 1)
        && !option.has_wildcard()
    {
        let parent = draft.nodes[draft.nodes[found[0]].parent as usize].name;
        return Err(Problem::new(
            span,
            format!("more than one item is called {name}"),
            format!("say which, as in `{name} OF {parent}`"),
        ));
    }
    if drafts.iter().all(|draft| draft.find(option).is_empty()) && !context.is_incomplete {
        let names = drafts.iter().flat_map(|draft| &draft.nodes).map(|node| node.name);
        return Err(Problem::new(
            span,
            format!("there is no item `{name}` to amend"),
            did_you_mean(&name, names, "use a name from the copybook"),
        ));
    }
    Ok(())
}

impl Draft {
    fn find(&self, option: &FieldOption) -> Vec<usize> {
        let reference = option.item.to_string();
        if is_binary_filler(option) {
            let is_text = |&index: &usize| {
                let node = &self.nodes[index];
                node.has(Node::FILLER)
                    && !node.has(Node::GROUP)
                    && matches!(node.format, Format::Text(_))
            };
            return (1..self.tree_len()).filter(is_text).collect();
        }
        if option.has_wildcard() {
            let is_match = |&index: &usize| {
                let node = &self.nodes[index];
                !node.has(Node::FILLER) && matches_wildcard(&plain(&reference), &plain(node.name))
            };
            return (1..self.tree_len()).filter(is_match).collect();
        }
        let found = self.names.find(&Names::split(&reference));
        found.into_iter().filter(|&index| index < self.tree_len()).collect()
    }

    /// This record's amendments, each with its item. Of two of one kind for one item, the first counts, and one that
    /// spells the name out comes before any with a `*`.
    pub(super) fn amendments<'a>(
        &self,
        options: &'a [FieldOption],
    ) -> Vec<(usize, &'a FieldOption)> {
        let (by_wildcard, by_name): (Vec<_>, Vec<_>) =
            options.iter().partition(|option| option.has_wildcard());
        let mut all: Vec<(usize, &FieldOption)> = Vec::new();
        for option in by_name.into_iter().chain(by_wildcard) {
            for index in self.find(option) {
                let is_same = |&(other, earlier): &(usize, &FieldOption)| {
                    let (first, second) = (&earlier.amendment, &option.amendment);
                    let are_rivals =
                        option.has_wildcard() && gives_a_type(first) && gives_a_type(second);
                    other == index && (discriminant(first) == discriminant(second) || are_rivals)
                };
                if matches!(option.amendment, Amendment::Count(..)) || !all.iter().any(is_same) {
                    all.push((index, option));
                }
            }
        }
        all
    }
}

/// Whether it is one of those of which an item can have only one.
fn gives_a_type(amendment: &Amendment) -> bool {
    use Amendment::{Bytes, Date, Elapsed, Timestamp, Varchar};
    matches!(amendment, Bytes | Date(..) | Elapsed(..) | Timestamp(..) | Varchar { .. })
}

/// Each `*` stands for any characters, or none.
pub fn matches_wildcard(pattern: &str, name: &str) -> bool {
    if !pattern.contains('*') {
        return pattern == name;
    }
    let mut pieces = pattern.split('*');
    let (first, last) = (pieces.next().unwrap_or_default(), pieces.next_back().unwrap_or_default());
    let middle = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    middle
        .and_then(|middle| pieces.try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1)))
        .is_some()
}

type AmendResult<T = ()> = Result<T, Problem>;

pub(super) fn assign(draft: &mut Draft, options: &[FieldOption], context: &mut Context<'_>) {
    apply_format_clauses(draft, context);
    let mut amendments = draft.amendments(options);
    // A group is made one item only once its own items are as they should be.
    amendments.sort_by_key(|(index, option)| match option.amendment {
        Amendment::Picture(_) => (std::cmp::Reverse(*index), 0),
        Amendment::Encoding(_) => (std::cmp::Reverse(*index), 1),
        _ => (std::cmp::Reverse(*index), 2),
    });
    for (index, option) in amendments {
        if !draft.items[index].entry.is_broken {
            let outcome = Amender { draft, index, option, context }.apply();
            context.problems.extend(outcome.err());
        }
    }
    mark_sql_binaries(draft, context);
}

/// Db2's binary types are written out as PIC X, but are no text, unless an amendment has said what they are.
fn mark_sql_binaries(draft: &mut Draft, context: &Context<'_>) {
    let as_written = Format::Text(TextFormat::plain(context.rules.encoding.charset()));
    for (item, node) in draft.items.iter().zip(&mut draft.nodes) {
        let is_amended =
            node.declared.is_some() || node.has(Node::FILLER) || node.format != as_written;
        if item.entry.has(&Clause::SqlBinary).is_some() && !is_amended {
            (node.declared, node.format) = (Some(as_written.intern()), Format::Bytes);
        }
    }
}

/// IBM i's dates and timestamps.
fn apply_format_clauses(draft: &mut Draft, context: &mut Context<'_>) {
    for (item, node) in
        draft.items.iter().zip(&mut draft.nodes).filter(|(item, _)| !item.entry.is_broken)
    {
        let found = item.entry.find(|clause| {
            if let Clause::Format(kind, pattern) = clause { Some((*kind, pattern)) } else { None }
        });
        let Some(((kind @ ("DATE" | "TIMESTAMP"), written), span)) = found else { continue };
        let (pattern, from) = storage::format_pattern(kind, written.as_deref(), context.options);
        match dates::format(&pattern, from, node.format, node.len) {
            Ok(format) => (node.declared, node.format) = (Some(node.format.intern()), format),
            Err((message, hint)) => context.report(
                span,
                format!("{} cannot be read as a date: {message}", node.name),
                hint,
            ),
        }
    }
}

struct Amender<'a> {
    draft: &'a mut Draft,
    index: usize,
    option: &'a FieldOption,
    context: &'a Context<'a>,
}

impl Amender<'_> {
    fn node(&self) -> Node {
        self.draft.nodes[self.index]
    }

    fn refuse<T>(&self, why: impl AsRef<str>, hint: &str) -> AmendResult<T> {
        Err(Problem::new(
            self.option.span,
            format!("this does not suit {}: {}", self.node().name, why.as_ref()),
            hint,
        ))
    }

    fn apply(&mut self) -> AmendResult {
        match &self.option.amendment {
            Amendment::Encoding(name) => self.recode(name),
            Amendment::Picture(entry) => self.retype(entry),
            Amendment::Bytes => self.replace(Format::Bytes, "BYTES"),
            Amendment::Varchar { is_unpadded } => self.varchar(*is_unpadded),
            Amendment::Date(written, from, is_complement) => match dates::from_amendment(written) {
                Ok(pattern) if *is_complement => {
                    self.date(&pattern, *from, &format!("DATE {written} COMPLEMENT"))?;
                    if let Format::Date(date) = &mut self.draft.nodes[self.index].format {
                        date.is_complement = true;
                    }
                    Ok(())
                }
                Ok(pattern) => self.date(&pattern, *from, &format!("DATE {written}")),
                Err((message, hint)) => Err(Problem::new(self.option.span, message, hint)),
            },
            Amendment::Elapsed(epoch, words) => match dates::elapsed(*epoch, self.node().format) {
                Ok(format) => self.replace(format, words),
                Err((why, hint)) => self.refuse(why, hint),
            },
            Amendment::Timestamp(Some(written), from) => {
                match dates::from_timestamp_amendment(written) {
                    Ok(pattern) => self.date(&pattern, *from, &format!("TIMESTAMP {written}")),
                    Err((message, hint)) => Err(Problem::new(self.option.span, message, hint)),
                }
            }
            Amendment::Timestamp(None, from) => {
                let len =
                    self.node().len as usize / self.node().format.space().map_or(1, <[u8]>::len);
                self.date(
                    dates::TIMESTAMP[..len.clamp(19, dates::TIMESTAMP.len())].trim_end_matches('.'),
                    *from,
                    "TIMESTAMP",
                )
            }
            Amendment::Count(..) | Amendment::NullWhen(_) => Ok(()),
        }
    }

    /// Gives the item another format. A group becomes elementary.
    fn replace(&mut self, format: Format, description: &str) -> AmendResult {
        let (node, inside) = (self.node(), self.index + 1..self.node().end as usize);
        if self.index == 0 {
            return self.refuse("it is a whole record", "amend its items");
        }
        if matches!(node.format, Format::Bytes | Format::Date(_) | Format::Varchar(_))
            && node.declared.is_some()
        {
            return self.refuse(
                "it has been amended to something else",
                "an item can be only one of BYTES, DATE, TIMESTAMP and VARCHAR",
            );
        }
        let has_depending = |item: &super::Item| {
            item.entry.occurs().is_some_and(|(clause, _)| clause.depending.is_some())
        };
        let varies = self.draft.items[inside.clone()].iter().any(has_depending)
            || self.draft.nodes[inside.clone()].iter().any(|part| part.counter().is_some());
        let is_table_of_bytes =
            matches!(&self.draft.nodes[inside.clone()], [table] if table.len == 1);
        if varies && !(format == Format::Bytes && is_table_of_bytes && node.occurs.is_none()) {
            return self.refuse(
                "its length varies",
                "amend the items in it; BYTES takes a group of just a table of PIC X",
            );
        }
        for part in &mut self.draft.nodes[inside] {
            part.flags |= Node::FILLER;
        }
        let picture = if node.picture.is_empty() || description.starts_with("PIC") {
            description.to_owned()
        } else {
            format!("{} {description}", node.picture)
        };
        let declared = node.declared.or(Some(node.format.intern()));
        self.draft.nodes[self.index] = Node {
            format,
            declared,
            picture: picture.intern(),
            flags: node.flags & !(Node::GROUP | Node::POINTER),
            ..node
        };
        Ok(())
    }

    fn recode(&mut self, name: &str) -> AmendResult {
        let mixed = mixed_page_around(name);
        let encoding = find_encoding(mixed.unwrap_or(name)).map_err(|hint| {
            Problem::new(self.option.span, format!("there is no code page {name}"), hint)
        })?;
        let (end, mut is_text, mut is_odd) = (self.node().end as usize, false, false);
        for node in &mut self.draft.nodes[self.index..end] {
            let is_group = node.has(Node::GROUP);
            let Format::Text(text) = &mut node.format else { continue };
            text.charset = match text.charset {
                Charset::Page(_) if mixed.is_some() && !is_group => {
                    is_odd |= !node.len.is_multiple_of(2);
                    Charset::DoubleByte(encoding)
                }
                Charset::Page(_) => Charset::Page(encoding),
                Charset::DoubleByte(_) => Charset::DoubleByte(encoding),
                _ => continue,
            };
            is_text |= !is_group;
        }
        if is_odd {
            return self.refuse(
                "it has an odd number of bytes, and each character of this page has two",
                "if it mixes single and double bytes, name the mixed page",
            );
        }
        if is_text {
            Ok(())
        } else {
            self.refuse("it has no text in a code page", "ENCODING is for PIC X and PIC G")
        }
    }

    /// The usage can be any dialect's, and a binary item any dialect's size.
    fn retype(&mut self, entry: &Entry) -> AmendResult {
        let is_allowed = |clause: &Clause| {
            matches!(
                clause,
                Clause::Picture(..)
                    | Clause::Usage { .. }
                    | Clause::Sign(_)
                    | Clause::Justified
                    | Clause::BlankWhenZero
                    | Clause::Native
                    | Clause::ByteLength(_)
            )
        };
        if let Some((_, span)) = entry.clauses.iter().find(|(clause, _)| !is_allowed(clause)) {
            return Err(Problem::new(
                *span,
                "an amendment cannot have this clause",
                "give a picture, a usage and a sign; `replace` can change anything else",
            ));
        }
        let (mut context, mut lengths) =
            (Context::new(self.context.options, Vec::new(), Vec::new()), Vec::new());
        context.rules.extra_usages = Usage::OPEN_SYSTEMS;
        for sizes in
            [context.rules.sizes, Sizes::TwoFourEight, Sizes::OneTwoFourEight, Sizes::Smallest]
        {
            context.rules.sizes = sizes;
            let (usage, format, len) = storage::store_alone(entry, &context)?;
            if len == self.node().len as usize {
                self.replace(format, "")?;
                (self.draft.items[self.index].usage, self.draft.nodes[self.index].picture) =
                    (Some(usage), storage::describe(entry, usage).intern());
                return Ok(());
            }
            lengths.push(len);
        }
        self.refuse(
            format!("it has {} bytes, and this takes {}", self.node().len, lengths[0]),
            "an amendment cannot change a length; `replace` can",
        )
    }

    fn date(&mut self, pattern: &str, from: Option<u16>, description: &str) -> AmendResult {
        let node = self.node();
        if node.has(Node::GROUP)
            && !self.draft.nodes[self.index..node.end as usize]
                .iter()
                .all(|part| part.format.is_characters())
        {
            return self.refuse("it is a group of more than characters", "give it a PIC first");
        }
        let carrier = match node.format {
            // Such as 9999/99/99.
            Format::Edited(Edited { glyphs, symbols, .. }) if symbols.len() == pattern.len() => {
                Format::Text(TextFormat::plain(glyphs.charset(self.context.rules.encoding)))
            }
            format => format,
        };
        match dates::format(pattern, from, carrier, node.len) {
            Ok(format) => self.replace(format, description),
            Err((why, hint)) => self.refuse(why, hint),
        }
    }

    /// Unpadded, the text stays under the item as a table of characters that depends on the length,
    /// so that what follows slides as after any other.
    fn varchar(&mut self, is_unpadded: bool) -> AmendResult {
        let (node, hint) = (
            self.node(),
            "a VARCHAR is a group of a length and a text, such as two items of level 49",
        );
        let (Some([length, text]), true) = (
            <[Node; 2]>::try_from(&self.draft.nodes[self.index + 1..node.end as usize]).ok(),
            node.has(Node::GROUP),
        ) else {
            return self.refuse("it is no group of two items", hint);
        };
        let is_plain =
            [length, text].iter().all(|part| part.occurs.is_none() && !part.has(Node::GROUP))
                && length.len + text.len == node.len;
        let (Some(codec), Format::Text(TextFormat { charset, .. }), true) =
            (length.format.fixed_point(), text.format, is_plain)
        else {
            return self.refuse("it is not just a number and then a text", hint);
        };
        let unit = charset.space().len() as u32;
        // Db2 declares S9(4) COMP for a length of up to 32,704.
        let format = match length.format {
            Format::Binary(binary) => Format::Binary(cobol_layout_runtime::internal::Binary {
                wraps: true,
                uses_all_bits: true,
                ..binary
            }),
            format => format,
        };
        if codec.digits().scale != 0
            || format.fixed_point().is_none_or(|codec| codec.range().1 < (text.len / unit).into())
        {
            return self.refuse(format!("{} cannot hold the text's length", length.name), hint);
        }
        if is_unpadded && node.has(Node::IN_SET) {
            return self.refuse(
                "it is in a REDEFINES, where nothing can slide",
                "make the alternatives 01s",
            );
        }
        let varchar = Varchar { length: format.intern(), length_len: length.len as u8, charset };
        self.replace(
            Format::Varchar(varchar),
            if is_unpadded { "VARCHAR UNPADDED" } else { "VARCHAR" },
        )?;
        if is_unpadded {
            let occurs = Occurs {
                min: 0,
                max: text.len / unit,
                counter: Some(self.index as u32 + 1),
                switches: &[],
            };
            self.draft.nodes[self.index + 1] =
                Node { format, flags: length.flags | Node::FILLER | Node::COUNTER, ..length };
            self.draft.nodes[self.index + 2] = Node {
                len: unit,
                occurs: Some(occurs),
                flags: text.flags | Node::FILLER | Node::SLIDES,
                ..text
            };
            self.draft.items[self.index + 2]
                .entry
                .clauses
                .retain(|(clause, _)| !matches!(clause, Clause::Value(_)));
        }
        Ok(())
    }
}
