//! What each command does, from its arguments to its last line.

use crate::arguments::{Arguments, Command, Copybook, Data, OnInvalid, OutputKind, Redefines};
use crate::destination::Destination;
use crate::grid::Grid;
use crate::input::{Input, is_standard};
use crate::report::{self, Failure, counted};
use crate::{layout, show};
use anstyle::Style;
use clap::CommandFactory;
use cobol_layout_convert::{self as convert, Converter, Count, Layout, Options, Summary, internal};
use cobol_layout_runtime::ErrorKind;
use std::io::{self, Read, Write};
use std::path::Path;

const MOST_DEFAULT_THREADS: usize = 8;
/// More than the parser takes, so that it is the one to refuse.
const LONGEST_PIPED_COPYBOOK: u64 = 33 << 20;
const FAULTS_IN_FULL: usize = 10;

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Layout { json: true, copybook } => Ok(layout::print_json(
            &LoadedCopybook::read(&copybook)?.layout,
            &mut io::stdout().lock(),
        )?),
        Command::Layout { json: false, copybook } => Ok(layout::print_table(
            &LoadedCopybook::read(&copybook)?.layout,
            &mut anstream::stdout().lock(),
        )?),
        Command::Show { at, data } => Job::new(&data)?.show(at),
        Command::Check { strict, data } => Job::new(&data)?.check(strict),
        Command::Convert { output, to, raw_text, data } => {
            let format = to.map_or_else(|| format_of(output.as_deref()), Ok)?;
            Job::new(&data)?
                .with(|converter| converter.raw_text(raw_text))
                .convert(output.as_deref(), format)
        }
        Command::Encode { output, truncate, block_size, data } => {
            let format = data.format().block_size(block_size as usize);
            Job::new(&data)?
                .with(|converter| converter.truncate(truncate).framing(format))
                .encode(output.as_deref())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "cobol-layout", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}

fn format_of(output: Option<&Path>) -> Result<OutputKind, Failure> {
    match output
        .and_then(Path::extension)
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .as_str()
    {
        "csv" => Ok(OutputKind::Csv),
        "parquet" | "pq" => Ok(OutputKind::Parquet),
        other @ ("gz" | "zip" | "zst" | "xlsx" | "tsv" | "xml" | "arrow" | "avro" | "orc") => {
            Err(Failure::WrongCall(format!(
                "cannot write .{other} files; end the name in .jsonl, .csv or .parquet, or give --to"
            )))
        }
        _ => Ok(OutputKind::Jsonl),
    }
}

/// A copybook, which diagnosis may want to read again with other options.
struct LoadedCopybook<'a> {
    copybook: &'a Copybook,
    piped: Option<Vec<u8>>,
    layout: Layout,
}

impl<'a> LoadedCopybook<'a> {
    fn read(copybook: &'a Copybook) -> Result<Self, Failure> {
        let mut piped = is_standard(&copybook.path).then(Vec::new);
        if let Some(text) = &mut piped {
            io::stdin()
                .take(LONGEST_PIPED_COPYBOOK)
                .read_to_end(text)
                .map_err(convert::Error::Read)?;
        }
        let layout = parse(&copybook.path, piped.as_deref(), &copybook.options.0)
            .map_err(Failure::Copybook)?;
        for warning in layout.warnings() {
            report::warning(warning);
        }
        Ok(Self { copybook, piped, layout })
    }

    fn reload(&self, more: &[(&str, &str)]) -> Option<Layout> {
        let mut options = self.copybook.options.0.clone();
        for (name, value) in more {
            options.set(name, value).ok()?;
        }
        // A pipe would have nothing left to give, or would wait for more.
        (self.piped.is_some() || self.copybook.path.is_file())
            .then(|| parse(&self.copybook.path, self.piped.as_deref(), &options).ok())?
    }
}

fn parse(
    path: &Path,
    piped: Option<&[u8]>,
    options: &Options,
) -> Result<Layout, convert::Diagnostics> {
    piped.map_or_else(|| Layout::from_file(path, options), |text| Layout::from_bytes(text, options))
}

