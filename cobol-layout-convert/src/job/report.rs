//! One account of a run: its files, its counts and its totals.

use crate::json::Json;
use crate::{Alteration, Count, Error, Expectation, Summary};
use sha2::{Digest, Sha256};
use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The evidence for a run, as JSON. It gathers the [`Summary`] of each job that it is
/// given to, even one that fails, and
/// the size and SHA-256 of the files that go through it. Its clones are the same report.
///
/// ```
/// use cobol_layout_convert::{Converter, Layout, Options, Report};
///
/// let layout = Layout::from_text("01 R. 05 FEE PIC S9V99 COMP-3.", &Options::default())?;
/// let report = Report::default();
/// let converter = Converter::new(&layout).expect(["COUNT(*) = 2"]).sum(["FEE"]).report(&report);
/// converter.to_csv(report.input("fees.dat", &b"\x12\x5D\x20\x0C"[..]), report.output("fees.csv", Vec::new()))?;
/// assert!(report.is_ok() && report.to_json().contains(r#""sums": {"FEE": "0.75"}"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Report(Arc<Mutex<Account>>);

#[derive(Debug, Default)]
struct Account {
    files: Vec<Arc<Mutex<FileAccount>>>,
    summary: Summary,
    error: Option<String>,
}

#[derive(Debug)]
struct FileAccount {
    name: String,
    role: Role,
    bytes: u64,
    hash: Sha256,
    /// An input has been read to its end.
    has_ended: bool,
}

#[derive(Debug, PartialEq, Eq)]
enum Role {
    Input,
    /// Of all the rows, or of those of one type or table.
    Output(Option<String>),
    Rejects,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file whose bytes a [`Report`] counts and hashes as they go by.
pub struct Measured<T> {
    file: T,
    account: Arc<Mutex<FileAccount>>,
}

impl<T> Measured<T> {
    /// The file.
    pub fn into_inner(self) -> T {
        self.file
    }

    /// The file.
    pub fn get_ref(&self) -> &T {
        &self.file
    }

