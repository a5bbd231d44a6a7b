//! The settings of a job. The methods that run one stand beside the code that does the work.

use super::changes::{Changes, Purpose};
use super::parts::{Choice, Counting, Matching, RowForm, Storing};
use super::reject_limit::RejectLimit;
use super::settings::Pair;
use super::type_counts::TypeCounts;
use crate::{Extra, FileFormat, Layout, Naming, Nulls, Report, Rounding, Summary};
use cobol_layout_columns::internal::Isa;
use cobol_layout_records::internal::{OpenSplit, Policy};

const MOST_THREADS: usize = 256;

/// What to do with bytes that are no valid value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnInvalid {
    /// Stop.
    #[default]
    Error,
    /// Make the value null. A record with a bad count, length or type still stops the conversion.
    Null,
    /// Leave the record out.
    Skip,
}

/// What to do with low-values and other control characters in text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Controls {
    /// Give them as they are.
    #[default]
    Keep,
    /// Make them spaces, since databases refuse some.
    Space,
}

/// What to do with the spaces and low-values at the end of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trim {
    /// Take them off.
    #[default]
    End,
    /// Keep them.
    None,
}

/// What has been done to a whole file since it was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SavedAs {
    /// Nothing.
    #[default]
    Original,
    /// Each byte was taken for a character of its encoding, and converted to UTF-8.
    Utf8,
}

/// What to do with FILLER.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filler {
    /// Leave it out.
    #[default]
    Drop,
    /// Give its bytes, under `FILLER`, `FILLER-2` and so on.
    Keep,
}

/// Converts files that have one layout. Each method that takes an input reads it in constant
/// memory, and gives output and errors in file order.
#[derive(Clone, Debug)]
pub struct Converter {
    /// With the keys that `naming` and `filler` give its items.
    pub(crate) layout: Layout,
    /// As it was given, if that is another.
    pub(crate) given_layout: Option<Layout>,
    pub(crate) report: Option<Report>,
    pub(crate) purpose: Purpose,
    pub(crate) file_format: FileFormat,
    pub(crate) saved_as: SavedAs,
    pub(crate) on_invalid: OnInvalid,
    pub(crate) trusted: Vec<String>,
    pub(crate) max_rejects: RejectLimit,
    /// The settings that have been given, even if only with their default values. That permits what is refused by
    /// default.
    pub(crate) given: Vec<&'static str>,
    /// It is one of several files, whose rejects are held to their limit together.
    pub(crate) is_part_of_job: bool,
    pub(crate) is_strict: bool,
    pub(crate) threads: usize,
    pub(crate) isa: Isa,
    /// Where the input starts in its file, if it is one split of it.
    pub(crate) split: Option<OpenSplit>,
    pub(crate) named_settings: Vec<Pair>,
    /// What is wrong with the layout's `[job]`. Every job fails with it, since `new` cannot.
    pub(crate) bad_setting: Option<String>,
    pub(crate) file_name: String,
    pub(crate) choice: Choice,
    pub(crate) form: RowForm,
    pub(crate) storing: Storing,
    pub(crate) matching: Matching,
    pub(crate) counting: Counting,
}

impl Converter {
    /// A converter on one thread that stops at the first invalid value. Records have a fixed length,
    /// unless the layout's options give another framing.
    ///
    /// If the layout is from a settings file, the converter starts with the settings in its `[job]`.
    pub fn new(layout: &Layout) -> Self {
        let mut converter = Self::without_settings(layout);
        converter.bad_setting = converter.take_saved(|_| true).err();
        converter
    }

    pub(crate) fn without_settings(layout: &Layout) -> Self {
        Self {
            layout: layout.clone(),
            given_layout: None,
            choice: Choice::default(),
            form: RowForm::default(),
            storing: Storing::default(),
            matching: Matching::default(),
            counting: Counting::default(),
            report: None,
            purpose: Purpose::Writing,
            file_format: FileFormat::of(layout.catalog()),
            saved_as: SavedAs::Original,
            on_invalid: OnInvalid::Error,
            trusted: Vec::new(),
            max_rejects: RejectLimit::default(),
            given: Vec::new(),
            is_part_of_job: false,
            is_strict: false,
            threads: 1,
            isa: Isa::best(),
            split: None,
            named_settings: Vec::new(),
            bad_setting: None,
            file_name: String::new(),
        }
    }

