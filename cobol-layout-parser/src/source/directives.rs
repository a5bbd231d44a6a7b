//! Conditional compilation: `>>DEFINE`, `>>IF`, `$IF` and `$SET CONSTANT`.

use super::compiler_options::CompilerOptions;
use crate::Options;
use crate::diagnostic::{Problem, Span};
use crate::dialect::Sizes;
use crate::grammar::condition::{ConditionParser, Expression, Term};
use crate::grammar::{Value, evaluate};
use crate::tokens::lexer::{Token, TokenKind, option_tokens};
use cobol_layout_runtime::internal::accepts;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// An `>>IF` that has not ended.
struct Branch {
    span: Span,
    is_active: bool,
    /// One of its parts has been chosen, or it is inside a part that was not.
    is_settled: bool,
}

pub(crate) struct Directives<'a> {
    given: &'a Options,
    /// What conditions can name. The `define` option is never overridden.
    variables: HashMap<Rc<str>, Token>,
    /// Names that are DEFINED, though their values are not known.
    valueless: HashSet<Rc<str>>,
    /// The variables that entries can name too.
    pub constants: HashMap<Rc<str>, Token>,
    pub compiler: CompilerOptions,
    open: Vec<Branch>,
}

/// `NAME=VALUE`, where a value that is no number needs no quotes.
fn definition(text: &str) -> (Rc<str>, Token) {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let token = match &*option_tokens(value, 0) {
        [only]
            if only.kind != TokenKind::Word
                || only.text.parse::<f64>().is_ok_and(f64::is_finite) =>
        {
            only.clone()
        }
        _ => Token {
            kind: TokenKind::Text,
            text: value.into(),
            span: Span::default(),
            is_glued: false,
        },
    };
    (name.trim().to_uppercase().into(), Token { is_glued: false, ..token })
}

/// What the dialect's compiler defines by itself. Most of the values hang on its release and options.
fn predefined(given: &Options) -> &'static [&'static str] {
    match given.rules().name {
        _ if !given.corrections().knows_predefined_names => &[],
        "ibm" => &[
            "IGY-ARCH",
            "IGY-CICS",
            "IGY-COMPILER-VRM",
            "IGY-DLL",
            "IGY-DYNAM",
            "IGY-LP",
            "IGY-OPTIMIZE",
            "IGY-SQL",
            "IGY-SQLIMS",
            "IGY-THREAD",
        ],
        "micro-focus" => &["__UNIX"],
        _ => &[],
    }
}

impl<'a> Directives<'a> {
    pub fn new(given: &'a Options) -> Self {
        let constants: HashMap<_, _> = given.values("define").rev().map(definition).collect();
        Self {
            given,
            variables: constants.clone(),
            valueless: predefined(given).iter().map(|&name| name.into()).collect(),
            constants,
            compiler: CompilerOptions::default(),
            open: Vec::new(),
        }
    }

    pub fn is_active(&self) -> bool {
        self.open.last().is_none_or(|branch| branch.is_active)
    }

    pub fn unclosed(&mut self) -> Option<Problem> {
        let span = self.open.drain(..).next()?.span;
        Some(Problem::new(span, "this IF has no end", "end it with >>END-IF, or $END"))
    }

    /// Appends a token of the source. Level 78s become known to conditions, and `CONSTANT FROM NAME` gets its value.
    pub fn push(&mut self, token: &Token, source: &mut Vec<Token>) {
        match &mut source[..] {
            [.., constant, from]
                if constant.is("CONSTANT")
                    && from.is("FROM")
                    && self.variables.contains_key(&token.text) =>
            {
                from.text = "AS".into();
                return source
                    .push(Token { span: token.span, ..self.variables[&token.text].clone() });
            }
            before if token.kind == TokenKind::Period => {
                let start = before
                    .iter()
                    .rposition(|earlier| earlier.kind == TokenKind::Period)
                    .map_or(0, |last| last + 1);
                self.note_level_78(&before[start..]);
            }
            _ => {}
        }
        source.push(self.compiler.translate(token));
    }

    fn note_level_78(&mut self, sentence: &[Token]) {
        let [level, name, _, value @ ..] = sentence else { return };
        let is_current = self.given.corrections().knows_predefined_names;
        if !level.is("78") || (is_current && self.follows_gnucobol()) {
            return;
        }
        let known = |term: &Token| {
            term.word().and_then(|word| self.variables.get(word)).unwrap_or(term).clone()
        };
        let terms: Vec<Token> = value.iter().filter(|term| !term.is("IS")).map(known).collect();
        let value = match &terms[..] {
            [only] => Some(only.clone()),
            _ if !is_current => return,
            terms => evaluate(terms)
                .map(|value| Token { text: value.to_string().into(), ..name.clone() }),
        };
        match value {
            Some(value) => _ = self.variables.entry(Rc::clone(&name.text)).or_insert(value),
            None => _ = self.valueless.insert(Rc::clone(&name.text)),
        }
    }

