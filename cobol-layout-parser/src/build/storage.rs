//! Giving each item its storage, with the clauses that its groups pass down.

use super::elementary::{Elementary, charset};
use super::{Context, Draft, dates};
use crate::Options;
use crate::diagnostic::{Problem, Span};
use crate::dialect::{Alignment, Sizes};
use crate::grammar::{Clause, Entry, Sign, Usage};
use crate::intern::Intern;
use crate::picture::{self, Picture};
use cobol_layout_runtime::internal::{Format, LONGEST_RECORD, Node, TextFormat, symbol};

/// The clauses that a group passes down.
#[derive(Clone, Copy, Default)]
struct Inherited {
    usage: Option<Usage>,
    is_unsigned: bool,
    group_usage: Option<Usage>,
    sign: Option<Sign>,
    is_synchronized: bool,
}

impl Inherited {
    fn with(mut self, entry: &Entry) -> Self {
        for (clause, _) in &entry.clauses {
            match *clause {
                Clause::Usage { usage, is_unsigned } => {
                    (self.usage, self.is_unsigned) = (Some(usage), is_unsigned)
                }
                Clause::GroupUsage(usage) => {
                    (self.usage, self.group_usage) = (Some(usage), Some(usage))
                }
                Clause::Sign(sign) => self.sign = Some(sign),
                Clause::Synchronized => self.is_synchronized = true,
                _ => {}
            }
        }
        self
    }
}

pub(super) fn assign(draft: &mut Draft, context: &mut Context<'_>) {
    let mut inherited: Vec<Inherited> = Vec::new();
    for index in 0..draft.tree_len() {
        let (item, node) = (&mut draft.items[index], &mut draft.nodes[index]);
        let clauses =
            inherited.get(node.parent as usize).copied().unwrap_or_default().with(&item.entry);
        // GnuCOBOL heeds SYNCHRONIZED only on the item itself.
        inherited.push(Inherited {
            is_synchronized: clauses.is_synchronized
                && context.rules.alignment != Alignment::GnuCobol,
            ..clauses
        });
        let charset = clauses
            .group_usage
            .map_or(context.rules.encoding.charset(), |usage| charset(usage, context));
        (node.format, node.len) = (Format::Text(TextFormat::plain(charset)), 1);
        picture_from_format(&mut item.entry, clauses.usage, context);
        if context.rules.implies_pictures
            && !node.has(Node::GROUP)
            && clauses.usage.is_none_or(|usage| usage == Usage::Display)
        {
            imply_picture(&mut item.entry);
        }
        node.flags |= if clauses.group_usage == Some(Usage::Utf8) { Node::UTF8 } else { 0 };
        let stored = match item.entry.picture() {
            _ if item.entry.is_broken => continue,
            None if node.has(Node::GROUP) => continue,
            Some((_, span)) if node.has(Node::GROUP) => Err(Problem::new(
                span,
                format!("{} has a picture, and also items under it", node.name),
                "remove its picture, or give the next entry the same level number",
            )),
            _ => store(&item.entry, clauses, context),
        };
        match stored {
            Ok((usage, format, len)) => {
                (item.usage, node.format, node.len) =
                    (Some(usage), format, len.min(LONGEST_RECORD + 1) as u32);
                item.alignment =
                    alignment(usage, &format, node.len, clauses.is_synchronized, context);
                node.flags |= if usage.is_pointer() { Node::POINTER } else { 0 };
                node.flags |= if usage == Usage::Utf8 { Node::UTF8 } else { 0 };
                node.picture = describe(&item.entry, usage).intern();
                check_decimal_mark(&item.entry, &format, context);
            }
            Err(problem) => {
                item.entry.is_broken = true;
                let is_explained = context.is_incomplete
                    && item.entry.picture().is_none()
                    && clauses.usage.is_none();
                context.problems.extend((!is_explained).then_some(problem));
            }
        }
    }
}

/// `VALUE 'ABC'` with no picture is `PIC X(3)`.
fn imply_picture(entry: &mut Entry) {
    if entry.picture().is_none()
        && let Some((len, span)) = entry.implied_len()
    {
        entry.clauses.push((Clause::Picture(format!("X({len})"), span), span));
    }
}

/// Under the wrong `decimal_comma`, `ZZ9,99` is valid, and reads as 100 times its value.
fn check_decimal_mark(entry: &Entry, format: &Format, context: &mut Context<'_>) {
    let (Format::Edited(edited), Some((picture, span))) = (format, entry.picture()) else { return };
    let (separator, setting) = if edited.point == b'.' { (b',', "true") } else { (b'.', "false") };
    let pieces: Vec<&[u8]> = edited.symbols.split(|&symbol| symbol == separator).collect();
    let [before, after] = pieces[..] else { return };
    let has_point = |symbols: &[u8]| {
        symbols.contains(&symbol::POINT) || symbols.contains(&symbol::ASSUMED_POINT)
    };
    let digits_after = after
        .iter()
        .filter(|&&symbol| matches!(symbol, symbol::DIGIT | symbol::SUPPRESSED))
        .count();
    let separates_thousands =
        has_point(after) || (digits_after.is_multiple_of(3) && !has_point(before));
    if !separates_thousands {
        let separator = char::from(separator);
        // A whole program would have the clause if it meant it.
        let is_stated = context.options.is_given("decimal_comma")
            || context.options.choice("is_program").is_some();
        let list = if is_stated { &mut context.warnings } else { &mut context.problems };
        list.push(Problem::new(
            span,
            format!(
                "the `{separator}` in {picture} looks like a decimal point, but is not read as one"
            ),
            format!(
                "if it is one, the values of {} need {}; if it is not, give {}",
                entry.name.text,
                context.options.spell("decimal_comma", setting),
                context
                    .options
                    .spell("decimal_comma", if setting == "true" { "false" } else { "true" })
            ),
        ));
    }
}

