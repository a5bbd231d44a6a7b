//! `rewrite`: records to records, under other options or another copybook.

use crate::destination::Destination;
use crate::input::Progress;
use crate::job::{Job, read_copybook};
use crate::report::{self, FAULTS_IN_FULL, Failure};
use cobol_layout_convert::internal::Verdict;
use cobol_layout_convert::internal::{counted, is_invalid_value};
use cobol_layout_convert::{Error, Layout, Options, Rewriter};
use cobol_layout_parser::internal::is_settings_file;
use cobol_layout_runtime::ErrorKind;
use cobol_layout_runtime::internal::Fault;
use std::path::Path;

pub struct Settings<'a> {
    pub output: Option<&'a Path>,
    pub into: Option<&'a Path>,
    pub changes: &'a [(String, String)],
    pub rejects: Option<&'a Path>,
}

/// The layout that `--into` and `--set` describe.
pub fn target(
    source: &Layout,
    into: Option<&Path>,
    changes: &[(String, String)],
) -> Result<Layout, Failure> {
    let changed = |options: &Options| {
        let changes = changes.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        options.changed(changes).map_err(|error| Failure::WrongCall(error.to_string()))
    };
    let reparsed = |layout: &Layout| {
        let options = changed(layout.options())?;
        for warning in options.repeat_warnings() {
            report::warning(warning);
        }
        layout.with_options(&options).map_err(Failure::Copybook)
    };
    match into {
        None => reparsed(source),
        // Settings say all there is to say of their file.
        Some(path) if is_settings_file(path) => {
            let mut none = Options::default();
            none.spell_as_flags();
            reparsed(&read_copybook(path, &none)?)
        }
        Some(path) => read_copybook(path, &changed(source.options())?),
    }
}

pub fn run(job: &mut Job<'_>, settings: &Settings<'_>) -> Result<(), Failure> {
    let target = target(&job.layout, settings.into, settings.changes)?;
    let rewriter = Rewriter::new(&job.converter, &target)?;
    job.spare(target.files());
    let (mut output, mut rejects) = job.output_and_rejects(settings.output, settings.rejects)?;
    let mut input = job.input(&job.inputs[0], Progress::Shown)?;
    let outcome = match &mut rejects {
        Some(rejects) => rewriter.rewrite_with_rejects(input.reader(), &mut output, rejects),
        None => rewriter.rewrite(input.reader(), &mut output),
    };
    input.end_progress();
    if let Err(error) = &outcome {
        Destination::keep_despite(error, rejects.take());
    }
    let summary = outcome.map_err(|error| match &error {
        Error::Data(cause) if cause.kind() == ErrorKind::DoesNotFit => {
            report::error(&error.to_string());
            let advice = rewriter.advice(cause).map(|advice| advice + "; ").unwrap_or_default();
            report::hint(&format!("{advice}--on-invalid skip leaves such records out"));
            Failure::Reported
        }
        // The data is sound, so the advice for bad records would only lose them.
        Error::Data(cause) if cause.fault() == Fault::ForeignSign => error.into(),
        _ => job.explain_failure(&input, error),
    })?;
    Destination::finish_all([output].into_iter().chain(rejects).collect())?;
    job.explain(&input, Verdict::Passed);
    report::losses(&summary);
    let carried = summary.notes().into_iter().filter(|count| is_invalid_value(count.first.kind()));
    for count in carried.take(FAULTS_IN_FULL) {
        let values = counted(count.times, "invalid value");
        report::warning(&format!(
            "carried over {values} unchanged; the first was at {}",
            count.first
        ));
    }
    report::unmatched_rules(&summary);
    Ok(())
}