    /// Sets how the file holds its records.
    #[must_use]
    pub fn framing(self, format: impl Into<FileFormat>) -> Self {
        Self { file_format: format.into(), ..self }.giving("framing")
    }

    /// Says that the file was converted as a whole. It is turned back into its encoding before it is read, and what
    /// is encoded is converted likewise. Such a file cannot be split.
    #[must_use]
    pub fn saved_as(self, saved_as: SavedAs) -> Self {
        Self { saved_as, ..self }.giving("saved_as")
    }

    /// Sets what becomes of invalid values.
    #[must_use]
    pub fn on_invalid(self, on_invalid: OnInvalid) -> Self {
        Self { on_invalid, ..self }
    }

    /// Decodes only these items, named as in `ZIP`, `HOME.ZIP` or `ZIP OF HOME`. They keep the
    /// copybook's order and nesting.
    #[must_use]
    pub fn select(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choice.selection = names.into_iter().map(Into::into).collect();
        self.giving("select")
    }

    /// Keeps only the records of which a COBOL condition is true, such as `AMOUNT > 0 AND NOT LAST`.
    /// The others are not decoded. A `where` in the layout's `[job]` must hold too.
    #[must_use]
    pub fn filter(mut self, condition: impl Into<String>) -> Self {
        self.choice.filter = Some(condition.into());
        self
    }

    /// Adds columns that say where each record came from.
    #[must_use]
    pub fn with(mut self, extras: impl IntoIterator<Item = Extra>) -> Self {
        self.form.extras = extras.into_iter().collect();
        self
    }

    /// Adds [`Extra::File`] to whatever columns are added already.
    #[doc(hidden)]
    #[must_use]
    pub fn with_file_in_keys(mut self) -> Self {
        self.form.extras.push(Extra::File);
        self
    }

    /// Sets what [`Extra::File`] gives.
    #[must_use]
    pub fn file_name(self, name: impl Into<String>) -> Self {
        Self { file_name: name.into(), ..self }
    }

    /// Gives records that lack these fields their last values, so that children get their parent's key.
    #[must_use]
    pub fn carry(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.form.carried = fields.into_iter().map(Into::into).collect();
        self
    }

    /// For each `"CHILD OF PARENT"`, gathers CHILD records into the PARENT before them, as a list.
    /// [`encode`](Self::encode) reverses that, and [`rows`](Self::rows) ignores it.
    #[must_use]
    pub fn nest(mut self, pairs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.form.nests = pairs.into_iter().map(Into::into).collect();
        self
    }

    /// Gives CSV's columns in every format, and no structs or lists.
    #[must_use]
    pub fn flatten(mut self, is_flat: bool) -> Self {
        self.form.is_flat = is_flat;
        self
    }

    /// Sets how columns and tables are named.
    #[must_use]
    pub fn names(mut self, naming: Naming) -> Self {
        self.form.naming = naming;
        self.assign_keys();
        self
    }

    /// Gives a row for each live occurrence of this OCCURS, with the rest of its record repeated. A record that has
    /// none gives one row, with null.
    #[must_use]
    pub fn explode(mut self, table: impl Into<String>) -> Self {
        self.form.exploded = Some(table.into());
        self
    }

    /// Gives just one of the tables that [`Export::by_table`](crate::Export::by_table) writes.
    #[must_use]
    pub fn table(mut self, name: impl Into<String>) -> Self {
        self.form.table = Some(name.into());
        self
    }

    /// Sets whether text loses its padding. In a [`Comparer`](crate::Comparer), [`Trim::End`] makes low-values there
    /// the same as spaces.
    #[must_use]
    pub fn trim(mut self, trim: Trim) -> Self {
        self.form.trim = trim;
        self.giving("trim")
    }

