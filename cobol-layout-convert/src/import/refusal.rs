//! Why a row cannot become a record.

use super::keys::plain;
use crate::job::changes::{Purpose, advice_on_misfit};
use cobol_layout_parser::internal::{Spelling, nearest, printable};
use cobol_layout_records::internal::Scalar;
use cobol_layout_runtime::internal::{Fault, Node, Schema};

/// Why a row was refused.
#[derive(Default)]
pub(super) struct Refusal {
    pub message: String,
    pub field: Option<String>,
    /// How many of the row's bytes were unread, and how many of its line ends had been passed.
    pub left: usize,
    pub lines: u64,
    /// Of a record that is joined from several rows, the one at fault.
    pub row: Option<u64>,
    /// An unknown key, and the group that lacks it. A hint is too slow to make for each type that is tried.
    pub unknown_key: Option<(String, &'static Schema, u32)>,
}

impl Refusal {
    #[cold]
    pub fn new(message: impl ToString) -> Box<Self> {
        Box::new(Self { message: message.to_string(), ..Self::default() })
    }

    pub fn at_row(self, row: u64) -> crate::Error {
        crate::Error::Row { row, message: self.message, field: self.field }
    }

    /// The same, once it is certain to be reported.
    #[cold]
    pub fn with_hint(mut self: Box<Self>, spelling: Spelling) -> Box<Self> {
        if let Some((key, schema, group)) = self.unknown_key.take() {
            let known = || nearest(&key, schema.reachable(group).map(|item| schema.node(item).key));
            self.message += &hint_on_filler(&key, &[schema], spelling)
                .or_else(|| Some(format!("; did you mean {}?", known()?)))
                .unwrap_or_else(|| {
                    format!("; if it is no field, name it in {}", spelling.name("ignore"))
                });
        }
        self
    }

    #[cold]
    pub fn about(node: &Node, message: &str) -> Box<Self> {
        let (message, field) = (format!("{}: {message}", node.name), Some(node.name.to_owned()));
        Box::new(Self { message, field, ..Self::default() })
    }

    #[cold]
    pub fn of(error: cobol_layout_runtime::Error) -> Box<Self> {
        let field = error.field().map(str::to_owned);
        Box::new(Self { message: error.without_position().to_string(), field, ..Self::default() })
    }

    /// Of a value that could not be stored.
    #[cold]
    pub fn of_value(
        node: &'static Node,
        value: Scalar<'_>,
        fault: Fault,
        purpose: Purpose,
        spelling: Spelling,
    ) -> Box<Self> {
        let mut refusal = match (fault, value) {
            (Fault::NotADecimal, Scalar::Text(text)) => {
                Self::about(node, &format!("expected a number, and found `{}`", shown(text)))
            }
            (Fault::WrongKindOfValue, _) if node.format.is_number() => {
                Self::about(node, "expected a number")
            }
            (Fault::WrongKindOfValue, _) => Self::about(node, "expected a string"),
            _ => Self::of(value.refusal(node, fault)),
        };
        if let Some(advice) = advice_on_misfit(fault, &node.format, purpose, spelling) {
            refusal.message += &format!("; {advice}");
        }
        refusal
    }
}

/// For an unknown name such as `FILLER-2`, if FILLER is not being kept. To ignore it would lose what it holds.
pub(super) fn hint_on_filler(
    name: &str,
    records: &[&Schema],
    spelling: Spelling,
) -> Option<String> {
    let is_dropped =
        |node: &Node| node.has(Node::FILLER) && !node.has(Node::GROUP) && node.key.is_empty();
    let is_likely = plain(name).split('-').any(|word| word == "FILLER")
        && records.iter().flat_map(|schema| schema.nodes).any(is_dropped);
    let setting = spelling.with_value("filler", "keep");
    is_likely.then(|| format!("; if it was written with {setting}, give that here too"))
}

pub(super) type RowResult<T = ()> = Result<T, Box<Refusal>>;

/// The start of a user's text, safe to print.
pub(super) fn shown(text: &str) -> String {
    printable(text).chars().take(80).collect()
}