pub(super) fn describe(entry: &Entry, usage: Usage) -> String {
    match (entry.picture(), usage) {
        (Some((picture, _)), Usage::Display) => format!("PIC {picture}"),
        (Some((picture, _)), _) => format!("PIC {picture} {}", usage.name()),
        (None, _) => usage.name().to_owned(),
    }
}

fn alignment(
    usage: Usage,
    format: &Format,
    len: u32,
    is_synchronized: bool,
    context: &Context<'_>,
) -> u32 {
    let (rules, is_binary) = (&context.rules, matches!(format, Format::Binary(_)));
    let is_alignable = (is_binary || matches!(format, Format::Float(_))) && len.is_power_of_two();
    match rules.alignment {
        Alignment::OnlyPointers => {
            if usage.is_pointer() && usage != Usage::Index {
                len
            } else {
                1
            }
        }
        Alignment::Words if is_binary => 2,
        _ if !is_synchronized || !is_alignable => 1,
        Alignment::Words => 2,
        Alignment::GnuCobol => len,
        Alignment::MicroFocus if rules.sizes != Sizes::TwoFourEight => 1,
        _ if usage.is_pointer() => len.min(rules.pointer_size.into()),
        _ if is_binary => len.min(4),
        _ => len,
    }
}

/// The storage of an entry that is in no group.
pub(super) fn store_alone(
    entry: &Entry,
    context: &Context<'_>,
) -> Result<(Usage, Format, usize), Problem> {
    store(entry, Inherited::default().with(entry), context)
}

/// The pattern of a FORMAT clause, and the first year of a hundred if it needs one.
pub(super) fn format_pattern(
    kind: &str,
    written: Option<&str>,
    options: &Options,
) -> (String, Option<u16>) {
    let corrections = options.corrections();
    // What SPECIAL-NAMES gives.
    let default =
        |name: &str| if corrections.has_ibm_i_formats { options.choice(name) } else { None };
    match (kind, written) {
        (_, Some(written)) => dates::from_ibm_i(written, corrections),
        ("DATE", None) => {
            dates::from_ibm_i(default("date_format").unwrap_or("@Y-%m-%d"), corrections)
        }
        ("TIME", None) => {
            dates::from_ibm_i(default("time_format").unwrap_or("%H.%M.%S"), corrections)
        }
        _ => (dates::TIMESTAMP.to_owned(), None),
    }
}

/// IBM i's FORMAT stands for a picture of as many characters or digits as its pattern has.
fn picture_from_format(entry: &mut Entry, usage: Option<Usage>, context: &mut Context<'_>) {
    let found = entry.find(|clause| {
        if let Clause::Format(kind, written) = clause {
            Some(format_pattern(kind, written.as_deref(), context.options).0)
        } else {
            None
        }
    });
    let size =
        entry.find(
            |clause| {
                if let Clause::FormatSize(size) = clause { Some(*size as usize) } else { None }
            },
        );
    let Some((pattern, span)) = found else {
        if let Some((_, span)) = size {
            context.report(
                span,
                "SIZE is a phrase of a FORMAT clause",
                "give the length in the picture",
            );
        }
        return;
    };
    let len = size.map_or(pattern.len(), |(size, _)| size);
    if !context.rules.has_date_items || entry.picture().is_some() || pattern.contains(['%', '@']) {
        let hint = format!(
            "FORMAT takes the place of a picture under {}, with a pattern of digits",
            context.options.spell("dialect", "ibm-i")
        );
        context.report(span, format!("{} cannot have this FORMAT clause", entry.name.text), hint);
        return entry.is_broken = true;
    }
    let picture = if usage.is_none_or(|usage| usage == Usage::Display) {
        format!("X({len})")
    } else {
        format!("9({len})")
    };
    entry.clauses.push((Clause::Picture(picture, span), span));
}

fn store(
    entry: &Entry,
    clauses: Inherited,
    context: &Context<'_>,
) -> Result<(Usage, Format, usize), Problem> {
    let options = context.options;
    let parse = |(text, span): (&str, Span)| {
        let parsed = picture::parse(
            text,
            options.decimal_point(),
            options.currency.unwrap_or('$'),
            |sign| options.spell("currency", sign),
        );
        parsed.map_err(|(message, hint)| Problem::new(span, message, hint))
    };
    let picture = entry.picture().map(parse).transpose()?;
    let is_own = entry.has(&Clause::Usage { usage: Usage::Display, is_unsigned: false }).is_some();
    let usage = match (&picture, clauses.usage) {
        (Some(Picture::Text { .. }), Some(usage))
            if is_own || matches!(usage, Usage::DoubleByte | Usage::CompX) =>
        {
            usage
        }
        (Some(Picture::Text { symbol: 'N', .. }), None)
            if options.choice("nsymbol") == Some("dbcs") =>
        {
            Usage::DoubleByte
        }
        (Some(Picture::Text { symbol: 'N', .. }), _) => Usage::National,
        (Some(Picture::Text { symbol: 'G', .. }), _) => Usage::DoubleByte,
        (Some(Picture::Text { symbol: 'U', .. }), _) => Usage::Utf8,
        (Some(Picture::Text { .. }), _) | (_, None) => Usage::Display,
        (_, Some(usage)) => usage,
    };
    let item = Elementary {
        entry,
        usage,
        is_unsigned: clauses.is_unsigned,
        sign: clauses.sign.unwrap_or_default(),
        context,
    };
    let (format, len) = item.format(picture)?;
    item.check_clauses(&format).map(|()| (usage, format, len))
}
