//! `check`: every fault, counted and explained.

use crate::destination::{Content, Destination};
use crate::grid::Grid;
use crate::input::Progress;
use crate::job::Job;
use crate::report::{self, FAULTS_IN_FULL, Failure};
use anstyle::Style;
use cobol_layout_convert::internal::Verdict;
use cobol_layout_convert::internal::{counted, job_table};
use cobol_layout_convert::{Count, Summary};
use cobol_layout_parser::internal::printable;
use cobol_layout_runtime::internal::Hex;
use std::io::{self, Write};
use std::path::Path;

pub fn run(job: &Job<'_>, save: Option<&Path>) -> Result<(), Failure> {
    let is_strict = job.has("strict", "true");
    let settings = save.map(|path| settings(job, path)).transpose()?;
    let (mut total, mut has_failed) = (Summary::default(), false);
    let mut is_suspect = !job.layout.warnings().is_empty();
    for path in job.inputs {
        let mut input = job.input(path, Progress::Shown)?;
        let summary =
            job.converter.after(&total).file_name(path.to_string_lossy()).check(input.reader());
        input.end_progress();
        let mut summary = summary.map_err(|error| job.explain_failure(&input, error))?;
        let mut failures = summary.faults();
        if is_strict {
            failures.extend(summary.notes());
        }
        for count in failures.iter().take(FAULTS_IN_FULL) {
            report::error(&format!("{}{}", input.label, count.first));
        }
        is_suspect |= job.explain(&input, Verdict::of(&failures));
        has_failed |= !failures.is_empty();
        for broken in summary.expectations().iter().filter(|expectation| !expectation.holds) {
            report::error(&format!("{}{broken}", input.label));
        }
        total.absorb(&mut summary);
    }
    total.require_sums()?;
    let has_totals_right = total.expectations().iter().all(|expectation| expectation.holds);
    is_suspect |= report::unmatched_rules(&total);
    Destination::finish_all(settings.into_iter().collect())?;
    let verdict = match (total.bad_records, has_failed, is_suspect) {
        (0, false, _) if !has_totals_right => {
            "no faults in them, but the totals do not agree".to_owned()
        }
        (0, true, _) => "all readable, but not all NUMERIC, which --strict refuses".to_owned(),
        (0, false, false) => "no faults".to_owned(),
        (0, false, true) => "no faults, but see the warning".to_owned(),
        (bad, ..) => format!("{bad} with faults"),
    };
    let has_report_instead = job.account.is_some_and(|account| account.is_on_standard_output);
    let printed = if has_report_instead {
        Ok(())
    } else {
        print(&total, &verdict, &mut anstream::stdout().lock())
    };
    if has_failed || !has_totals_right { Err(Failure::Reported) } else { Ok(printed?) }
}

/// The settings file, written but not yet under its name.
fn settings(job: &Job<'_>, path: &Path) -> Result<Destination, Failure> {
    if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("toml")) {
        return Err(Failure::WrongCall("a settings file's name must end in .toml".to_owned()));
    }
    let text = job.layout.settings_text(path.parent().unwrap_or(Path::new(".")));
    let text = text
        .ok_or_else(|| Failure::WrongCall("--save needs a copybook that is a file".to_owned()))?;
    let table = job_table(&job.layout, &job.data.settings.0).map_err(Failure::WrongCall)?;
    let mut output = job.output(Some(path), Content::Text)?;
    output.write_all((text + &table).as_bytes())?;
    Ok(output)
}

fn print(summary: &Summary, verdict: &str, output: &mut impl Write) -> io::Result<()> {
    let filtered = match summary.filtered_records {
        0 => String::new(),
        count => format!("{count} left out by --where, "),
    };
    writeln!(output, "{}, {filtered}{verdict}", counted(summary.records, "record"))?;
    for expectation in summary.expectations().iter().filter(|expectation| expectation.holds) {
        writeln!(output, "{}", printable(&expectation.to_string()))?;
    }
    for (field, sum) in summary.sums() {
        writeln!(output, "the sum of {} is {sum}", printable(field))?;
    }
    print_types(summary, output)?;
    print_counts("READABLE, BUT NOT NUMERIC", &summary.notes(), output)?;
    print_filler(&summary.filler_with_data(), output)?;
    print_counts("FAULT", &summary.faults(), output)
}

fn print_counts(heading: &str, counts: &[&Count], output: &mut impl Write) -> io::Result<()> {
    let mut table = Grid::new([">COUNT", "FIELD", ">FIRST RECORD", heading]);
    for Count { times, first, .. } in counts {
        let cells = [
            times.to_string(),
            first.field().unwrap_or("(record)").to_owned(),
            first.record().unwrap_or(0).to_string(),
            first.reason().to_string(),
        ];
        table.push(Style::new(), cells);
    }
    if counts.is_empty() { Ok(()) } else { writeln!(output).and_then(|()| table.print(output)) }
}

fn print_filler(counts: &[&Count], output: &mut impl Write) -> io::Result<()> {
    if counts.is_empty() {
        return Ok(());
    }
    let mut table = Grid::new([
        ">COUNT",
        ">FIRST RECORD",
        ">AT BYTE",
        "FILLER THAT HOLDS DATA, WHICH CONVERT LEAVES OUT",
    ]);
    for Count { times, first, .. } in counts {
        let [record, offset] =
            [first.record(), first.offset()].map(|place| place.unwrap_or(0).to_string());
        table.push(
            Style::new(),
            [times.to_string(), record, offset, Hex(first.bytes()).to_string()],
        );
    }
    writeln!(output)?;
    table.print(output)
}

fn print_types(summary: &Summary, output: &mut impl Write) -> io::Result<()> {
    let (types, mut table) = (summary.types(), Grid::new([">RECORDS", "TYPE"]));
    if types.is_empty() {
        return Ok(());
    }
    for (name, records) in types {
        table.push(
            Style::new(),
            [records.to_string(), name.unwrap_or("(no rule matches)").to_owned()],
        );
    }
    writeln!(output)?;
    table.print(output)
}
