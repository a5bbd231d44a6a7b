//! The command on each shape, against the same job on `mixed`: by bytes or by values, whichever is kinder.
//!
//! Each job has one thread, and its output is discarded.

use crate::Cell;
use crate::shapes::{SHAPES, Shape};
use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const WORKLOADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/workloads");
const RECORDS: usize = 200_000;
const VALUES_IN_MIXED: usize = 20;
const SMALL_FILES: usize = 1000;

/// Each job's name, its command, and what follows the copybook.
const JOBS: [(&str, &str, &[&str]); 8] = [
    ("to JSON Lines", "convert", &["data", "--to=jsonl"]),
    ("to CSV", "convert", &["data", "--to=csv"]),
    ("to Parquet", "convert", &["data", "--to=parquet"]),
    ("from JSON Lines", "encode", &["rows.jsonl"]),
    ("from CSV", "encode", &["rows.csv"]),
    ("from Parquet", "encode", &["rows.parquet"]),
    ("check", "check", &["data"]),
    (
        "rewrite",
        "rewrite",
        &["data", "--set=dialect=gnucobol", "--set=encoding=utf-8", "--truncate"],
    ),
];

/// A copybook with its flags, in a folder that has its `data`.
struct Workload<'a> {
    command: &'a Path,
    folder: &'a Path,
    settings: Vec<String>,
}

impl Workload<'_> {
    fn run(&self, job: &str, arguments: &[&str]) -> Result<f64, Box<dyn Error>> {
        let (mut command, start) = (Command::new(self.command), Instant::now());
        command
            .current_dir(self.folder)
            .arg(job)
            .args(&self.settings)
            .args(arguments)
            .arg("--threads=1");
        let ran = command.stdout(Stdio::null()).stderr(Stdio::piped()).output()?;
        if ran.status.success() {
            Ok(start.elapsed().as_secs_f64())
        } else {
            Err(String::from_utf8_lossy(&ran.stderr).into())
        }
    }

    fn best(&self, job: &str, arguments: &[&str]) -> Result<f64, Box<dyn Error>> {
        Ok(self.run(job, arguments)?.min(self.run(job, arguments)?))
    }

    /// Each job's bytes a second, and values a second.
    fn rates(&self, values: usize) -> Result<Vec<[f64; 2]>, Box<dyn Error>> {
        for rows in ["rows.jsonl", "rows.csv", "rows.parquet"] {
            _ = fs::remove_file(self.folder.join(rows));
            self.run("convert", &["data", "-o", rows])?;
        }
        let bytes = fs::metadata(self.folder.join("data"))?.len() as f64;
        JOBS.iter()
            .map(|(_, job, arguments)| {
                self.best(job, arguments).map(|time| [bytes / time, values as f64 / time])
            })
            .collect()
    }

    fn make(&self, shape: &Shape) -> Result<(), Box<dyn Error>> {
        let (random, mut rows) = (&mut fastrand::Rng::with_seed(2), "F1,F2,F3,F4,F5\n".to_owned());
        for _ in 0..RECORDS {
            rows += &format!("\"{}\"\n", [(); 5].map(|()| (shape.value)(random)).join("\",\""));
        }
        fs::write(self.folder.join("made.csv"), rows)?;
        _ = fs::remove_file(self.folder.join("data"));
        self.run("encode", &["made.csv", "-o", "data", "--trust=F*"]).map(drop)
    }

    /// The ways to a database and back, each against CSV.
    fn tables(&self) -> Result<[Cell; 2], Box<dyn Error>> {
        let fresh = |job: &str, arguments: &[&str]| {
            _ = fs::remove_dir_all(self.folder.join("out"));
            fs::create_dir(self.folder.join("out"))?;
            self.run(job, arguments)
        };
        let script = fresh("convert", &["data", "-o", "out/load.sql"])?;
        let files = fresh("convert", &["data", "-o", "out/{table}.csv"])?;
        let back =
            self.best("encode", &["rows.csv"])? / self.best("encode", &["out/{table}.csv"])?;
        let cell =
            |interface: &str, ratio| Cell { row: "mixed", interface: interface.to_owned(), ratio };
        Ok([
            cell("to PostgreSQL, against CSV tables", files / script),
            cell("from tables, against one CSV", back),
        ])
    }

    /// Rows over the records that they came from, against the same rows alone.
    fn base(&self) -> Result<Cell, Box<dyn Error>> {
        self.run("convert", &["data", "--with=number", "-o", "numbered.csv"])?;
        let alone = self.best("encode", &["rows.csv"])?;
        let ratio = alone / self.best("encode", &["numbered.csv", "--base=data"])?;
        Ok(Cell { row: "mixed", interface: "from CSV over a base, against none".to_owned(), ratio })
    }

    /// Against one file of their size.
    fn small_files(&self) -> Result<Cell, Box<dyn Error>> {
        let (data, names) = (
            fs::read(self.folder.join("data"))?,
            (0..SMALL_FILES).map(|number| format!("{number}.dat")).collect::<Vec<_>>(),
        );
        for (name, part) in names.iter().zip(data.chunks(10_000)) {
            fs::write(self.folder.join(name), part)?;
        }
        fs::write(self.folder.join("all.dat"), &data[..SMALL_FILES * 10_000])?;
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let ratio = self.best("convert", &["all.dat"])? / self.best("convert", &names)?;
        Ok(Cell {
            row: "mixed",
            interface: "a thousand files of 10 KB, against one".to_owned(),
            ratio,
        })
    }
}

pub fn measure(command: &str, word: &str) -> Result<Vec<Cell>, Box<dyn Error>> {
    let (command, folder) = (&fs::canonicalize(command)?, tempfile::tempdir()?);
    let mixed = Workload {
        command,
        folder: folder.path(),
        settings: vec![format!("{WORKLOADS}/mixed.cpy")],
    };
    Command::new("python3")
        .arg(format!("{WORKLOADS}/make-data"))
        .args(["mixed", "20"])
        .arg(folder.path().join("data"))
        .output()?;
    let yardstick = mixed.rates(100_000 * VALUES_IN_MIXED)?;
    let mut cells = vec![mixed.small_files()?, mixed.base()?];
    cells.extend(mixed.tables()?);
    for shape in SHAPES.iter().filter(|shape| shape.name.contains(word)) {
        let mut settings =
            vec![format!("{WORKLOADS}/FIVE.cpy"), format!("--replace=:TYPE:={}", shape.clauses)];
        settings.extend(shape.flags.iter().map(|&flag| flag.to_owned()));
        let workload = Workload { settings, ..mixed };
        let rates = workload
            .make(shape)
            .and_then(|()| workload.rates(5 * RECORDS))
            .map_err(|error| format!("{}: {error}", shape.name))?;
        for (((job, ..), ours), theirs) in JOBS.iter().zip(rates).zip(&yardstick) {
            cells.push(Cell {
                row: shape.name,
                interface: (*job).to_owned(),
                ratio: (ours[0] / theirs[0]).max(ours[1] / theirs[1]),
            });
        }
    }
    Ok(cells)
}