struct Job<'a> {
    data: &'a Data,
    copybook: LoadedCopybook<'a>,
    converter: Converter,
}

impl<'a> Job<'a> {
    fn new(data: &'a Data) -> Result<Self, Failure> {
        if is_standard(&data.path) && is_standard(&data.copybook.path) {
            return Err(Failure::WrongCall(
                "the copybook and the data cannot both be standard input".to_owned(),
            ));
        }
        let copybook = LoadedCopybook::read(&data.copybook)?;
        let cores = || {
            std::thread::available_parallelism().map_or(1, usize::from).min(MOST_DEFAULT_THREADS)
        };
        let on_invalid = match data.on_invalid {
            OnInvalid::Error => convert::OnInvalid::Error,
            OnInvalid::Null => convert::OnInvalid::Null,
            OnInvalid::Skip => convert::OnInvalid::Skip,
        };
        let converter = Converter::new(&copybook.layout)
            .framing(data.format())
            .on_invalid(on_invalid)
            .threads(data.threads.map_or_else(cores, usize::from));
        let converter = converter
            .select(data.select.iter().map(|name| name.trim()))
            .all_redefines(data.redefines == Redefines::All);
        Ok(Self { data, copybook, converter })
    }

    fn with(self, change: impl FnOnce(Converter) -> Converter) -> Self {
        Self { converter: change(self.converter), ..self }
    }

    fn input(&self, shows_progress: bool) -> Result<Input, Failure> {
        Input::open(&self.data.path, self.copybook.layout.record_len(), shows_progress)
    }

    fn output(&self, path: Option<&Path>, is_text: bool) -> Result<Destination, Failure> {
        let copybooks = self.copybook.layout.files().iter().map(|file| file.as_path());
        Destination::open(
            path,
            &copybooks
                .chain([self.data.path.as_path(), &self.data.copybook.path])
                .collect::<Vec<_>>(),
            is_text,
        )
    }

    /// Says what is likely wrong, as hints if something has failed. Returns whether it found a cause.
    fn explain(&self, input: &Input, has_failed: bool) -> bool {
        let causes = internal::diagnose(&self.converter, &input.sample(), has_failed, &|more| {
            self.copybook.reload(more)
        });
        for cause in causes.iter() {
            if has_failed { report::hint(cause) } else { report::warning(cause) }
        }
        let notices = internal::notices(&self.converter);
        for notice in notices.iter() {
            report::note(notice);
        }
        !causes.is_empty() || (has_failed && !notices.is_empty())
    }

    fn explain_failure(&self, input: &Input, error: convert::Error) -> Failure {
        match error {
            convert::Error::Data(error) if error.kind() != ErrorKind::Io => {
                report::error(&error.to_string());
                if !self.explain(input, true) && error.field().is_some() {
                    let way_on = if matches!(
                        error.kind(),
                        ErrorKind::InvalidNumber | ErrorKind::InvalidText
                    ) {
                        "null or skip"
                    } else {
                        "skip"
                    };
                    report::hint(&format!(
                        "`cobol-layout check` counts every fault; --on-invalid {way_on} goes on past them"
                    ));
                }
                Failure::Reported
            }
            other => other.into(),
        }
    }

    fn show(self, at: u64) -> Result<(), Failure> {
        let mut input = self.input(false)?;
        let found =
            self.converter.rows(input.reader())?.nth(usize::try_from(at - 1).unwrap_or(usize::MAX));
        let row = found
            .ok_or_else(|| Failure::Data(format!("the file has no record {at}")))?
            .map_err(|error| self.explain_failure(&input, error.into()))?;
        show::print(&row, &mut anstream::stdout().lock())?;
        let errors: Vec<_> = row
            .cells
            .iter()
            .filter_map(|cell| cell.value.as_ref().err())
            .filter(|_| self.data.redefines != Redefines::All)
            .collect();
        for error in errors.iter().take(FAULTS_IN_FULL) {
            report::error(&error.to_string());
        }
        self.explain(&input, !errors.is_empty());
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }

