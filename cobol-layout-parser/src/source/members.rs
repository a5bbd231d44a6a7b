//! Finding a COPY member among files.

use std::collections::{BTreeMap, HashMap};
use std::path::{Component, Path, PathBuf};

const EXTENSIONS: [&str; 9] = ["", ".cpy", ".copy", ".cpb", ".cbl", ".cob", ".dcl", ".inc", ".txt"];

/// Each folder's entries, by their names in lower case.
#[derive(Default)]
pub(super) struct Members(HashMap<PathBuf, BTreeMap<String, PathBuf>>);

impl Members {
    /// Finds `name` in any letter case, with or without a usual extension, other than `itself`.
    pub fn find(&mut self, folder: &Path, name: &str, itself: Option<&Path>) -> Option<PathBuf> {
        let mut found = EXTENSIONS
            .iter()
            .filter_map(|extension| self.follow(folder, &format!("{name}{extension}")))
            .filter(|path| path.is_file());
        let first = found.next()?;
        Some(if Some(first.as_path()) == itself { found.next().unwrap_or(first) } else { first })
    }

    fn follow(&mut self, folder: &Path, relative: &str) -> Option<PathBuf> {
        Path::new(relative).components().try_fold(folder.to_owned(), |path, component| {
            match component {
                Component::Normal(name) if !path.join(name).exists() => {
                    self.listing(&path).get(&name.to_string_lossy().to_lowercase()).cloned()
                }
                _ => Some(path.join(component)),
            }
        })
    }

    fn listing(&mut self, folder: &Path) -> &BTreeMap<String, PathBuf> {
        self.0.entry(folder.to_owned()).or_insert_with(|| {
            let entries =
                std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
            let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            names
                .into_iter()
                .map(|name| (name.to_string_lossy().to_lowercase(), folder.join(name)))
                .collect()
        })
    }

    pub fn names(&mut self, folder: &Path) -> Vec<String> {
        self.listing(folder)
            .values()
            .filter_map(|path| Some(path.file_stem()?.to_string_lossy().into_owned()))
            .collect()
    }
}