    fn note(&self, bytes: &[u8]) {
        let mut account = lock(&self.account);
        account.bytes += bytes.len() as u64;
        account.hash.update(bytes);
    }
}

impl<R: Read> Read for Measured<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.note(&buffer[..count]);
        lock(&self.account).has_ended |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

impl<W: Write> Write for Measured<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|&count| self.note(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Report {
    /// A file that is read.
    pub fn input<R: Read>(&self, name: &str, input: R) -> Measured<R> {
        self.measure(name, Role::Input, input)
    }

    /// The file that all the rows or records are written to.
    pub fn output<W: Write>(&self, name: &str, output: W) -> Measured<W> {
        self.measure(name, Role::Output(None), output)
    }

    /// The file of one of the types or tables that an [`Export`](crate::Export) asks for.
    pub fn output_of<W: Write>(&self, table: &str, name: &str, output: W) -> Measured<W> {
        self.measure(name, Role::Output(Some(table.to_owned())), output)
    }

    /// The file of the records that are skipped.
    pub fn rejects<W: Write>(&self, name: &str, output: W) -> Measured<W> {
        self.measure(name, Role::Rejects, output)
    }

    fn measure<T>(&self, name: &str, role: Role, file: T) -> Measured<T> {
        let account = FileAccount {
            name: name.to_owned(),
            role,
            bytes: 0,
            hash: Sha256::new(),
            has_ended: false,
        };
        let account = Arc::new(Mutex::new(account));
        lock(&self.0).files.push(Arc::clone(&account));
        Measured { file, account }
    }

    /// Notes that the run has failed outside its jobs. The first reason is kept.
    pub fn fail(&self, why: &str) {
        lock(&self.0).error.get_or_insert_with(|| why.to_owned());
    }

    pub(crate) fn add(&self, summary: &Summary, error: Option<&Error>) {
        let mut own = summary.clone();
        if let Some(Error::Data(fault)) = error {
            own.faults.add_error(fault);
        }
        lock(&self.0).summary.absorb(&mut own);
        if let Some(error) = error {
            self.fail(&error.to_string());
        }
    }

    /// False once a job has failed, or a check has found a fault or an expectation that does not hold.
    pub fn is_ok(&self) -> bool {
        lock(&self.0).error.is_none()
    }

    /// The report as it stands. One that is not [ok](Self::is_ok) lists no outputs, since they are not whole.
    pub fn to_json(&self) -> String {
        let Account { files, summary, error } = &*lock(&self.0);
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let kept = summary.records.saturating_sub(summary.filtered_records + summary.bad_records);
        for file in files.iter().map(|file| lock(file)) {
            let hash: String =
                file.hash.clone().finalize().iter().map(|byte| format!("{byte:02x}")).collect();
            let facts = Json::object([
                ("file", file.name.as_str().into()),
                ("bytes", file.bytes.into()),
                ("sha256", hash.into()),
            ]);
            match &file.role {
                Role::Input if file.has_ended => inputs.push(facts),
                Role::Input => inputs.push(facts.with("read_to_end", Json::Bool(false))),
                _ if error.is_some() => {}
                Role::Rejects => outputs.push(facts.with("rows", summary.bad_records)),
                Role::Output(_) if summary.rows.is_empty() => {
                    outputs.push(facts.with("rows", kept))
                }
                Role::Output(table) => {
                    let own = summary
                        .rows
                        .iter()
                        .filter(|(name, _)| table.as_ref().is_none_or(|table| table == name));
                    outputs.push(facts.with("rows", own.map(|(_, rows)| rows).sum::<u64>()));
                }
            }
        }
        let records = [
            ("read", summary.records),
            ("kept", kept),
            ("left_out", summary.filtered_records),
            ("rejected", summary.bad_records),
        ];
        let types = summary
            .types()
            .into_iter()
            .map(|(name, count)| (name.unwrap_or("(no rule matches)"), count.into()));
        let mut report = Json::object([("ok", Json::Bool(error.is_none()))]);
        if let Some(error) = error {
            report = report.with("error", error.as_str());
        }
        let report = report.with_members_of(Json::object([
            ("inputs", Json::Array(inputs)),
            ("outputs", Json::Array(outputs)),
            ("records", Json::object(records.map(|(name, count)| (name, count.into())))),
            ("types", Json::object(types)),
            (
                "sums",
                Json::object(summary.sums().into_iter().map(|(name, sum)| (name, sum.into()))),
            ),
            ("expectations", Json::array(summary.expectations().iter().map(expectation))),
            ("changes", Json::array(summary.changes().into_iter().map(change))),
            ("faults", Json::array(summary.faults().into_iter().map(fault))),
            (
                "notes",
                Json::array(
                    summary.notes().into_iter().chain(summary.filler_with_data()).map(fault),
                ),
            ),
            ("remarks", Json::array(summary.remarks.iter().map(|remark| remark.as_str().into()))),
        ]));
        format!("{report}\n")
    }
}

fn expectation(one: &Expectation) -> Json {
    Json::object([
        ("text", one.text.as_str().into()),
        ("holds", Json::Bool(one.holds)),
        ("left", one.left.clone().into()),
        ("right", one.right.clone().into()),
        ("file", one.file.as_str().into()),
        ("record", one.record.into()),
        ("why", one.why.clone().into()),
    ])
}

fn change(Alteration { kind, field, count, first_record }: Alteration) -> Json {
    Json::object([
        ("kind", kind.to_string().into()),
        ("field", field.into()),
        ("count", count.into()),
        ("first_record", first_record.into()),
    ])
}

fn fault(Count { times, first }: &Count) -> Json {
    Json::object([
        ("field", first.field().into()),
        ("fault", first.reason().to_string().into()),
        ("count", (*times).into()),
        ("first_record", first.record().into()),
    ])
}
