//! One account of a run: its files, its counts and its totals.

use super::report_json::{FileFacts, Written};
use crate::{Comparison, Error, Summary};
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
/// assert!(report.is_ok() && report.to_json().contains(r#""FEE": "0.75""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Report(Arc<Mutex<Account>>);

#[derive(Debug, Default)]
struct Account {
    files: Vec<Arc<Mutex<FileAccount>>>,
    summary: Summary,
    comparison: Option<Comparison>,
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

    /// Adds what a [`Comparer`](crate::Comparer) has found. With any difference, the report is not [ok](Self::is_ok).
    pub fn compared(&self, comparison: &Comparison) {
        let mut account = lock(&self.0);
        account.summary.remarks.extend_from_slice(&comparison.remarks);
        account.comparison = Some(comparison.clone());
        if !comparison.is_same() {
            account.error.get_or_insert_with(|| "the files differ".to_owned());
        }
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
        let Account { files, summary, comparison, error } = &*lock(&self.0);
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let kept = summary.kept_records();
        for file in files.iter().map(|file| lock(file)) {
            let hash: String =
                file.hash.clone().finalize().iter().map(|byte| format!("{byte:02x}")).collect();
            let facts = FileFacts {
                file: file.name.clone(),
                bytes: file.bytes,
                sha256: hash,
                read_to_end: None,
                rows: None,
            };
            let rows = match &file.role {
                Role::Input => {
                    inputs.push(FileFacts {
                        read_to_end: (!file.has_ended).then_some(false),
                        ..facts
                    });
                    continue;
                }
                _ if error.is_some() => continue,
                Role::Rejects => summary.bad_records,
                Role::Output(_) if summary.rows.is_empty() => kept,
                Role::Output(table) => {
                    let is_own = |(name, _): &&(String, u64)| {
                        table.as_ref().is_none_or(|table| table == name)
                    };
                    summary.rows.iter().filter(is_own).map(|(_, rows)| rows).sum()
                }
            };
            outputs.push(FileFacts { rows: Some(rows), ..facts });
        }
        crate::json::document(&Written::new(
            summary,
            comparison.as_ref(),
            error.as_deref(),
            inputs,
            outputs,
        ))
    }
}
