//! Settings files: copybooks, their options and a job, in TOML.

use crate::diagnostic::{Problem, SourceFile, Span};
use crate::options::{OPTIONS, Takes};
use crate::{Options, limits};
use cobol_layout_runtime::{FileFormat, Framing};
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use toml_span::value::{Key, Value, ValueInner};
use toml_writer::ToTomlValue;

#[derive(Debug)]
pub(crate) struct Settings {
    pub copybooks: Vec<PathBuf>,
    pub options: Options,
    pub job: Vec<JobEntry>,
}

/// One value in the table `[job]`. `cobol-layout-convert` judges it, so that the macro need not know job settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobEntry {
    /// The key, as it is written.
    pub name: String,
    /// `None` if it is no string, whole number or truth value.
    pub value: Option<String>,
    /// Its file and line, for messages.
    pub place: String,
}

/// Whether a path names settings, and not a copybook.
pub fn is_settings_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The file's options, with those that are `given` beside it in front. `path` is as the user gave it.
pub(crate) fn read(path: &Path, given: &Options) -> Result<Settings, (Vec<Problem>, SourceFile)> {
    let mut bytes = Vec::new();
    let outcome = std::fs::File::open(given.base.join(path))
        .and_then(|file| file.take(limits::SETTINGS_BYTES as u64 + 1).read_to_end(&mut bytes));
    let text = String::from_utf8_lossy(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes));
    // TOML takes no bare CR for a line end.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let source = || SourceFile {
        name: path.display().to_string(),
        lines: text.lines().map(|line| line.replace('\t', " ")).collect(),
    };
    let refuse = |message: String, hint: &str| (vec![Problem::new(None, message, hint)], source());
    match outcome {
        Err(error) => {
            Err(refuse(format!("cannot read {}: {error}", path.display()), given.hint_on_paths()))
        }
        Ok(len) if len > limits::SETTINGS_BYTES => Err(refuse(
            format!("{} is larger than 1 MiB", path.display()),
            "is it a settings file?",
        )),
        Ok(_) if str::from_utf8(&bytes).is_err() => Err(refuse(
            format!("{} is not UTF-8", path.display()),
            "TOML is always UTF-8; save it so",
        )),
        Ok(_) => parse(&text, path, given).map_err(|problems| (problems, source())),
    }
}

fn parse(text: &str, path: &Path, given: &Options) -> Result<Settings, Vec<Problem>> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let problem = |span: toml_span::Span, message: &str| {
        let (message, hint) = message.split_once("\nhelp: ").unwrap_or((message, ""));
        Problem::new(locate(text, span), message, hint)
    };
    let document = toml_span::parse(text).map_err(|error| {
        vec![problem(
            error.span,
            &format!("invalid TOML: {error}\nhelp: write `key = \"value\"`, or `key = [\"one\", \"two\"]`"),
        )]
    })?;
    let (mut copybooks, mut options, mut problems) = (Vec::new(), Options::default(), Vec::new());
    let mut job = Vec::new();
    for (key, value) in in_written_order(&document) {
        if key.name == "job" {
            if value.as_table().is_none() {
                let message =
                    "`job` is a table\nhelp: write `[job]` on a line, and its settings below it";
                problems.push(problem(key.span, message));
            }
            job = job_entries(value, text, path);
            continue;
        }
        let option = match Options::find(&key.name) {
            Ok(option) => Some(option),
            Err(_) if key.name == "copybook" => None,
            Err(error) => {
                let is_near = crate::diagnostic::nearest(&key.name, ["copybook"]).is_some();
                let message = if is_near {
                    format!("unknown key `{}`\nhelp: did you mean `copybook`?", key.name)
                } else {
                    error.to_string()
                };
                problems.push(problem(key.span, &message));
                continue;
            }
        };
        let repeats = option.is_none_or(|option| matches!(option.takes, Takes::Many(_)));
        let values = match value.as_array() {
            Some(values) if repeats => values.as_slice(),
            _ => std::slice::from_ref(value),
        };
        for value in values {
            let outcome = match (scalar(value), option) {
                (None, _) => {
                    Err(format!("`{}` takes one string, whole number, true or false", key.name))
                }
                (Some(path), None) => {
                    copybooks.push(folder.join(path));
                    Ok(())
                }
                (Some(mut text), Some(option)) => {
                    if option.name == "copy_path" {
                        text = folder.join(text).to_string_lossy().into_owned();
                    }
                    options.set(option.name, &text).map(drop).map_err(|error| error.to_string())
                }
            };
            problems.extend(outcome.err().map(|message| problem(value.span, &message)));
        }
    }
    if copybooks.is_empty() && problems.is_empty() {
        problems.push(problem(
            toml_span::Span::default(),
            "the settings name no copybook\nhelp: add `copybook = \"NAME.cpy\"`",
        ));
    }
    if problems.is_empty() {
        Ok(Settings { copybooks, options: given.over(&options), job })
    } else {
        Err(problems)
    }
}

