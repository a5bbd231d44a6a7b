//! `compare`: how two data files differ.

use crate::convert::Outputs;
use crate::destination::Destination;
use crate::encode::{named_kind, read_rows};
use crate::grid::Grid;
use crate::input::{Input, Progress};
use crate::job::Job;
use crate::links::is_standard;
use crate::report::{self, Failure};
use crate::rewrite::target;
use anstyle::Style;
use cobol_layout_convert::internal::counted;
use cobol_layout_convert::{
    Comparer, Comparison, Difference, DifferenceWriter, Error, FieldDifferences,
};
use cobol_layout_parser::internal::printable;
use std::io::{self, Write};
use std::path::Path;

pub fn run(
    job: &mut Job<'_>,
    into: Option<&Path>,
    changes: &[(String, String)],
    rows: Option<&Outputs<'_>>,
) -> Result<(), Failure> {
    let target = target(&job.layout, into, changes)?;
    let comparer = Comparer::new(&job.converter, &target)?;
    job.spare(target.files());
    let open = |rows: &Outputs<'_>| {
        Ok::<_, Failure>(DifferenceWriter::new(
            &comparer,
            rows.format,
            job.output(rows.path, rows.content)?,
        )?)
    };
    let mut writer = rows.map(open).transpose()?;
    let (mut old, mut new) =
        (job.input(&job.inputs[0], Progress::Hidden)?, job.input(&job.inputs[1], Progress::Shown)?);
    let visit =
        |difference: &Difference| writer.as_mut().map_or(Ok(()), |writer| writer.write(difference));
    let outcome = compare_inputs(&comparer, &mut old, (&mut new, &job.inputs[1]), visit);
    new.end_progress();
    let comparison = outcome.map_err(|error| match Failure::from(error) {
        // Only a difference is written there, so the files are not the same.
        Failure::ClosedPipe => Failure::Reported,
        other => other,
    })?;
    let finished = writer
        .map(DifferenceWriter::finish)
        .transpose()
        .map_err(|error| Failure::Data(error.to_string()))?;
    Destination::finish_all(finished.into_iter().collect())?;
    if let Some(account) = job.account {
        account.report.compared(&comparison);
    }
    for remark in
        comparison.remarks.iter().chain(&cobol_layout_convert::internal::notices(&job.converter))
    {
        report::warning(remark);
    }
    let has_rows_instead = rows.and_then(|rows| rows.path).is_some_and(is_standard)
        || job.account.is_some_and(|account| account.is_on_standard_output);
    let printed =
        if has_rows_instead { Ok(()) } else { print(&comparison, &mut anstream::stdout().lock()) };
    if comparison.is_same() { Ok(printed?) } else { Err(Failure::Reported) }
}

/// The new file's name says whether it holds records or rows.
pub fn compare_inputs(
    comparer: &Comparer,
    old: &mut Input,
    (new, name): (&mut Input, &Path),
    visit: impl FnMut(&Difference) -> Result<(), Error>,
) -> Result<Comparison, Error> {
    match named_kind(name) {
        Some(kind) => comparer.compare_with_rows(
            old.reader(),
            |import| read_rows(import, kind, name, new),
            visit,
        ),
        None => comparer.compare(old.reader(), new.reader(), visit),
    }
}

fn print(comparison: &Comparison, output: &mut impl Write) -> io::Result<()> {
    let Comparison { same, changed, only_old, only_new, fields, first, .. } = comparison;
    let tolerated = match comparison.tolerated {
        0 => String::new(),
        count => format!("; --tolerance passed {}", counted(count, "difference")),
    };
    match (comparison.is_same(), same) {
        (true, 0) => return writeln!(output, "no records, so nothing was compared"),
        (true, _) => {
            return writeln!(output, "{}, no differences{tolerated}", counted(*same, "record"));
        }
        (false, _) => {}
    }
    writeln!(
        output,
        "{same} the same, {changed} changed, {only_old} only in the old file, {only_new} only in the new{tolerated}"
    )?;
    for (side, names) in [("old", &comparison.unpaired_old), ("new", &comparison.unpaired_new)] {
        if !names.is_empty() {
            writeln!(
                output,
                "only the {side} file has {}; --ignore passes over a field",
                printable(&names.join(", "))
            )?;
        }
    }
    let mut table = Grid::new([">COUNT", "FIELD", "NEW LESS OLD"]);
    for FieldDifferences { field, count, increases, .. } in fields {
        let by = match increases {
            Some([only, _, _]) if *count == 1 => only.clone(),
            Some([least, greatest, total]) if least == greatest => {
                format!("{least} each, {total} in all")
            }
            Some([least, greatest, total]) => format!("{least} to {greatest}, {total} in all"),
            None => String::new(),
        };
        table.push(Style::new(), [count.to_string(), field.clone(), by]);
    }
    if !fields.is_empty() {
        writeln!(output)?;
        table.print(output)?;
    }
    if !first.is_empty() {
        writeln!(output, "\nThe first differences:")?;
    }
    first
        .iter()
        .try_for_each(|difference| writeln!(output, "{}", printable(&difference.to_string())))
}
