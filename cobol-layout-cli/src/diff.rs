//! `diff`: two copybooks, or two folders of them.

use crate::grid::Grid;
use crate::job::parse_copybook;
use crate::report::{self, Failure, RED};
use anstyle::Style;
use cobol_layout_convert::internal::counted;
use cobol_layout_convert::internal::quoted;
use cobol_layout_convert::{Change, Options, diff};
use cobol_layout_parser::internal::printable;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// In a folder, files with other extensions are passed over. Members of a PDS have none.
const EXTENSIONS: [&str; 9] = ["", "cpy", "copy", "cpb", "cbl", "cob", "dcl", "inc", "toml"];

/// One line of the answer.
struct Line {
    /// Within the folders, if folders are compared.
    file: Option<PathBuf>,
    kind: String,
    record: String,
    item: String,
    old: Option<String>,
    new: Option<String>,
    reads_same: bool,
    reason: String,
}

impl Line {
    fn of_change(
        file: Option<&Path>,
        Change { kind, record, item, old, new, reads_same, reason, .. }: Change,
    ) -> Self {
        Self {
            file: file.map(Path::to_owned),
            kind: kind.to_string(),
            record,
            item,
            old,
            new,
            reads_same,
            reason,
        }
    }

    fn of_file(file: &Path, kind: &str, reads_same: bool, reason: &str) -> Self {
        let (record, item, old, new) = Default::default();
        Self {
            file: Some(file.to_owned()),
            kind: kind.to_owned(),
            record,
            item,
            old,
            new,
            reads_same,
            reason: reason.to_owned(),
        }
    }
}

pub fn run(old: &Path, new: &Path, options: &Options, as_json: bool) -> Result<(), Failure> {
    let lines = match (old.is_dir(), new.is_dir()) {
        (true, true) => compare_folders(old, new, options)?,
        (false, false) => {
            let changes = diff(&parse_copybook(old, options)?, &parse_copybook(new, options)?);
            changes.into_iter().map(|change| Line::of_change(None, change)).collect()
        }
        _ => return Err(Failure::WrongCall("give two copybooks, or two folders".to_owned())),
    };
    let reads_same = lines.iter().all(|line| line.reads_same);
    let printed =
        if as_json { print_json(&lines, reads_same) } else { print_table(&lines, reads_same) };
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
                lines.push(Line::of_file(file, "dropped", false, "its files have no copybook"))
            }
            [None, Some(Ok(_))] => {
                lines.push(Line::of_file(file, "added", true, "it has no old files"))
            }
            [Some(Ok(_)), Some(Err(failure))] => {
                failure.report();
                lines.push(Line::of_file(file, "changed", false, "it can no longer be read"));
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

fn print_table(lines: &[Line], reads_same: bool) -> io::Result<()> {
    let output = &mut anstream::stdout().lock();
    for lines in lines.chunk_by(|one, next| (&one.file, &one.record) == (&next.file, &next.record))
    {
        let file = lines[0].file.iter().map(|file| file.display().to_string());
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
            let [old, new] = [old, new].map(|text| text.clone().unwrap_or_default());
            table.push(
                style,
                [kind.clone(), item.clone(), old, new, format!("{verdict}: {reason}")],
            );
        }
        table.print(output)?;
        writeln!(output)?;
    }
    let verdict = if reads_same {
        "old files read the same"
    } else {
        "old files do not read the same; `cobol-layout rewrite --into` converts them"
    };
    writeln!(output, "{}: {verdict}", counted(lines.len() as u64, "change"))
}

fn print_json(lines: &[Line], reads_same: bool) -> io::Result<()> {
    let object = |line: &Line| {
        let text = |text: Option<&str>| text.filter(|text| !text.is_empty()).map(quoted);
        let members = [
            ("file", line.file.as_ref().map(|file| quoted(&file.to_string_lossy()))),
            ("change", text(Some(&line.kind))),
            ("record", text(Some(&line.record))),
            ("item", text(Some(&line.item))),
            ("old", text(line.old.as_deref())),
            ("new", text(line.new.as_deref())),
            ("reads_same", Some(line.reads_same.to_string())),
            ("reason", text(Some(&line.reason))),
        ];
        let present: Vec<String> = members
            .into_iter()
            .filter_map(|(key, value)| Some(format!("\"{key}\": {}", value?)))
            .collect();
        format!("\n  {{{}}}", present.join(", "))
    };
    writeln!(
        io::stdout(),
        "{{\"reads_same\": {reads_same}, \"changes\": [{}\n]}}",
        lines.iter().map(object).collect::<Vec<_>>().join(",")
    )
}