fn in_written_order<'a, 'text>(table: &'a Value<'text>) -> Vec<(&'a Key<'text>, &'a Value<'text>)> {
    let mut entries: Vec<_> = table.as_table().into_iter().flatten().collect();
    entries.sort_by_key(|(key, _)| key.span.start);
    entries
}

fn job_entries(table: &Value<'_>, text: &str, path: &Path) -> Vec<JobEntry> {
    let mut entries = Vec::new();
    for (key, value) in in_written_order(table) {
        let place = format!("{}:{}", path.display(), locate(text, key.span).line + 1);
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        entries.extend(values.iter().map(|value| JobEntry {
            name: key.name.to_string(),
            value: scalar(value),
            place: place.clone(),
        }));
    }
    entries
}

fn scalar(value: &Value<'_>) -> Option<String> {
    match value.as_ref() {
        ValueInner::String(text) => Some(text.to_string()),
        ValueInner::Integer(number) => Some(number.to_string()),
        ValueInner::Boolean(flag) => Some(flag.to_string()),
        _ => None,
    }
}

fn locate(text: &str, span: toml_span::Span) -> Span {
    let before = text.get(..span.start).unwrap_or(text);
    let count = |part: &str| part.chars().count() as u32;
    Span {
        file: 0,
        line: before.matches('\n').count() as u32,
        column: count(before.rsplit('\n').next().unwrap_or_default()),
        len: count(
            text.get(span.start..span.end).and_then(|part| part.lines().next()).unwrap_or_default(),
        ),
    }
}

/// The text of a settings file that is to stand in `folder`.
pub(crate) fn write(copybooks: &[PathBuf], options: &Options, folder: &Path) -> String {
    let path =
        |path: &Path| relative(&options.base.join(path), folder).to_string_lossy().into_owned();
    let paths: Vec<String> = copybooks.iter().map(|copybook| path(copybook)).collect();
    let takes = if paths.len() > 1 { Takes::Many("PATH") } else { Takes::Text("PATH") };
    let mut text = toml_entry("copybook", takes, &paths);
    // But for `bdw`, each of these two undoes the other, so only the later counts.
    let format = FileFormat::from_options(options.file_options());
    let undone = match format.framing() {
        Framing::LengthField => "framing",
        _ if format.given_length_field().is_empty() => "length_field",
        _ => "",
    };
    for option in OPTIONS.iter().filter(|option| option.name != undone) {
        let spell = |value: &str| match option.takes {
            _ if option.name == "copy_path" => path(Path::new(value)),
            Takes::Flag => options.choice(option.name).unwrap_or_default().to_owned(),
            _ => value.to_owned(),
        };
        let values: Vec<String> = options.values(option.name).map(spell).collect();
        text += &toml_entry(option.name, option.takes, &values);
    }
    text
}

/// The lines of a settings file that give these values to an option or job setting.
pub fn toml_entry(name: &str, takes: Takes, values: &[String]) -> String {
    let Some(last) = values.last() else { return String::new() };
    let value = match takes {
        Takes::Flag => last.clone(),
        Takes::Text("N") => last.parse::<u64>().unwrap_or_default().to_string(),
        Takes::Text(_) | Takes::OneOf(_) => quoted(last),
        Takes::Many(_) => {
            let lines: String =
                values.iter().map(|value| format!("    {},\n", quoted(value))).collect();
            format!("[\n{lines}]")
        }
    };
    format!("{name} = {value}\n")
}

fn quoted(text: &str) -> String {
    toml_writer::TomlStringBuilder::new(text).as_basic().to_toml_value()
}

/// The way from `folder` to `path`, so that the two can be moved together.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let real = |folder: &Path| Path::new(".").join(folder).canonicalize().ok();
    // The last part keeps its name, even if it is a link: a record can be named after its file.
    let target = path
        .parent()
        .zip(path.file_name())
        .and_then(|(parent, name)| Some(real(parent)?.join(name)));
    let Some((target, folder)) = target.or_else(|| real(path)).zip(real(folder)) else {
        return path.to_owned();
    };
    let shared = target
        .components()
        .zip(folder.components())
        .take_while(|(first, second)| first == second)
        .count();
    if shared < 2 {
        return target;
    }
    let way: PathBuf = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(target.components().skip(shared))
        .collect();
    if way.as_os_str().is_empty() { ".".into() } else { way }
}
