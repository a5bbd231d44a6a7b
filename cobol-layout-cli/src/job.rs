//! What the commands that read data share: a copybook, a converter, files, and advice.

use crate::account::Account;
use crate::arguments::Data;
use crate::destination::{Content, Destination, Sources};
use crate::input::{Input, Progress};
use crate::links::is_standard;
use crate::outputs;
use crate::report::{self, Failure};
use cobol_layout_convert::internal::Verdict;
use cobol_layout_convert::{self as convert, Converter, Layout, Options, internal};
use cobol_layout_runtime::ErrorKind;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

/// More than the parser takes, so that it is the one to refuse.
const LONGEST_PIPED_COPYBOOK: u64 = 33 << 20;

pub fn parse_copybook(path: &Path, options: &Options) -> Result<Layout, Failure> {
    let mut text = Vec::new();
    if !is_standard(path) {
        return Layout::from_file(path, options).map_err(Failure::Copybook);
    }
    io::stdin()
        .take(LONGEST_PIPED_COPYBOOK)
        .read_to_end(&mut text)
        .map_err(convert::Error::Read)?;
    Layout::from_bytes(&text, options).map_err(Failure::Copybook)
}

/// The same, with its warnings shown.
pub fn read_copybook(path: &Path, options: &Options) -> Result<Layout, Failure> {
    let layout = parse_copybook(path, options)?;
    for warning in layout.warnings() {
        report::warning(warning);
    }
    Ok(layout)
}

pub struct Job<'a> {
    pub data: &'a Data,
    pub inputs: &'a [PathBuf],
    pub layout: Layout,
    pub converter: Converter,
    pub account: Option<&'a Account>,
    /// More files that are read, and so must not be written.
    spared: Vec<PathBuf>,
    /// The same, for those whose data goes into the output.
    more_data: Vec<PathBuf>,
    notices: Once,
    outputs_opened: AtomicUsize,
}

impl<'a> Job<'a> {
    pub fn new(
        data: &'a Data,
        inputs: &'a [PathBuf],
        kind: internal::Job,
    ) -> Result<Self, Failure> {
        if inputs.iter().chain([&data.copybook.path]).filter(|path| is_standard(path)).count() > 1 {
            let which = if is_standard(&data.copybook.path) {
                "the copybook and the data"
            } else {
                "two data files"
            };
            return Err(Failure::WrongCall(format!("{which} cannot both be standard input")));
        }
        let layout = read_copybook(&data.copybook.path, &data.copybook.options.0)?;
        for warning in data.settings.repeat_warnings() {
            report::warning(&warning);
        }
        let converter = Converter::with_settings(&layout, Some(kind), &data.settings.0)
            .map_err(Failure::WrongCall)?;
        Ok(Self {
            data,
            inputs,
            layout,
            converter,
            account: None,
            spared: Vec::new(),
            more_data: Vec::new(),
            notices: Once::new(),
            outputs_opened: AtomicUsize::new(0),
        })
    }

    /// A setting's last value, from a flag or from `[job]`.
    pub fn setting(&self, name: &str) -> Option<&str> {
        let last = self.converter.named_settings().iter().rfind(|(given, _)| *given == name);
        last.map(|(_, value)| value.as_str())
    }

    pub fn has(&self, name: &str, value: &str) -> bool {
        self.setting(name) == Some(value)
    }

    pub fn spare(&mut self, files: &[PathBuf]) {
        self.spared.extend_from_slice(files);
    }

    pub fn read_also(&mut self, files: impl Iterator<Item = PathBuf>) {
        self.more_data.extend(files);
    }

