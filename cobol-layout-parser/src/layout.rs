//! The result of parsing, and the steps to it.

use crate::build::expectation::{self, ExpectedTotals, Summand};
use crate::build::{self, Context, RecordLayout, RuleDetail};
use crate::diagnostic::{Outline, Problem, Span, render_all};
use crate::filter::Filter;
use crate::intern::Intern;
use crate::settings::{self, Settings};
use crate::source::{Loader, Sources};
use crate::source::{printed, supplied};
use crate::tokens::{Token, TokenKind};
use crate::{Diagnostics, Options, grammar};
use cobol_layout_runtime::internal::{Catalog, Node, Schema};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A parsed copybook.
///
/// Its field descriptions are kept until the process ends, once for each distinct copybook.
#[derive(Clone, Debug)]
pub struct Layout {
    records: Arc<[RecordLayout]>,
    catalog: &'static Catalog,
    files: Vec<PathBuf>,
    dialect: &'static str,
    warnings: Vec<String>,
    rules: Vec<RuleDetail>,
    sources: Arc<Sources>,
    options: Arc<Options>,
    /// With those that the source implies.
    in_effect: Arc<Options>,
    /// What [`with_more_options`](Self::with_more_options) has given so far.
    variants: Arc<Mutex<HashMap<MoreOptions, Option<Layout>>>>,
}

/// Names and values.
type MoreOptions = Vec<(String, String)>;

impl Layout {
    /// Reads a copybook and its COPY members; or a `.toml` settings file and the copybooks that it
    /// names, with `options` in front of its own.
    ///
    /// # Errors
    /// Lists everything that is wrong with them.
    pub fn from_file(path: impl AsRef<Path>, options: &Options) -> Result<Self, Diagnostics> {
        let (path, mut files) = (path.as_ref(), Vec::new());
        let mut settings = Settings {
            copybooks: vec![path.to_owned()],
            options: options.clone(),
            job: Vec::new(),
        };
        if settings::is_settings_file(path) {
            files.extend(Some(options.base.join(path)).filter(|path| path.is_file()));
            settings = settings::read(path, options).map_err(|(problems, source)| {
                Diagnostics::new(
                    problems,
                    &[source],
                    Outline { records: Vec::new(), files: files.clone() },
                )
            })?;
        }
        let sources =
            Sources { copybooks: settings.copybooks, job: settings.job, ..Sources::default() };
        Self::parse(sources, &settings.options, files)
    }

    /// Parses a copybook's text.
    ///
    /// # Errors
    /// Lists everything that is wrong with it.
    pub fn from_text(text: &str, options: &Options) -> Result<Self, Diagnostics> {
        Self::from_bytes(text.as_bytes(), options)
    }

