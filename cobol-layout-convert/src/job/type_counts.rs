//! Counting records by the `when` rules that match them.

use crate::Layout;
use cobol_layout_parser::internal::RuleDetail;
use cobol_layout_runtime::Error;
use cobol_layout_runtime::internal::{Catalog, Fitted};

#[derive(Clone, Copy, Debug, Default)]
struct RuleCount {
    /// The records for which it is the first rule to match.
    records: u64,
    has_matched: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TypeCounts {
    /// Empty in a batch's own summary.
    rules: Vec<RuleDetail>,
    by_rule: Vec<RuleCount>,
    /// The records that no rule matches.
    others: u64,
}

impl TypeCounts {
    pub fn new(layout: &Layout) -> Self {
        let rules = layout.rules().to_vec();
        Self { by_rule: vec![RuleCount::default(); rules.len()], rules, others: 0 }
    }

    /// Counts a record, and returns the index of its type. One that a rule would have to match, and none does, is an
    /// error and is not counted.
    #[inline]
    pub fn add(
        &mut self,
        catalog: &Catalog,
        type_of_rule: &[usize],
        record: &Fitted<'_>,
    ) -> Result<Option<usize>, Error> {
        if type_of_rule.is_empty() {
            return Ok(None);
        }
        self.by_rule.resize(type_of_rule.len(), RuleCount::default());
        let mut first = usize::MAX;
        catalog.matched_rules(record, &mut |rule| {
            self.by_rule[rule as usize].has_matched = true;
            first = first.min(rule as usize);
        })?;
        match self.by_rule.get_mut(first) {
            Some(count) => count.records += 1,
            None => self.others += 1,
        }
        Ok(type_of_rule.get(first).copied())
    }

    pub fn add_unmatched(&mut self) {
        self.others += 1;
    }

    /// The same, for a record that matches this rule and no other.
    #[inline]
    pub fn add_matched(&mut self, rule: usize, type_of_rule: &[usize]) -> Option<usize> {
        if self.by_rule.len() < type_of_rule.len() {
            self.by_rule.resize(type_of_rule.len(), RuleCount::default());
        }
        let count = self.by_rule.get_mut(rule)?;
        (count.records, count.has_matched) = (count.records + 1, true);
        Some(type_of_rule[rule])
    }

    pub fn absorb(&mut self, later: &mut Self) {
        if self.rules.is_empty() && !later.rules.is_empty() {
            return *self = std::mem::take(later);
        }
        for (ours, theirs) in self.by_rule.iter_mut().zip(later.by_rule.drain(..)) {
            ours.records += theirs.records;
            ours.has_matched |= theirs.has_matched;
        }
        self.others += std::mem::take(&mut later.others);
    }

    pub fn by_name(&self) -> Vec<(Option<&str>, u64)> {
        let mut types: Vec<(Option<&str>, u64)> = Vec::new();
        for (rule, count) in self.rules.iter().zip(&self.by_rule) {
            match types.iter_mut().find(|(name, _)| *name == Some(rule.item)) {
                Some((_, records)) => *records += count.records,
                None => types.push((Some(rule.item), count.records)),
            }
        }
        types.extend((self.others > 0).then_some((None, self.others)));
        types
    }

    pub fn unmatched_rules(&self) -> Vec<&str> {
        let unmatched =
            self.rules.iter().zip(&self.by_rule).filter(|(_, count)| !count.has_matched);
        unmatched.map(|(rule, _)| rule.spelling.as_str()).collect()
    }
}