    /// Has `work` do a job, and writes its report.
    pub fn run(
        data: &Data,
        inputs: &[PathBuf],
        kind: internal::Job,
        report: Option<&Path>,
        work: impl FnOnce(&mut Job<'_>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let spared: Vec<&Path> =
            inputs.iter().chain([&data.copybook.path]).map(PathBuf::as_path).collect();
        let sources = Sources { all: &spared, data: inputs };
        let (account, file) = report.map(|path| Account::open(path, sources)).transpose()?.unzip();
        let outcome = Job::new(data, inputs, kind).and_then(|mut job| {
            if let Some(account) = &account {
                (job.account, job.converter) = (Some(account), job.converter.report(&account.report));
            } else if data.settings.get("sum").is_some() && kind != internal::Job::Check {
                return Err(Failure::WrongCall("--sum needs --report, which is where the sum is written".to_owned()));
            }
            match work(&mut job) {
                // Whoever closes a pipe has seen enough of that output, but not of any other, nor of the totals.
                Err(Failure::ClosedPipe)
                    if *job.outputs_opened.get_mut() > 1 || report.is_some() || job.setting("expect").is_some() =>
                {
                    let message = "a pipe was closed before the job was done, so its other outputs are missing or \
                                   incomplete";
                    Err(Failure::Data(message.to_owned()))
                }
                outcome => outcome,
            }
        });
        let Some((account, file)) = account.as_ref().zip(file) else { return outcome };

        if outcome.as_ref().is_err_and(|failure| !failure.leaves_outputs_whole()) {
            outputs::discard();
        }
        if let Err(error) = account.write(&outcome, file) {
            outputs::discard();
            return outcome.and(Err(Failure::Data(format!("cannot write the report: {error}"))));
        }
        let Err(error) = outputs::commit() else { return outcome };
        // The report that said that all was well has gone with the outputs.
        let failed = Err(Failure::from(error));
        if !account.is_on_standard_output
            && let Ok(file) = Destination::open(report, sources, Content::Text)
        {
            drop(account.write(&failed, file).and_then(|()| outputs::commit()));
        }
        failed
    }

    /// Where rows or records go: all of them, or those of a type or table.
    pub fn rows_output(
        &self,
        path: Option<&Path>,
        content: Content,
        table: Option<&str>,
    ) -> Result<Destination, Failure> {
        let output = self.output(path, content)?;
        let Some(Account { report, .. }) = self.account else { return Ok(output) };
        let name = path.map_or("-".into(), Path::to_string_lossy);
        Ok(Destination::Measured(Box::new(match table {
            Some(table) => report.output_of(table, &name, output),
            None => report.output(&name, output),
        })))
    }

    pub fn rejects_output(&self, path: &Path) -> Result<Destination, Failure> {
        let output = self.output(Some(path), Content::Binary)?;
        let Some(Account { report, .. }) = self.account else { return Ok(output) };
        Ok(Destination::Measured(Box::new(report.rejects(&path.to_string_lossy(), output))))
    }

    pub fn input(&self, path: &Path, progress: Progress) -> Result<Input, Failure> {
        let mut input = Input::open(path, self.layout.record_len(), progress, self.account)?;
        if self.inputs.len() > 1 {
            input.label = format!("{}: ", path.display());
        }
        Ok(input)
    }

    pub fn output(&self, path: Option<&Path>, content: Content) -> Result<Destination, Failure> {
        let inputs = self
            .layout
            .files()
            .iter()
            .chain(self.inputs)
            .chain(&self.spared)
            .chain(&self.more_data)
            .chain([&self.data.copybook.path]);
        if path.is_none_or(is_standard)
            && self.account.is_some_and(|account| account.is_on_standard_output)
        {
            return Err(Failure::WrongCall(
                "the output and the report cannot both go to standard output".to_owned(),
            ));
        }
        self.outputs_opened.fetch_add(1, Ordering::Relaxed);
        let all: Vec<&Path> = inputs.map(PathBuf::as_path).collect();
        Destination::open(
            path,
            Sources { all: &all, data: &[self.inputs, &self.more_data].concat() },
            content,
        )
    }

    /// Where records go, and where those that are skipped go.
    pub fn output_and_rejects(
        &self,
        path: Option<&Path>,
        rejects: Option<&Path>,
    ) -> Result<(Destination, Option<Destination>), Failure> {
        self.check_rejects(path, rejects)?;
        Ok((
            self.rows_output(path, Content::Binary, None)?,
            rejects.map(|path| self.rejects_output(path)).transpose()?,
        ))
    }

    pub fn check_rejects(
        &self,
        output: Option<&Path>,
        rejects: Option<&Path>,
    ) -> Result<(), Failure> {
        let wrong = |message: &str| Err(Failure::WrongCall(message.to_owned()));
        if rejects.is_some() && !self.has("on_invalid", "skip") {
            return wrong("--rejects needs --on-invalid skip");
        }
        if rejects.is_some_and(is_standard) && output.is_none_or(is_standard) {
            return wrong("the rows and the rejects cannot both go to standard output");
        }
        Ok(())
    }

    /// Says what is likely wrong, as hints if something has failed. Returns whether it found a cause.
    pub fn explain(&self, input: &Input, verdict: Verdict) -> bool {
        self.explain_beyond(input, verdict, "")
    }

    /// The same, without what has been `said` already.
    fn explain_beyond(&self, input: &Input, verdict: Verdict, said: &str) -> bool {
        let has_failed = verdict == Verdict::Failed;
        let causes = internal::diagnose(&self.converter, &input.sample(), verdict);
        for cause in causes.iter().filter(|cause| !said.contains(&cause.to_string())) {
            let cause = format!("{}{cause}", input.label);
            if has_failed { report::hint(&cause) } else { report::warning(&cause) }
        }
        let notices = internal::notices(&self.converter);
        self.notices.call_once(|| {
            if causes.iter().any(internal::Hint::has_remedy) {
                report::note(
                    "`cobol-layout detect COPYBOOK DATA -o FILE.toml` follows such hints, and \
                     writes the settings",
                );
            }
            for notice in &notices {
                report::note(notice);
            }
        });
        !causes.is_empty() || (has_failed && !notices.is_empty())
    }

    pub fn explain_failure(&self, input: &Input, error: convert::Error) -> Failure {
        let error = match error {
            convert::Error::Data(error) if error.kind() != ErrorKind::Io => error,
            convert::Error::Data(error) => {
                return Failure::Data(format!("{}{error:#}", input.label));
            }
            convert::Error::Totals(lines) => {
                for line in lines.lines() {
                    report::error(&format!("{}{line}", input.label));
                }
                return Failure::Reported;
            }
            convert::Error::Misread(why) => {
                report::error(&format!("{}{why}", input.label));
                self.explain_beyond(input, Verdict::Failed, &why);
                return Failure::Reported;
            }
            other => return other.into(),
        };
        report::error(&format!("{}{error}", input.label));
        if !self.explain(input, Verdict::Failed)
            && let Some(hint) = internal::how_to_go_on(&error)
        {
            report::hint(&hint);
        }
        Failure::Reported
    }
}