    fn follows_gnucobol(&self) -> bool {
        self.given.choice("dialect") == Some("gnucobol")
    }

    pub fn follow(&mut self, directive: &Token) -> Result<(), Problem> {
        let whole = directive.text.trim_start_matches(['>', '$', ' ']);
        // Only a PROCESS statement has more lines.
        let text = whole.lines().next().unwrap_or_default();
        let mut tokens = option_tokens(text, directive.span.file);
        tokens.retain(|token| token.kind != TokenKind::Period);
        let indent = directive.span.column + directive.span.len - text.chars().count() as u32;
        for token in &mut tokens {
            token.span = Span {
                line: directive.span.line,
                column: indent + token.span.column,
                ..token.span
            };
        }
        let Some((keyword, rest)) = tokens.split_first() else { return Ok(()) };
        let stray = || {
            Problem::new(
                directive.span,
                format!("this {} has no IF before it", keyword.text),
                "remove it, or add the IF",
            )
        };
        match &*keyword.text {
            "IF" => {
                self.open.push(Branch {
                    span: directive.span,
                    is_active: false,
                    is_settled: !self.is_active(),
                });
                self.try_branch(Some(rest), directive)
            }
            "ELIF" | "ELSE-IF" | "ELSE" | "END-IF" | "END" if self.open.is_empty() => Err(stray()),
            "ELIF" | "ELSE-IF" => self.try_branch(Some(rest), directive),
            "ELSE" => self.try_branch(
                rest.split_first()
                    .filter(|(word, _)| word.is("IF"))
                    .map(|(_, condition)| condition),
                directive,
            ),
            "END-IF" | "END" => {
                self.open.pop();
                Ok(())
            }
            _ if !self.is_active() => Ok(()),
            "DEFINE" => self.define(rest, directive),
            _ => {
                for constant in rest.windows(3).filter(|words| words[0].is("CONSTANT")) {
                    self.set_variable(&constant[1], Some(&constant[2]), true);
                }
                let after_value =
                    rest.windows(5).filter(|words| words[0].is("CONSTANT") && words[2].is("("));
                for constant in after_value {
                    self.set_variable(&constant[1], Some(&constant[3]), true);
                }
                // Files that were written when these were passed over must still be read so.
                let corrections = self.given.corrections();
                let options = if corrections.follows_more_directives {
                    whole
                } else if corrections.follows_directives {
                    text
                } else {
                    ""
                };
                self.compiler.apply(
                    options.get(keyword.text.len()..).unwrap_or_default(),
                    directive,
                    self.given,
                );
                Ok(())
            }
        }
    }

    fn try_branch(
        &mut self,
        condition: Option<&[Token]>,
        directive: &Token,
    ) -> Result<(), Problem> {
        let is_open = self.open.last().is_some_and(|branch| !branch.is_settled);
        let is_active =
            is_open && condition.map_or(Ok(true), |condition| self.decide(condition, directive))?;
        if let Some(branch) = self.open.last_mut() {
            (branch.is_active, branch.is_settled) = (is_active, branch.is_settled || is_active);
        }
        Ok(())
    }

    fn define(&mut self, words: &[Token], directive: &Token) -> Result<(), Problem> {
        let is_constant = words.first().is_some_and(|word| word.is("CONSTANT"));
        let words: Vec<&Token> = words
            .iter()
            .filter(|word| !["CONSTANT", "AS", "OVERRIDE"].iter().any(|noise| word.is(noise)))
            .collect();
        match words[..] {
            [name, value] if value.is("PARAMETER") => {
                let mut parameters = self.compiler.parameters.iter().map(|text| definition(text));
                if let Some((_, value)) = parameters.rfind(|(given, _)| *given == name.text) {
                    self.set_variable(name, Some(&value), is_constant);
                }
            }
            [name, value] if value.is("OFF") => self.set_variable(name, None, is_constant),
            [name, value] => self.set_variable(
                name,
                Some(
                    &value
                        .word()
                        .and_then(|word| self.variables.get(word))
                        .unwrap_or(value)
                        .clone(),
                ),
                is_constant,
            ),
            _ => {
                return Err(Problem::new(
                    directive.span,
                    "this DEFINE cannot be worked out",
                    "it takes a name and one literal, as in `>>DEFINE WIDE AS 1`",
                ));
            }
        }
        Ok(())
    }

    fn set_variable(&mut self, name: &Token, value: Option<&Token>, is_constant: bool) {
        if self.given.values("define").any(|given| definition(given).0 == name.text) {
            return;
        }
        let Some(value) = value else { return drop(self.variables.remove(&name.text)) };
        self.variables.insert(Rc::clone(&name.text), value.clone());
        self.constants.extend(is_constant.then(|| (Rc::clone(&name.text), value.clone())));
    }

