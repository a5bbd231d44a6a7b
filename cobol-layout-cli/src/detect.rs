//! `detect`: from a copybook, or a folder of them, and a file to a settings file.

use crate::arguments::Copybook;
use crate::destination::{Content, Destination, Sources};
use crate::input::{Input, Progress};
use crate::job::{parse_copybook, read_copybook};
use crate::links::is_standard;
use crate::report::{self, Failure};
use cobol_layout_convert::internal::{Detection, Fit, Sample, counted, detect, job_table};
use cobol_layout_convert::{Layout, Options};
use cobol_layout_parser::internal::printable;
use std::io::Write;
use std::path::{Path, PathBuf};

const MOST_LISTED: usize = 8;
const COMMENT_WIDTH: usize = 110;
/// Any larger file in a folder is taken for data.
const LONGEST_COPYBOOK: u64 = 2 << 20;

struct Candidate {
    path: PathBuf,
    layout: Layout,
    fit: Fit,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub copybook: &'a Copybook,
    pub amends_dates: bool,
}

impl Request<'_> {
    pub fn run(self, data: &Path, output: Option<&Path>) -> Result<(), Failure> {
        if data.is_dir() { each_file(self, data, output) } else { one_file(self, data, output) }
    }
}

/// Writes `NAME.toml` for each file of a folder. One that fails does not stop the rest.
fn each_file(request: Request<'_>, folder: &Path, output: Option<&Path>) -> Result<(), Failure> {
    let output = output.filter(|path| !is_standard(path) && !path.is_file()).ok_or_else(|| {
        Failure::WrongCall(
            "a folder of files needs a folder for their settings, as in -o settings/".to_owned(),
        )
    })?;
    let mut files = files_in(folder)?;
    files.retain(|path| !same_file::is_same_file(path, &request.copybook.path).unwrap_or(false));
    if files.is_empty() {
        return Err(Failure::Data(format!("{} has no data files", folder.display())));
    }
    std::fs::create_dir_all(output)
        .map_err(|error| Failure::Data(format!("cannot make {}: {error}", output.display())))?;
    let (mut outcome, mut table) = (Ok(()), "FINDING  SETTINGS\n".to_owned());
    for path in files {
        let mut name = path.file_name().unwrap_or_default().to_owned();
        name.push(".toml");
        let settings = output.join(name);
        let finding = match one_file(request, &path, Some(&settings)) {
            Ok(()) => "sure",
            Err(Failure::Reported) => "doubt",
            Err(Failure::Data(why)) => {
                report::warning(&why);
                "failed"
            }
            Err(other) => return Err(other),
        };
        if finding != "sure" {
            outcome = Err(Failure::Reported);
        }
        table += &format!("{finding:7}  {}\n", printable(&settings.to_string_lossy()));
    }
    std::io::stdout().write_all(table.as_bytes())?;
    outcome
}

/// In order of name, without settings files.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let unreadable = |error| Failure::Data(format!("cannot read {}: {error}", folder.display()));
    let mut paths = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        paths.push(entry.map_err(unreadable)?.path());
    }
    paths.retain(|path| path.is_file() && !cobol_layout_parser::internal::is_settings_file(path));
    paths.sort();
    Ok(paths)
}

