//! Offsets and group lengths, with slack bytes.

use super::{Context, Draft};
use crate::dialect::Alignment;
use cobol_layout_runtime::internal::{LONGEST_RECORD, Node, Occurs};

struct Placer<'a> {
    draft: &'a mut Draft,
    slack_like_gnucobol: bool,
    pads_table_of_one: bool,
    /// The largest alignment since the innermost group began. GnuCOBOL forgets what came before
    /// an inner group, even after that has ended.
    widest: u64,
    /// The first item to end beyond the longest record.
    overflow: Option<usize>,
}

pub(super) fn assign(draft: &mut Draft, context: &mut Context<'_>) {
    for index in 0..draft.tree_len() {
        let Some((clause, span)) = draft.items[index].entry.occurs() else { continue };
        let (name, is_counted) = (draft.nodes[index].name, clause.depending.is_some());
        match (clause.min, clause.max) {
            (_, 0) => context.report(
                span,
                format!("{name} occurs zero times"),
                "a table has room for at least one occurrence",
            ),
            (Some(min), max) if min > max => context.report(
                span,
                format!("{name} has a minimum of {min}, above its maximum of {max}"),
                "write the lesser number first",
            ),
            (Some(_), _) if !is_counted => context.report(
                span,
                format!("{name} has OCCURS ... TO, but no DEPENDING ON"),
                "name the item that holds its count, or give one number",
            ),
            _ => {}
        }
        let min = clause.min.unwrap_or(if is_counted { 1 } else { clause.max });
        draft.nodes[index].occurs =
            Some(Occurs { min, max: clause.max.max(1), counter: None, switches: &[] });
    }
    let mut placer = Placer {
        draft,
        slack_like_gnucobol: context.rules.alignment == Alignment::GnuCobol,
        pads_table_of_one: context.rules.pads_table_of_one,
        widest: 1,
        overflow: None,
    };
    placer.place(0, 0);
    if let Some(index) = placer.overflow {
        let message = format!(
            "{} makes the record longer than {} MiB",
            draft.nodes[index].name,
            LONGEST_RECORD >> 20
        );
        context.report(draft.span(index), message, "check its picture and its OCCURS counts");
        // Later steps look for more errors, and must not size anything by these lengths.
        for item in draft.items.iter_mut() {
            item.entry.is_broken = true;
        }
    }
}

impl Placer<'_> {
    /// Returns the end of the item's last occurrence.
    fn place(&mut self, index: usize, start: u64) -> u64 {
        let (children, count, outer_widest) = (
            self.draft.children(index),
            u64::from(self.draft.nodes[index].max_count()),
            self.widest,
        );
        let is_table = self.draft.nodes[index].occurs.is_some();
        let repeats_group =
            !children.is_empty() && (count > 1 || is_table && self.pads_table_of_one);
        self.widest = if children.is_empty() {
            self.widest.max(self.draft.items[index].alignment.into())
        } else {
            1
        };
        let end = if children.is_empty() {
            start + u64::from(self.draft.nodes[index].len)
        } else {
            self.place_children(&children, start)
        };
        let slack = if repeats_group {
            (end - start).next_multiple_of(self.widest) - (end - start)
        } else {
            0
        };
        if !self.slack_like_gnucobol {
            self.widest = self.widest.max(outer_widest);
        }
        if self.slack_like_gnucobol
            && slack > 0
            && let Some(&last) = children.last()
        {
            self.shift_last_field(last, slack as u32);
        }
        let len = end - start + slack;
        if start + len * count > LONGEST_RECORD as u64 {
            self.overflow.get_or_insert(index);
            (self.draft.nodes[index].len, self.draft.nodes[index].occurs) = (1, None);
            return start;
        }
        (self.draft.nodes[index].offset, self.draft.nodes[index].len) = (start as u32, len as u32);
        start + len * count
    }

    fn place_children(&mut self, children: &[usize], start: u64) -> u64 {
        let (mut end, mut previous) = (start, None);
        for &child in children {
            let redefined =
                self.draft.nodes[child].first_alternative.filter(|&first| first as usize != child);
            let child_start = redefined.map_or_else(
                || end.next_multiple_of(self.leading_alignment(child)),
                |first| self.draft.nodes[first as usize].offset.into(),
            );
            if child_start > end
                && !self.slack_like_gnucobol
                && let Some(previous) = previous
            {
                self.absorb_slack(previous, (child_start - end) as u32);
            }
            (end, previous) = (end.max(self.place(child, child_start)), Some(child));
        }
        end
    }

    /// On IBM, a group that opens with an aligned item starts after the slack.
    fn leading_alignment(&self, index: usize) -> u64 {
        let first_field = if self.slack_like_gnucobol {
            None
        } else {
            (index..).find(|&item| !self.draft.nodes[item].has(Node::GROUP))
        };
        self.draft.items[first_field.unwrap_or(index)].alignment.into()
    }

    /// On IBM, slack belongs to the groups that the field before it is in.
    fn absorb_slack(&mut self, index: usize, slack: u32) {
        let node = &mut self.draft.nodes[index];
        if node.has(Node::GROUP) && node.occurs.is_none() && node.first_alternative.is_none() {
            node.len += slack;
            if let Some(last) = self.draft.children(index).pop() {
                self.absorb_slack(last, slack);
            }
        }
    }

    /// GnuCOBOL puts a table's slack before its last field, and not after. Where that field redefines
    /// another or is in an inner table, it makes items overlap, which we do not follow.
    fn shift_last_field(&mut self, last: usize, slack: u32) {
        let node = &mut self.draft.nodes[last];
        match (node.first_alternative, node.has(Node::GROUP)) {
            (None, false) => node.offset += slack,
            (None, true) if node.max_count() == 1 => {
                node.len += slack;
                if let Some(inner) = self.draft.children(last).pop() {
                    self.shift_last_field(inner, slack);
                }
            }
            _ => {}
        }
    }
}