    /// Parses a copybook in any encoding that [`from_file`](Self::from_file) takes.
    ///
    /// # Errors
    /// Lists everything that is wrong with it.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self, Diagnostics> {
        Self::from_sources(Sources { text: Some(bytes.to_vec()), ..Sources::default() }, options)
    }

    /// The same copybooks, as they were read, under these options alone.
    ///
    /// # Errors
    /// Lists everything that is wrong with them now.
    pub fn with_options(&self, options: &Options) -> Result<Self, Diagnostics> {
        Self::from_sources(Sources::clone(&self.sources), options)
    }

    /// The same with these options after its own, or `None` if it refuses them. Each is parsed only once, since advice
    /// tries the same few on every file of a job.
    #[doc(hidden)]
    pub fn with_more_options(&self, more: &[(&str, &str)]) -> Option<Self> {
        let parse = || {
            let mut options = self.options().clone();
            for (name, value) in more {
                options.set(name, value).ok()?;
            }
            self.with_options(&options).ok()
        };
        let key = more.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
        let mut variants = self.variants.lock().unwrap_or_else(PoisonError::into_inner);
        variants.entry(key).or_insert_with(parse).clone()
    }

    /// The same layout, but for what `change` makes of the nodes of each record that a file
    /// can hold. It must not move any.
    #[doc(hidden)]
    pub fn with_nodes(&self, change: impl Fn(&'static Schema) -> Vec<Node>) -> Self {
        let changed = |&schema: &&'static Schema| {
            Schema { nodes: change(schema).intern(), ..*schema }.intern()
        };
        let records = self.catalog.records.iter().map(changed).collect::<Vec<_>>().intern();
        Self { catalog: Catalog { records, ..*self.catalog }.intern(), ..self.clone() }
    }

    /// The options that it was given, with those of its settings file.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Whether the user or the source itself has given this option.
    #[doc(hidden)]
    pub fn has_option(&self, name: &str) -> bool {
        self.in_effect.is_given(name)
    }

    /// Whether `FILLER: BYTES` says that the bytes which no item has are no text.
    #[doc(hidden)]
    pub fn has_binary_filler(&self) -> bool {
        let mut context = Context::new(&self.in_effect, Vec::new(), Vec::new());
        build::has_binary_filler(&mut context)
    }

    #[doc(hidden)]
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    #[doc(hidden)]
    pub fn from_sources(sources: Sources, options: &Options) -> Result<Self, Diagnostics> {
        Self::parse(sources, options, Vec::new())
    }

    /// `files` have been read already.
    fn parse(sources: Sources, given: &Options, files: Vec<PathBuf>) -> Result<Self, Diagnostics> {
        let (text, paths) = (sources.text.clone(), sources.copybooks.clone());
        let mut loader = Loader::new(given, sources);
        loader.paths = files;
        // Each comes with the name that its record has if it has no 01.
        let mut copybooks =
            Vec::from_iter(text.map(|text| (loader.load_bytes(&text), "RECORD".to_owned())));
        for path in &paths {
            copybooks.push((
                loader.load_file(path),
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            ));
        }
        if given.is_for_storage {
            for text in supplied::used_by(copybooks.iter().flat_map(|(tokens, _)| tokens)) {
                copybooks.push((loader.load_bytes(text.as_bytes()), String::new()));
            }
        }
        let Loader { mut problems, files, paths, directives, sources, .. } = loader;
        let options = &Arc::new(given.over(&directives.compiler.options));
        let surroundings = grammar::Surroundings {
            decimal_point: options.decimal_point(),
            corrections: options.corrections(),
            constants: &directives.constants,
            wanted: match options.values("record").next_back() {
                Some(name) => grammar::Wanted::Named(name),
                None if options.is_for_storage => grammar::Wanted::All,
                None => grammar::Wanted::Files,
            },
            length_of: &|record, position| build::length_of(record, position, options),
        };
        let parse = |(tokens, name): (Vec<Token>, String)| {
            let is_missing = |token: &&Token| token.kind == TokenKind::MissingMember;
            let missing: HashSet<Span> =
                tokens.iter().filter(is_missing).map(|token| token.span).collect();
            let (entries, needed) = grammar::parse(tokens, &surroundings, &mut problems);
            let needed: HashSet<Span> = needed.into_iter().collect();
            problems.retain(|problem| {
                problem.span.is_none_or(|span| !missing.contains(&span) || needed.contains(&span))
            });
            (entries, name)
        };
        let copybooks: Vec<(_, String)> = copybooks.into_iter().map(parse).collect();
        let mut context = Context::new(options, problems, files);
        context.warnings = directives.compiler.warnings;
        for unfollowed in directives.compiler.unfollowed {
            unfollowed.report(options, &mut context.problems, &mut context.warnings);
        }
        let drafts: Vec<_> = copybooks
            .into_iter()
            .flat_map(|(entries, name)| build::drafts(entries, &name, &mut context))
            .collect();
        let records = drafts.iter().map(build::Draft::outline).collect();
        match build::finish(drafts, &mut context) {
            Some((records, catalog, rules)) => {
                let mut warnings = given.repeat_warnings().to_vec();
                warnings.extend(render_all(context.warnings, &context.files, "warnings"));
                Ok(Self {
                    records: records.into(),
                    catalog,
                    files: paths,
                    dialect: options.rules().name,
                    warnings,
                    rules,
                    sources: Arc::new(sources),
                    options: Arc::new(given.clone()),
                    in_effect: Arc::clone(options),
                    variants: Arc::default(),
                })
            }
            None => Err(Diagnostics::new(
                printed::explain(&context.problems, &context.files)
                    .map_or(context.problems, |only| vec![only]),
                &context.files,
                Outline { records, files: paths },
            )),
        }
    }

    /// The length in bytes of the longest record, with every table full.
    pub fn record_len(&self) -> usize {
        self.catalog.longest()
    }

    /// The names of the 01s and 77s, in source order.
    pub fn record_names(&self) -> impl Iterator<Item = &str> {
        self.records.iter().map(|record| record.schema.root().name)
    }

    /// What is doubtful in the copybook, though it does not stop reading: a VALUE that cannot be
    /// worked out, or a directive that is not known.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    #[doc(hidden)]
    pub fn records(&self) -> &[RecordLayout] {
        &self.records
    }

    /// The records that a file can hold: all but 77s, unless there are only those.
    #[doc(hidden)]
    pub fn catalog(&self) -> &'static Catalog {
        self.catalog
    }

    #[doc(hidden)]
    pub fn rules(&self) -> &[RuleDetail] {
        &self.rules
    }

    /// Refuses rules that generated code could not follow: there, an alternative is asked of a
    /// record's bytes alone.
    #[doc(hidden)]
    pub fn without_file(self) -> Result<Self, Diagnostics> {
        let mut cases =
            self.catalog.records.iter().flat_map(|schema| schema.nodes).flat_map(|node| node.cases);
        let Some(case) = cases.find(|case| case.predicate.asks() != 0) else { return Ok(self) };
        let message = format!(
            "in {}: FIRST, LAST and LENGTH cannot choose a REDEFINES alternative here, since a record's bytes \
             have no file to ask",
            self.rules[case.rule as usize].spelling
        );
        let problem = Problem::new(
            None,
            message,
            "make the alternatives 01s, which `AnyRecord`'s reader tells apart; or choose by a field",
        );
        let outline = |record: &RecordLayout| build::outline(record.schema.nodes);
        Err(Diagnostics::new(
            vec![problem],
            &[],
            Outline { records: self.records.iter().map(outline).collect(), files: self.files },
        ))
    }

    /// A condition on whole records, compiled for each type in the catalog.
    #[doc(hidden)]
    pub fn filter(&self, condition: &str) -> Result<Vec<Filter>, String> {
        let mut context = Context::new(&self.in_effect, Vec::new(), Vec::new());
        build::filter::compile(condition, self.catalog, &mut context)
            .map_err(|problem| problem.render(&context.files))
    }

    /// What `expect` gives.
    #[doc(hidden)]
    pub fn expectation(&self, text: &str) -> Result<ExpectedTotals, String> {
        let mut context = Context::new(&self.in_effect, Vec::new(), Vec::new());
        expectation::compile(text, self.catalog, &mut context)
            .map_err(|problem| problem.render(&context.files))
    }

    /// What `sum` gives.
    #[doc(hidden)]
    pub fn sums(&self, texts: &[&str]) -> Result<Vec<Summand>, String> {
        let mut context = Context::new(&self.in_effect, Vec::new(), Vec::new());
        expectation::compile_sums(texts, self.catalog, &mut context)
            .map_err(|problem| problem.render(&context.files))
    }

    /// A settings file that gives this layout if it stands in `folder`. `None` if no file was named.
    #[doc(hidden)]
    pub fn settings_text(&self, folder: &Path) -> Option<String> {
        let copybooks = &self.sources.copybooks;
        (!copybooks.is_empty()).then(|| settings::write(copybooks, &self.options, folder))
    }

    #[doc(hidden)]
    pub fn dialect(&self) -> &'static str {
        self.dialect
    }

    /// The settings file, the copybooks and their members.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}