fn one_file(request: Request<'_>, data: &Path, output: Option<&Path>) -> Result<(), Failure> {
    let copybook = request.copybook;
    let file = output.filter(|path| !is_standard(path));
    if file.is_some_and(|path| !cobol_layout_parser::internal::is_settings_file(path)) {
        return Err(Failure::WrongCall("a settings file's name must end in .toml".to_owned()));
    }
    if is_standard(&copybook.path) {
        return Err(Failure::WrongCall(
            "a settings file names its copybook, so that must be a file".to_owned(),
        ));
    }
    let (mut comments, mut doubts) = (String::new(), Vec::new());
    let (layout, input) = if copybook.path.is_dir() {
        let input = Input::open(data, 0, Progress::Hidden, None)?;
        let mut ranked = rank(&copybook.path, &copybook.options.0, data, &input.sample())?;
        comments = ranking_comment(&ranked);
        doubts.extend(tie(&ranked));
        (ranked.swap_remove(0).layout, input)
    } else {
        let layout = read_copybook(&copybook.path, &copybook.options.0)?;
        let input = Input::open(data, layout.record_len(), Progress::Hidden, None)?;
        (layout, input)
    };
    let mut detection = detect(&layout, &input.sample());
    if request.amends_dates {
        detection.amend_dates();
    }
    let suggestions = detection.suggestions();
    let Detection { layout, job, doubts: found, .. } = detection;
    doubts.extend(found.into_iter().chain(layout.warnings().iter().cloned()));
    for (label, remarks) in [("DOUBT", &doubts), ("Suggestion", &suggestions)] {
        comments.extend(remarks.iter().map(|remark| comment(&format!("{label}: {remark}"))));
    }
    let folder = file.and_then(Path::parent).unwrap_or(Path::new("."));
    let settings = layout.settings_text(folder).unwrap_or_default();
    let job = job_table(&layout, &job).map_err(Failure::WrongCall)?;

    let spared: Vec<&Path> =
        layout.files().iter().map(PathBuf::as_path).chain([data, &copybook.path]).collect();
    let mut destination =
        Destination::open(output, Sources { all: &spared, data: &[] }, Content::Text)?;
    destination.write_all([comments, settings, job].concat().as_bytes())?;
    Destination::finish_all(vec![destination])?;
    if doubts.is_empty() {
        return Ok(());
    }
    report::warning(&format!(
        "{} have {}: see their comments",
        file.map_or("these settings".to_owned(), |path| format!(
            "the settings in {}",
            path.display()
        )),
        counted(doubts.len() as u64, "doubt")
    ));
    Err(Failure::Reported)
}

/// The best first. There is at least one.
fn rank(
    folder: &Path,
    options: &Options,
    data: &Path,
    sample: &Sample<'_>,
) -> Result<Vec<Candidate>, Failure> {
    let mut paths = files_in(folder)?;
    paths.retain(|path| {
        path.metadata().is_ok_and(|found| found.len() <= LONGEST_COPYBOOK)
            && !same_file::is_same_file(path, data).unwrap_or(false)
    });
    let weigh = |path: &PathBuf| {
        let layout = parse_copybook(path, options).ok()?;
        Some(Candidate { path: path.clone(), fit: Fit::of(&layout, sample), layout })
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut ranked: Vec<Candidate> = std::thread::scope(|scope| {
        let share = |first: usize| {
            paths.iter().skip(first).step_by(threads).filter_map(weigh).collect::<Vec<_>>()
        };
        let workers: Vec<_> = (0..threads).map(|first| scope.spawn(move || share(first))).collect();
        let results = workers.into_iter().map(|worker| worker.join());
        results
            .flat_map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    if ranked.is_empty() {
        return Err(Failure::Data(format!(
            "{} has no copybook that can be read",
            folder.display()
        )));
    }
    if let unread @ 1.. = paths.len() - ranked.len() {
        report::note(&format!(
            "{} in the folder cannot be read as a copybook; `cobol-layout layout FILE` says why",
            counted(unread as u64, "file")
        ));
    }
    ranked.sort_by(|first, second| {
        first.fit.cost.total_cmp(&second.fit.cost).then(first.path.cmp(&second.path))
    });
    Ok(ranked)
}

impl Candidate {
    fn name(&self) -> String {
        printable(&self.path.file_name().unwrap_or_default().to_string_lossy())
    }
}

fn ranking_comment(ranked: &[Candidate]) -> String {
    let mut text = format!(
        "# How each of {} fits the file, the best first:\n",
        counted(ranked.len() as u64, "copybook")
    );
    for (candidate, place) in ranked.iter().zip(1..=MOST_LISTED) {
        text += &format!("#   {place}. {}: {}\n", candidate.name(), candidate.fit.evidence);
    }
    text
}

fn tie(ranked: &[Candidate]) -> Option<String> {
    let tied = ranked.iter().take_while(|candidate| candidate.fit.ties_with(&ranked[0].fit));
    let names: Vec<String> = tied.map(Candidate::name).collect();
    (names.len() > 1).then(|| format!("it is a tie between {}", names.join(", ")))
}

/// Its words can hold a file's data, so none may end the comment.
fn comment(words: &str) -> String {
    let (mut text, mut line) = (String::new(), "#".to_owned());
    for word in words.split_whitespace() {
        if line.len() + word.len() >= COMMENT_WIDTH {
            text += &(std::mem::replace(&mut line, "#  ".to_owned()) + "\n");
        }
        line += &format!(" {}", printable(word));
    }
    text + &line + "\n"
}
