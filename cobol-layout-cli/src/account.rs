//! `--report`: the account of one run, which is written however that ends.

use crate::destination::{Content, Destination, Sources};
use crate::links::is_standard;
use crate::report::Failure;
use cobol_layout_convert::Report;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// An input that can still be read to its end once its job has stopped, so that its hash is that of the whole file.
#[derive(Clone)]
struct SharedInput(Arc<Mutex<Box<dyn Read + Send>>>);

impl Read for SharedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).read(buffer)
    }
}

pub struct Account {
    pub report: Report,
    pub is_on_standard_output: bool,
    /// The last that was opened, if it is on a disk. A pipe may never end.
    open_input: Mutex<Option<SharedInput>>,
}

impl Account {
    /// Also opens the report's file, so that a job does not run whose report cannot be written.
    pub fn open(path: &Path, sources: Sources<'_>) -> Result<(Self, Destination), Failure> {
        if !is_standard(path)
            && path.is_file()
            && path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("json"))
        {
            return Err(Failure::WrongCall(format!(
                "the report would replace {}; end its name in .json",
                path.display()
            )));
        }
        let account = Self {
            report: Report::default(),
            is_on_standard_output: is_standard(path),
            open_input: Mutex::default(),
        };
        Ok((account, Destination::open(Some(path), sources, Content::Text)?))
    }

    pub fn input(&self, path: &Path, source: Box<dyn Read + Send>) -> Box<dyn Read + Send> {
        let shared = SharedInput(Arc::new(Mutex::new(Box::new(
            self.report.input(&path.to_string_lossy(), source),
        ))));
        self.finish_input((!is_standard(path) && path.is_file()).then(|| shared.clone()));
        Box::new(shared)
    }

    /// If it cannot be read, the report says that it was not read to its end.
    fn finish_input(&self, next: Option<SharedInput>) {
        let last = std::mem::replace(
            &mut *self.open_input.lock().unwrap_or_else(PoisonError::into_inner),
            next,
        );
        if let Some(mut input) = last {
            let _ = io::copy(&mut input, &mut io::sink());
        }
    }

    pub fn write(&self, outcome: &Result<(), Failure>, mut file: Destination) -> io::Result<()> {
        self.finish_input(None);
        if let Err(failure) = outcome {
            self.report.fail(&failure.words());
        }
        file.write_all(self.report.to_json().as_bytes())?;
        Destination::finish_all(vec![file])
    }
}