    /// Sets whether FILLER is among the fields. Unless this is called, FILLER that holds data counts as dropped, and as
    /// a difference.
    #[must_use]
    pub fn filler(mut self, filler: Filler) -> Self {
        self.form.filler = filler;
        self.assign_keys();
        self.giving("filler")
    }

    /// Stops after so many records, good or bad. Those that the filter leaves out do not count, and nor do those that
    /// are nested in others.
    #[must_use]
    pub fn limit(mut self, records: u64) -> Self {
        self.choice.limit = Some(records);
        self
    }

    /// Adds control totals that each file must agree with, such as `TAIL-COUNT = COUNT(DETAIL)`. They cover the whole
    /// file, whatever the filter keeps. A job that writes records holds its output to them.
    ///
    /// One that does not hold is an [error](crate::Error::Totals) at the end of its file, except in a
    /// [`check`](Self::check), which only lists it in [`Summary::expectations`].
    #[must_use]
    pub fn expect(mut self, expectations: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.counting.expectations.extend(expectations.into_iter().map(Into::into));
        self
    }

    /// Adds fields whose valid values are totalled in [`Summary::sums`], each perhaps with `WHERE` and a condition.
    #[must_use]
    pub fn sum(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.counting.sums.extend(fields.into_iter().map(Into::into));
        self
    }

    /// Has each job add its summary to a report, even if it fails.
    #[must_use]
    pub fn report(self, report: &Report) -> Self {
        Self { report: Some(report.clone()), ..self }
    }

