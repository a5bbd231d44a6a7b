//! `diff`: two copybooks, or two folders of them.

use crate::grid::Grid;
use crate::job::parse_copybook;
use crate::report::{self, Failure, RED};
use anstyle::Style;
use cobol_layout_convert::internal::counted;
use cobol_layout_convert::{Change, Options, diff};
use cobol_layout_parser::internal::printable;
use serde::Serialize;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// In a folder, files with other extensions are passed over. Members of a PDS have none.
const EXTENSIONS: [&str; 9] = ["", "cpy", "copy", "cpb", "cbl", "cob", "dcl", "inc", "toml"];

#[derive(Serialize)]
pub struct Answer {
    reads_same: bool,
    changes: Vec<Line>,
}

/// One line of the answer.
#[derive(Default, Serialize)]
struct Line {
    /// Within the folders, if folders are compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    #[serde(rename = "change")]
    kind: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    record: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    item: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    old: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    new: String,
    reads_same: bool,
    #[serde(skip_serializing_if = "String::is_empty")]
    reason: String,
}

impl Line {
    fn of_change(
        file: Option<&Path>,
        Change { kind, record, item, old, new, reads_same, reason, .. }: Change,
    ) -> Self {
        Self {
            file: file.map(|file| file.display().to_string()),
            kind: kind.to_string(),
            record,
            item,
            old: old.unwrap_or_default(),
            new: new.unwrap_or_default(),
            reads_same,
            reason,
        }
    }

    /// A break, unless the caller says otherwise.
    fn of_file(file: &Path, kind: &str, reason: &str) -> Self {
        let file = Some(file.display().to_string());
        Self { file, kind: kind.to_owned(), reason: reason.to_owned(), ..Self::default() }
    }
}

pub fn run(
    old: &Path,
    new: &Path,
    options: &Options,
    print: fn(&Answer) -> io::Result<()>,
) -> Result<(), Failure> {
    let lines = match (old.is_dir(), new.is_dir()) {
        (true, true) => compare_folders(old, new, options)?,
        (false, false) => {
            let changes = diff(&parse_copybook(old, options)?, &parse_copybook(new, options)?);
            changes.into_iter().map(|change| Line::of_change(None, change)).collect()
        }
        _ => return Err(Failure::WrongCall("give two copybooks, or two folders".to_owned())),
    };
    let reads_same = lines.iter().all(|line| line.reads_same);
    let printed = print(&Answer { reads_same, changes: lines });
    // The status is the answer, even if no one reads on.
    if reads_same { Ok(printed?) } else { Err(Failure::Reported) }
}

fn list(folder: &Path, within: &Path, files: &mut BTreeSet<PathBuf>) -> io::Result<()> {
    for entry in std::fs::read_dir(folder.join(within))? {
        let entry = entry?;
        let path = within.join(entry.file_name());
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if entry.file_name().to_string_lossy().starts_with('.') {
            continue;
        } else if entry.file_type()?.is_dir() {
            list(folder, &path, files)?;
        } else if EXTENSIONS.contains(&&*extension) {
            files.insert(path);
        }
    }
    Ok(())
}

fn compare_folders(old: &Path, new: &Path, options: &Options) -> Result<Vec<Line>, Failure> {
    let (mut files, mut lines) = (BTreeSet::new(), Vec::new());
    for folder in [old, new] {
        list(folder, Path::new(""), &mut files)
            .map_err(|error| Failure::Data(format!("cannot read {}: {error}", folder.display())))?;
    }
    for file in &files {
        let [before, now] = [old, new].map(|folder| folder.join(file));
        let parsed =
            [&before, &now].map(|path| path.is_file().then(|| parse_copybook(path, options)));
        match parsed {
            [Some(Ok(before)), Some(Ok(now))] => lines.extend(
                diff(&before, &now).into_iter().map(|change| Line::of_change(Some(file), change)),
            ),
            [Some(Ok(_)), None] => {
                lines.push(Line::of_file(file, "dropped", "its files have no copybook"))
            }
            [None, Some(Ok(_))] => lines.push(Line {
                reads_same: true,
                ..Line::of_file(file, "added", "it has no old files")
            }),
            [Some(Ok(_)), Some(Err(failure))] => {
                failure.report();
                lines.push(Line::of_file(file, "changed", "it can no longer be read"));
            }
            // Procedure code, or a part of a record: what copies it shows any change.
            _ if std::fs::read(&before).ok() == std::fs::read(&now).ok() => {}
            _ => report::note(&format!(
                "{} is no copybook by itself, and was passed over",
                file.display()
            )),
        }
    }
    Ok(lines)
}

pub fn print_table(Answer { reads_same, changes: lines }: &Answer) -> io::Result<()> {
    let output = &mut anstream::stdout().lock();
    for lines in lines.chunk_by(|one, next| (&one.file, &one.record) == (&next.file, &next.record))
    {
        let file = lines[0].file.iter().cloned();
        let title: Vec<String> =
            file.chain([lines[0].record.clone()]).filter(|part| !part.is_empty()).collect();
        writeln!(output, "{}", printable(&title.join(": ")))?;
        let mut table = Grid::new(["CHANGE", "ITEM", "OLD", "NEW", "OLD FILES"]);
        for Line { kind, item, old, new, reads_same, reason, .. } in lines {
            let (style, verdict) = if *reads_same {
                (Style::new(), "read the same")
            } else {
                (RED, "read differently")
            };
            table.push(
                style,
                [
                    kind.clone(),
                    item.clone(),
                    old.clone(),
                    new.clone(),
                    format!("{verdict}: {reason}"),
                ],
            );
        }
        table.print(output)?;
        writeln!(output)?;
    }
    let verdict = if *reads_same {
        "old files read the same"
    } else {
        "old files do not read the same; `cobol-layout rewrite --into` converts them"
    };
    writeln!(output, "{}: {verdict}", counted(lines.len() as u64, "change"))
}

pub fn print_json(answer: &Answer) -> io::Result<()> {
    io::stdout().write_all(cobol_layout_convert::internal::document(answer).as_bytes())
}