    fn check(self, strict: bool) -> Result<(), Failure> {
        let mut input = self.input(true)?;
        let summary = self.converter.check(input.reader());
        input.end_progress();
        let (summary, output) = (summary?, &mut anstream::stdout().lock());
        let (faults, notes) = (summary.faults(), summary.notes());
        let failures: Vec<&Count> =
            faults.iter().chain(notes.iter().filter(|_| strict)).copied().collect();
        for count in failures.iter().take(FAULTS_IN_FULL) {
            report::error(&count.first.to_string());
        }
        let is_suspect = self.explain(&input, !failures.is_empty())
            | report_unmatched_rules(&summary)
            | !self.copybook.layout.warnings().is_empty();
        let verdict = match (summary.bad_records, is_suspect) {
            (0, false) => "no faults".to_owned(),
            (0, true) => "no faults, but see the warning".to_owned(),
            (bad, _) => format!("{bad} with faults"),
        };
        let mut print = || {
            writeln!(output, "{}, {verdict}", counted(summary.records, "record"))?;
            print_types(&summary, output)?;
            print_counts("READABLE, BUT NOT NUMERIC", &notes, output)?;
            print_counts("FAULT", &faults, output)
        };
        let printed = print();
        if failures.is_empty() { Ok(printed?) } else { Err(Failure::Reported) }
    }

    fn convert(self, path: Option<&Path>, format: OutputKind) -> Result<(), Failure> {
        let mut output = self.output(path, format != OutputKind::Parquet)?;
        let mut input = self.input(!output.is_terminal())?;
        let outcome = match format {
            OutputKind::Jsonl => self.converter.to_json_lines(input.reader(), &mut output),
            OutputKind::Csv => self.converter.to_csv(input.reader(), &mut output),
            #[cfg(feature = "parquet")]
            OutputKind::Parquet => self.converter.to_parquet(input.reader(), &mut output),
            #[cfg(not(feature = "parquet"))]
            OutputKind::Parquet => {
                return Err(Failure::WrongCall(
                    "this build has no Parquet; install it with its default features".to_owned(),
                ));
            }
        };
        input.end_progress();
        let summary = outcome.map_err(|error| self.explain_failure(&input, error))?;
        output.finish()?;
        report_losses(&summary);
        report_unmatched_rules(&summary);
        self.explain(&input, false);
        Ok(())
    }

    fn encode(self, path: Option<&Path>) -> Result<(), Failure> {
        if !self.data.select.is_empty() {
            return Err(Failure::WrongCall(
                "--select is for reading records; encode stores every key that it is given"
                    .to_owned(),
            ));
        }
        let mut output = self.output(path, false)?;
        self.converter.encode(self.input(true)?.reader(), &mut output)?;
        Ok(output.finish()?)
    }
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

/// Returns whether there are any.
fn report_unmatched_rules(summary: &Summary) -> bool {
    let rules = if summary.records == 0 { Vec::new() } else { summary.unmatched_rules() };
    for rule in &rules {
        report::warning(&format!(
            "no record matches {rule}; is it mistyped, or behind a rule that matches first?"
        ));
    }
    !rules.is_empty()
}

fn report_losses(summary: &Summary) {
    let first = summary
        .faults()
        .first()
        .map(|count| format!("; the first was at {}", count.first))
        .unwrap_or_default();
    if summary.bad_records > 0 {
        report::warning(&format!(
            "skipped {} of {}{first}",
            summary.bad_records,
            counted(summary.records, "record")
        ));
    }
    if summary.nulled_values > 0 {
        report::warning(&format!(
            "{} became null{first}",
            counted(summary.nulled_values, "invalid value")
        ));
    }
    if summary.guarded_cells > 0 {
        report::note(&format!(
            "put a ' before {} that a spreadsheet would run as a formula; --raw-text turns that off",
            counted(summary.guarded_cells, "cell")
        ));
    }
}