    /// For a split, whose file is held to them by a pass of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn without_expectations(mut self) -> Self {
        self.counting.expectations = Vec::new();
        self
    }

    /// Sets how Parquet is compressed.
    #[cfg(feature = "parquet")]
    #[must_use]
    pub fn compression(mut self, compression: crate::Compression) -> Self {
        self.form.compression = compression;
        self
    }

    /// Sets what becomes of control characters in text. Unless this is called, a NUL is refused in CSV.
    #[must_use]
    pub fn controls(mut self, controls: Controls) -> Self {
        self.form.controls = controls;
        self.giving("controls")
    }

    /// Gives every REDEFINES alternative, with null for the values that are invalid in them. `false` permits reading
    /// only the first of rivals that no rule chooses among.
    #[must_use]
    pub fn all_redefines(mut self, all_redefines: bool) -> Self {
        self.choice.all_redefines = all_redefines;
        self.giving("redefines")
    }

    /// In CSV, leaves text as it is: it neither adds the `'` that stops a spreadsheet from running a formula, nor
    /// takes it off.
    #[must_use]
    pub fn raw_text(mut self, raw_text: bool) -> Self {
        self.form.raw_text = raw_text;
        self
    }

    /// In [`encode`](Self::encode) and a [`Rewriter`](crate::Rewriter), stores as MOVE does, and refuses nothing
    /// for its size.
    #[must_use]
    pub fn truncate(mut self, truncates: bool) -> Self {
        self.storing.truncates = truncates;
        self
    }

    /// In [`encode`](Self::encode) and a [`Rewriter`](crate::Rewriter), rounds surplus decimals. Too many high
    /// digits are still an error.
    #[must_use]
    pub fn round(mut self, rounding: Rounding) -> Self {
        self.storing.rounding = Some(rounding);
        self
    }

    /// In [`encode`](Self::encode) and a [`Rewriter`](crate::Rewriter), sets what a null is stored as in a number.
    #[must_use]
    pub fn nulls(mut self, nulls: Nulls) -> Self {
        self.storing.nulls = Some(nulls);
        self
    }

    /// In [`encode`](Self::encode), passes over the columns and keys of these names. A [`Rewriter`](crate::Rewriter)
    /// may drop these fields, and a [`Comparer`](crate::Comparer) lets them differ.
    #[must_use]
    pub fn ignore(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.matching.ignored = names.into_iter().map(Into::into).collect();
        self
    }

    /// In [`encode`](Self::encode), lets these fields be spaces or zero where the input lacks them. A name can have `*`
    /// for any characters.
    #[must_use]
    pub fn defaults(mut self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.storing.defaulted = fields.into_iter().map(Into::into).collect();
        self
    }

    /// Takes the values of these fields, though a spreadsheet or a conversion to UTF-8 may have changed their digits.
    #[must_use]
    pub fn trust(self, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { trusted: fields.into_iter().map(Into::into).collect(), ..self }
    }

    /// For each `"OLD=NEW"`, has a [`Rewriter`](crate::Rewriter) or a [`Comparer`](crate::Comparer) take the new
    /// copybook's item NEW for the old one's OLD.
    #[must_use]
    pub fn rename(mut self, pairs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.matching.renames = pairs.into_iter().map(Into::into).collect();
        self
    }

    /// Makes each of the [changes](Summary::changes) an [error](crate::Error::Altered), unless a setting asks for
    /// just that.
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Sets the number of threads, up to 256.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, MOST_THREADS), ..self }
    }

    pub(crate) fn giving(mut self, setting: &'static str) -> Self {
        self.given.push(setting);
        self
    }

    /// Whether a job setting or an option has been given.
    pub(crate) fn is_given(&self, name: &str) -> bool {
        self.given.contains(&name) || self.layout.has_option(name)
    }

    /// For the next file of a job that has done so much already. Its rejects are held to their limit by
    /// [`require_few_rejects`](Self::require_few_rejects).
    #[doc(hidden)]
    #[must_use]
    pub fn after(&self, done: &Summary) -> Self {
        let mut next = Self { is_part_of_job: true, ..self.clone() };
        next.choice.limit = self.choice.limit.map(|limit| limit.saturating_sub(done.taken));
        next
    }

    pub(crate) fn without_filters(mut self) -> Self {
        (self.choice.filter, self.choice.conditions) = (None, Vec::new());
        self
    }

    pub(crate) fn without_carrying(mut self) -> Self {
        self.form.carried.clear();
        self
    }

    /// Without what only shapes rows, for a job that makes none.
    pub(crate) fn without_rows(&self) -> Self {
        // A filter can ask about a carried field.
        let form = RowForm {
            carried: self.form.carried.clone(),
            controls: self.form.controls,
            ..RowForm::default()
        };
        Self { form, ..self.clone() }.names(Naming::Cobol)
    }

    /// Ends a job, in its report too.
    pub(crate) fn conclude(
        &self,
        summary: &Summary,
        outcome: Result<(), crate::Error>,
    ) -> Result<(), crate::Error> {
        let outcome = outcome
            .and_then(
                |()| if self.is_part_of_job { Ok(()) } else { self.require_few_rejects(summary) },
            )
            .and_then(|()| summary.proof.require_all());
        if let Some(report) = &self.report {
            report.add(summary, outcome.as_ref().err());
        }
        outcome
    }

    /// For what ends a job before it has begun, or after its last file has been concluded.
    pub(crate) fn report_failure(&self, error: &crate::Error) {
        if let Some(report) = &self.report {
            report.add(&Summary::default(), Some(error));
        }
    }

    /// For those that are known only once the job has been concluded.
    pub(crate) fn add_remarks(
        &self,
        summary: &mut Summary,
        remarks: impl IntoIterator<Item = String>,
    ) {
        let mut more = Summary { remarks: remarks.into_iter().collect(), ..Summary::default() };
        if let Some(report) = &self.report {
            report.add(&more, None);
        }
        summary.absorb(&mut more);
    }

    /// What may be done to a value that does not fit.
    pub(crate) fn policy(&self) -> Policy {
        Policy {
            truncates: self.storing.truncates,
            rounding: self.storing.rounding.filter(|&rounding| rounding != Rounding::Prohibited),
            nulls: self.storing.nulls.unwrap_or_default(),
            blanks_packed: self.storing.nulls.is_some() || self.purpose == Purpose::Comparing,
        }
    }

    /// The conditions that a record must all meet.
    pub(crate) fn filters(&self) -> impl Iterator<Item = &str> {
        self.choice.conditions.iter().chain(&self.choice.filter).map(String::as_str)
    }

    pub(crate) fn new_summary(&self) -> Summary {
        Summary {
            types: TypeCounts::new(&self.layout),
            changes: Changes::new(self),
            limit: self.choice.limit,
            ..Summary::default()
        }
    }
}
