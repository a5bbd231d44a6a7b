//! Runs the `console` blocks of the README and the manual, and compares what they show with what is printed.
//!
//! Each page has a folder of its own, with the files of `examples/data` in it. `cat FILE` of a file that is not there
//! makes it, with the lines that follow.

use super::Folder;
use std::fs;
use std::path::{Path, PathBuf};

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(project().join(folder)).unwrap().map(|entry| entry.unwrap().path())
}

/// Each command, with the lines that are shown after it.
fn commands(page: &str) -> Vec<(String, String)> {
    let mut commands: Vec<(String, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match (line.strip_prefix("$ "), commands.last_mut()) {
                (Some(command), _) => commands.push((command.to_owned(), String::new())),
                (None, Some((command, _))) if command.ends_with('\\') => {
                    *command += &format!("\n{line}")
                }
                (None, Some((_, shown))) => *shown += &format!("{line}\n"),
                (None, None) => {
                    panic!("a console block starts with a command, and not with {line}")
                }
            }
        }
    }
    commands
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let (mut count, mut differences) = (0, String::new());
    for page in files_in("docs").chain([project().join("README.md")]) {
        let folder = Folder::new("");
        for example in files_in("examples/data") {
            folder
                .write(example.file_name().unwrap().to_str().unwrap(), fs::read(&example).unwrap());
        }
        for (command, shown) in commands(&fs::read_to_string(&page).unwrap()) {
            if let Some(name) = command.strip_prefix("cat ")
                && !folder.path(name).exists()
            {
                folder.write(name, &shown);
            }
            let ran = folder.shell(&format!("PATH=$(dirname \"$0\"):$PATH; exec 2>&1; {command}"));
            if ran.text() != shown {
                differences += &format!("{}: $ {command}\n{}", page.display(), ran.text());
            }
            count += 1;
        }
    }
    assert!(differences.is_empty(), "these print something else:\n{differences}");
    assert!(count > 20, "{count}");
}
