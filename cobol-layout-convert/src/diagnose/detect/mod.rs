//! `detect`: following each hint, and looking again, until none is left.

mod dates;
mod doubts;
pub(crate) mod ranking;

use super::hint::Change;
use super::{Inquiry, Sample, Verdict, look};
use crate::job::settings::{Pair, SETTINGS};
use crate::{Converter, Layout};
use cobol_layout_parser::internal::OPTIONS;

/// A file seldom needs more than three: its framing and dialect, its rules, and an amendment.
const MOST_HINTS_FOLLOWED: usize = 6;
/// For each look. There are several, and together they should take a second or so.
const MOST_ITEMS_PARSED: usize = 60_000;

/// The settings that the hints lead to.
pub struct Detection {
    /// With the options that were found.
    pub layout: Layout,
    /// The job settings that were found.
    pub job: Vec<Pair>,
    /// Every reason why these settings may give wrong values.
    pub doubts: Vec<String>,
    /// Fields whose values are all dates, each with the amendment that would say so.
    dates: Vec<(&'static str, String)>,
}

/// Finds the settings of a file. The layout's own options are where it starts.
pub fn detect(given: &Layout, sample: &Sample<'_>) -> Detection {
    let mut found =
        Detection { layout: given.clone(), job: Vec::new(), doubts: Vec::new(), dates: Vec::new() };
    let mut followed: Vec<Vec<Change>> = Vec::new();
    loop {
        let converter = found.converter();
        let fault = look(&converter, sample, doubts::first_fault);
        let hints = look(&converter, sample, |inquiry| {
            inquiry.parsing_at_most(MOST_ITEMS_PARSED).hints(Verdict::of(fault.as_slice()))
        });
        let next = hints.iter().find(|hint| hint.has_remedy() && !followed.contains(&hint.remedy));
        if let Some(hint) = next
            && followed.len() < MOST_HINTS_FOLLOWED
            && found.apply(&hint.remedy).is_some()
        {
            followed.push(hint.remedy.clone());
            found.doubts.extend(
                (!hint.is_sure)
                    .then(|| hint.to_string().replacen("Try ", "These settings have ", 1)),
            );
            continue;
        }
        found.doubts.extend(fault.into_iter().chain(hints.iter().map(ToString::to_string)));
        look(&converter, sample, |inquiry: &Inquiry<'_>| {
            if found.doubts.is_empty() {
                found.doubts = doubts::on_sound_reading(
                    &inquiry.parsing_at_most(MOST_ITEMS_PARSED),
                    given.options(),
                );
            }
            found.dates = dates::suggest(inquiry);
        });
        found.doubts.extend(super::left_out(&converter));
        return found;
    }
}

impl Detection {
    /// Amendments that would make the values more useful, in words.
    pub fn suggestions(&self) -> Vec<String> {
        let suggest = |(name, amendment): &(&str, String)| {
            format!("every value of {name} that was tried is a date, by \"{amendment}\" in `field`")
        };
        self.dates.iter().map(suggest).collect()
    }

    /// Makes those amendments. Where two fit one field, as DD/MM and MM/DD can, both stay suggestions.
    pub fn amend_dates(&mut self) {
        let all = std::mem::take(&mut self.dates);
        for (name, amendment) in &all {
            let is_alone = all.iter().filter(|(other, _)| other == name).count() == 1;
            if !is_alone || self.apply(&[("field", amendment.clone())]).is_none() {
                self.dates.push((name, amendment.clone()));
            }
        }
    }

    fn converter(&self) -> Converter {
        Converter::with_settings(&self.layout, None, &self.job)
            .unwrap_or_else(|_| Converter::new(&self.layout))
    }

    /// Changes nothing if the copybook refuses the new options.
    fn apply(&mut self, remedy: &[Change]) -> Option<()> {
        let is_job_setting = |name: &str| SETTINGS.iter().any(|setting| setting.name == name);
        let is_about_file =
            |name: &str| OPTIONS.iter().any(|option| option.name == name && option.is_about_file);
        let changes = || remedy.iter().map(|(name, value)| (*name, value.as_str()));
        // A file option replaces what it undoes. Any other is one more flag, as it was when the hint was tried.
        let mut options = self
            .layout
            .options()
            .changed(changes().filter(|(name, _)| is_about_file(name)))
            .ok()?;
        for (name, value) in
            changes().filter(|(name, _)| !is_about_file(name) && !is_job_setting(name))
        {
            options.set(name, value).ok()?;
        }
        self.layout = self.layout.with_options(&options).ok()?;
        self.job.extend(remedy.iter().filter(|(name, _)| is_job_setting(name)).cloned());
        Some(())
    }
}
