//! Reading a copybook, and carrying out its COPY and REPLACE statements.

use super::directives::Directives;
use super::lines::{Left, Margins, Right, is_include_like_debug_line};
use super::members::Members;
use super::replace::{self, Replacement};
use super::{Sources, decode, form, statement, supplied};
use crate::diagnostic::{Problem, SourceFile, Span, did_you_mean};
use crate::tokens::lexer::{self, Token, TokenKind};
use crate::tokens::program;
use crate::{Options, limits};
use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// What a COPY costs against the size limit, however small its member is.
const COPY_COST: usize = 256;

pub(crate) struct Loader<'a> {
    options: &'a Options,
    pub problems: Vec<Problem>,
    pub files: Vec<SourceFile>,
    pub paths: Vec<PathBuf>,
    pub directives: Directives<'a>,
    pub sources: Sources,
    members: Members,
    /// Each file's tokens and length.
    cache: HashMap<PathBuf, (Rc<Vec<Token>>, usize)>,
    /// The files being copied, outermost first.
    chain: Vec<PathBuf>,
    bytes: usize,
    tokens: usize,
    items: usize,
    steps: usize,
}

/// A problem after which nothing more is read.
struct Fatal(Problem);

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl<'a> Loader<'a> {
    /// What the sources have already is not looked for on disk.
    pub fn new(options: &'a Options, sources: Sources) -> Self {
        let (problems, files, paths, members, cache, chain) = Default::default();
        Self {
            options,
            problems,
            files,
            paths,
            sources,
            members,
            cache,
            chain,
            directives: Directives::new(options),
            bytes: 0,
            tokens: 0,
            items: 0,
            steps: 0,
        }
    }

    pub fn load_file(&mut self, path: &Path) -> Vec<Token> {
        let tokens = self.include(&self.options.base.join(path), None);
        self.finish(tokens)
    }

    pub fn load_bytes(&mut self, bytes: &[u8]) -> Vec<Token> {
        let tokens = self.charge(bytes.len(), 0, None).and_then(|()| {
            let tokens = self.tokenize("<text>".to_owned(), bytes);
            self.charge_items(&tokens)?;
            self.charge(0, tokens.len(), None)?;
            self.expand(&tokens)
        });
        self.finish(tokens)
    }

    fn finish(&mut self, tokens: Result<Vec<Token>, Fatal>) -> Vec<Token> {
        let replaced = tokens.and_then(|tokens| {
            self.directives.unclosed().map_or(Ok(()), |problem| Err(Fatal(problem)))?;
            if tokens.iter().any(|token| token.kind == TokenKind::Program) {
                self.directives
                    .compiler
                    .read_special_names(&tokens[..program::data_start(&tokens).unwrap_or(0)]);
            }
            let given = self.given_replacements().map_err(Fatal)?;
            let tokens = self.replace(&given, tokens, None)?;
            self.replace_statements(&tokens)
        });
        replaced.map(lexer::glue).unwrap_or_else(|Fatal(problem)| {
            self.problems.push(problem.hiding_entries());
            Vec::new()
        })
    }

    fn charge(&mut self, bytes: usize, tokens: usize, span: Option<Span>) -> Result<(), Fatal> {
        (self.bytes, self.tokens) =
            (self.bytes.saturating_add(bytes), self.tokens.saturating_add(tokens));
        if self.bytes <= limits::SOURCE_BYTES
            && self.tokens <= limits::TOKENS
            && self.steps <= limits::REPLACING_STEPS
        {
            return Ok(());
        }
        let (megabytes, words) = (limits::SOURCE_BYTES >> 20, limits::TOKENS);
        let hint = format!(
            "the limit is {megabytes} MiB and {words} words after COPY and REPLACING; is this file a copybook?"
        );
        Err(Fatal(Problem::new(span, "the copybook is too large", hint)))
    }

    /// The grammar has the exact count. This one spares it the work, where there are far too many.
    fn charge_items(&mut self, tokens: &[Token]) -> Result<(), Fatal> {
        self.items += lexer::count_items(tokens);
        match tokens.last() {
            Some(last) if self.items > limits::ITEMS => {
                Err(Fatal(crate::diagnostic::too_many_items(last.span)))
            }
            _ => Ok(()),
        }
    }

    fn tokenize(&mut self, name: String, bytes: &[u8]) -> Vec<Token> {
        let mut lines = decode::lines(bytes, self.options.rules().encoding);
        if !self.options.corrections().follows_every_include {
            for line in lines.iter_mut().filter(|line| is_include_like_debug_line(line)) {
                line.clear();
            }
        }
        let lines: Rc<[String]> = lines.into();
        self.files.push(SourceFile { name, lines: Rc::clone(&lines) });
        form::tokens(&lines, self.files.len() as u32 - 1, self.options, &mut self.problems)
    }

    fn shown(&self, path: &Path) -> String {
        let relative = path.strip_prefix(&self.options.base).unwrap_or(path);
        if relative.as_os_str().is_empty() {
            ".".to_owned()
        } else {
            relative.display().to_string()
        }
    }

    fn include(&mut self, path: &Path, statement: Option<Span>) -> Result<Vec<Token>, Fatal> {
        if !self.cache.contains_key(path) {
            let bytes = self.sources.files.remove(path).map_or_else(|| read(path), Ok).map_err(
                |error| {
                    let hint = self.options.hint_on_paths();
                    Fatal(Problem::new(
                        statement,
                        format!("cannot read {}: {error}", self.shown(path)),
                        hint,
                    ))
                },
            )?;
            self.paths.push(path.to_owned());
            self.charge(bytes.len(), 0, statement)?;
            self.bytes -= bytes.len();
            let tokens = self.tokenize(self.shown(path), &bytes);
            self.cache.insert(path.to_owned(), (tokens.into(), bytes.len()));
            self.sources.files.insert(path.to_owned(), bytes);
        }
        let (tokens, len) = self.cache[path].clone();
        self.charge_items(&tokens)?;
        self.charge(len + COPY_COST, tokens.len(), statement)?;
        self.chain.push(path.to_owned());
        let expanded = self.expand(&tokens);
        self.chain.pop();
        expanded
    }

    fn expand(&mut self, mut tokens: &[Token]) -> Result<Vec<Token>, Fatal> {
        let mut expanded = Vec::with_capacity(tokens.len());
        while let [next, rest @ ..] = tokens {
            if next.kind == TokenKind::Directive || !self.directives.is_active() {
                if next.kind == TokenKind::Directive {
                    self.directives.follow(next).map_err(Fatal)?;
                }
                tokens = rest;
                continue;
            }
            match statement::copy(expanded.last(), &mut tokens).transpose().map_err(Fatal)? {
                Some(copy) => {
                    let member = self.copy_member(copy.member, copy.library)?;
                    expanded.extend(self.replace(
                        &copy.replacements,
                        member,
                        Some(copy.member.span),
                    )?);
                }
                None => {
                    self.directives.push(next, &mut expanded);
                    tokens = rest;
                }
            }
        }
        Ok(expanded)
    }

    fn copy_member(&mut self, name: &Token, library: Option<&Token>) -> Result<Vec<Token>, Fatal> {
        self.charge(COPY_COST, 0, Some(name.span))?;
        let beside = self.chain.iter().rev().filter_map(|path| path.parent()).map(Path::to_owned);
        let beside = beside.chain(self.chain.is_empty().then(|| self.options.base.clone()));
        let mut folders: Vec<PathBuf> = beside
            .chain(self.options.values("copy_path").map(|folder| self.options.base.join(folder)))
            .collect();
        folders.dedup();
        let names: Vec<String> = library
            .map(|library| format!("{}/{}", library.text, name.text))
            .into_iter()
            .chain([name.text.to_string()])
            .collect();
        let itself = self.chain.last().map(PathBuf::as_path);
        let search = || {
            names.iter().find_map(|name| {
                folders.iter().find_map(|folder| self.members.find(folder, name, itself))
            })
        };
        let found = self
            .sources
            .searches
            .entry(format!("{names:?} {folders:?} {itself:?}"))
            .or_insert_with(search);
        let Some(path) = found.clone() else {
            if let Some(text) = supplied::member(&name.text).filter(|_| self.options.is_for_storage)
            {
                return Ok(self.tokenize(format!("<{}>", name.text), text.as_bytes()));
            }
            self.report_missing(name, &folders);
            return Ok(vec![Token { kind: TokenKind::MissingMember, ..name.clone() }]);
        };
        let is_cycle = self.chain.contains(&path);
        if is_cycle || self.chain.len() > limits::COPY_DEPTH {
            let chain: Vec<String> =
                self.chain.iter().chain([&path]).map(|path| self.shown(path)).collect();
            let message = if is_cycle {
                format!("`{}` copies itself", name.text)
            } else {
                format!("COPY is nested more than {} deep", limits::COPY_DEPTH)
            };
            return Err(Fatal(Problem::new(
                name.span,
                message,
                format!("the chain is {}", chain.join(" > ")),
            )));
        }
        self.include(&path, Some(name.span))
    }

    fn report_missing(&mut self, name: &Token, folders: &[PathBuf]) {
        // A program need not have them all, so none can be left out; but past so many, hints only cost time.
        if self.problems.len() > limits::ERRORS {
            return self.problems.push(
                Problem::new(name.span, format!("cannot find the COPY member `{}`", name.text), "")
                    .hiding_entries(),
            );
        }
        let known: Vec<String> =
            folders.iter().flat_map(|folder| self.members.names(folder)).collect();
        let searched: Vec<String> =
            folders.iter().map(|folder| format!("`{}`", self.shown(folder))).collect();
        let advice = format!(
            "it is not in {}; add its folder with {}",
            searched.join(" or "),
            self.options.spell("copy_path", "DIR")
        );
        let hint = did_you_mean(&name.text, known.iter().map(String::as_str), &advice);
        self.problems.push(
            Problem::new(name.span, format!("cannot find the COPY member `{}`", name.text), hint)
                .hiding_entries(),
        );
    }

    fn replace(
        &mut self,
        replacements: &[Replacement],
        tokens: Vec<Token>,
        span: Option<Span>,
    ) -> Result<Vec<Token>, Fatal> {
        if replacements.is_empty() {
            return Ok(tokens);
        }
        self.steps += tokens.len() * replacements.iter().map(Replacement::cost).sum::<usize>();
        self.charge(0, 0, span)?;
        let size = |tokens: &[Token]| tokens.iter().map(|token| token.text.len()).sum::<usize>();
        let Some(replaced) = replace::apply(replacements, &tokens) else {
            return self.charge(usize::MAX, 0, span).map(|()| Vec::new());
        };
        self.charge(
            size(&replaced).saturating_sub(size(&tokens)),
            replaced.len().saturating_sub(tokens.len()),
            span,
        )?;
        Ok(replaced)
    }

    /// Each REPLACE statement holds until the next.
    fn replace_statements(&mut self, mut tokens: &[Token]) -> Result<Vec<Token>, Fatal> {
        let (mut result, mut pending, mut current) = (Vec::new(), Vec::new(), Vec::new());
        while !tokens.is_empty() {
            match statement::replace(&mut tokens).transpose().map_err(Fatal)? {
                Some(next) => result.extend(self.replace(
                    &std::mem::replace(&mut current, next),
                    std::mem::take(&mut pending),
                    None,
                )?),
                None => pending.extend(tokens.split_off_first().cloned()),
            }
        }
        result.extend(self.replace(&current, pending, None)?);
        Ok(result)
    }

    /// The `replace` option.
    fn given_replacements(&mut self) -> Result<Vec<Replacement>, Problem> {
        let mut all = Vec::new();
        for given in self.options.values("replace") {
            let operands = match given.split_once('=') {
                Some((old, new)) if !given.to_uppercase().contains(" BY ") => {
                    format!("== {old} == BY == {new} ==")
                }
                _ => given.to_owned(),
            };
            let (lines, file): (Rc<[String]>, _) = ([operands].into(), self.files.len() as u32);
            self.files.push(SourceFile { name: "<replace>".to_owned(), lines: Rc::clone(&lines) });
            let tokens = Margins(Left::Nothing, Right::Nothing).tokens(&lines, file);
            all.extend(replace::parse(&mut tokens.as_slice(), Span { file, ..Span::default() })?);
        }
        Ok(all)
    }
}