    /// Names become their values, and `NAME IS DEFINED` `(1 = 1)` or `(0 = 1)`, so that a condition of literals is
    /// left.
    fn decide(&mut self, words: &[Token], directive: &Token) -> Result<bool, Problem> {
        let words: Vec<Token> = words.iter().filter(|word| !word.is("IS")).cloned().collect();
        let (mut literals, mut rest) = (Vec::new(), &words[..]);
        while let [name, after @ ..] = rest {
            let is_negated = after.first().is_some_and(|word| word.is("NOT"));
            let truth = match after.get(usize::from(is_negated)).and_then(Token::word) {
                Some("DEFINED") => Some(
                    self.variables.contains_key(&name.text) || self.valueless.contains(&name.text),
                ),
                Some("SET") => Some(self.is_set(name, directive)),
                _ => None,
            };
            let flag = |truth: bool| {
                ["(", if truth == is_negated { "0" } else { "1" }, "=", "1", ")"]
                    .map(|word| Token { text: word.into(), ..name.clone() })
            };
            let value = name
                .word()
                .and_then(|word| self.value_of(word))
                .map(|value| Token { span: name.span, ..value });
            rest = &after[if truth.is_some() { 1 + usize::from(is_negated) } else { 0 }..];
            match truth {
                Some(truth) => literals.extend(flag(truth)),
                None => literals.push(value.unwrap_or_else(|| name.clone())),
            }
        }
        let on_its_line = |problem: Problem| Problem {
            span: problem.span.map(|span| Span { line: directive.span.line, ..span }),
            ..problem
        };
        let condition = ConditionParser::new(&literals, directive.span.file, '.')
            .and_then(|mut parser| parser.whole())
            .map_err(on_its_line)?;
        self.holds(&condition)
    }

    fn value_of(&self, name: &str) -> Option<Token> {
        let is_addressing_mode = name == "IGY-LP" && self.valueless.contains(name);
        let bits = || 8 * self.given.over(&self.compiler.options).rules().pointer_size;
        self.variables
            .get(name)
            .cloned()
            .or_else(|| is_addressing_mode.then(|| definition(&format!("{name}={}", bits())).1))
    }

    /// Whether a compiler option is on. Those that have an option of ours can also have been given outside the source.
    fn is_set(&mut self, name: &Token, directive: &Token) -> bool {
        let rules = self.given.over(&self.compiler.options).rules();
        let plain = name.text.replace('-', "");
        let turned_off = plain.strip_prefix("NO");
        let is_on = match turned_off.unwrap_or(&plain) {
            "P64" => rules.pointer_size == 8,
            "IBMCOMP" => rules.sizes == Sizes::TwoFourEight,
            "ODOSLIDE" => rules.odo_slide,
            other => self.compiler.named.get(other).copied().unwrap_or_else(|| {
                let message =
                    format!("{} is taken to be off, since the source does not set it", name.text);
                self.compiler.warnings.push(Problem::new(
                    directive.span,
                    message,
                    "if it was on, add a $SET line for it",
                ));
                false
            }),
        };
        is_on == turned_off.is_none()
    }

    fn holds(&self, condition: &Expression) -> Result<bool, Problem> {
        let value = |term: &Term| match term {
            Term::Literal(literal) => Ok(literal.value.clone()),
            Term::Item(name, _) => {
                let hint = format!(
                    "give it with {}",
                    self.given.spell("define", &format!("{name}=VALUE"))
                );
                Err(Problem::new(
                    term.span(),
                    if self.valueless.contains(&*name.name.text) {
                        format!("the value of {name} is not known")
                    } else {
                        format!("{name} is not defined")
                    },
                    hint,
                ))
            }
        };
        let relation = |left: &Term, accepted: u8, right: &Term| {
            let order = match (value(left)?, value(right)?) {
                (Value::Number(first, _), Value::Number(second, _)) => first.compare(second),
                (Value::Text(first), Value::Text(second))
                    if self.follows_gnucobol()
                        && self.given.corrections().knows_predefined_names =>
                {
                    first.cmp(&second)
                }
                (
                    Value::Text(first) | Value::Number(_, first),
                    Value::Text(second) | Value::Number(_, second),
                ) => first.trim_end().cmp(second.trim_end()),
                _ => {
                    return Err(Problem::new(
                        right.span(),
                        "these two cannot be compared here",
                        "compare numbers, or texts in quotes",
                    ));
                }
            };
            Ok(accepts::has(accepted, order))
        };
        match condition {
            Expression::Relation((left, accepted), right) => relation(left, *accepted, right),
            // Parts after one that decides may name what is not defined.
            Expression::All(parts) => {
                parts.iter().try_fold(true, |all, part| Ok(all && self.holds(part)?))
            }
            Expression::Any(parts) => {
                parts.iter().try_fold(false, |any, part| Ok(any || self.holds(part)?))
            }
            Expression::Not(inner) => Ok(!self.holds(inner)?),
            Expression::Numeric(term) => Ok(matches!(value(term)?, Value::Number(..))),
            Expression::Alone(right, Some((left, accepted))) => relation(left, *accepted, right),
            Expression::Alone(term, _) => {
                Ok(!matches!(value(term)?, Value::Number(number, _) if number.magnitude == 0))
            }
        }
    }
}
