//! COBOL names as Rust names, and numbers as Rust types. `docs/types.md` states the rule, and it can never change.

use cobol_layout_runtime::internal::{Format, Node};
use std::collections::{HashMap, HashSet};

const KEYWORDS: [&str; 53] = [
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield", "_",
];

/// `ACCT-CURR-BAL` as `acct_curr_bal`.
pub fn snake(name: &str) -> String {
    let lower = name.to_lowercase();
    let words: Vec<&str> = lower
        .split(|character| character == '_' || !unicode_ident::is_xid_continue(character))
        .filter(|word| !word.is_empty())
        .collect();
    let joined = words.join("_");
    if joined.starts_with(unicode_ident::is_xid_start) { joined } else { format!("n{joined}") }
}

/// `acct_curr_bal` as `AcctCurrBal`.
pub fn camel(snake: &str) -> String {
    let capitalise = |word: &str| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    snake.split('_').map(capitalise).collect()
}

/// Names that must differ from one another.
pub struct Scope {
    reserved: &'static [&'static str],
    taken: HashSet<String>,
    /// No number is added that would give another item's own name.
    stems: HashSet<String>,
    last_numbers: HashMap<String, usize>,
}

impl Scope {
    /// A `reserved` name gets an underscore after it.
    pub fn new<'a>(
        reserved: &'static [&'static str],
        cobol_names: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self {
            reserved,
            taken: HashSet::new(),
            stems: cobol_names.into_iter().map(snake).collect(),
            last_numbers: HashMap::new(),
        }
    }

    /// The names that `family` makes of an item's snake-case name, numbered if any of them is taken.
    pub fn claim<const N: usize>(
        &mut self,
        cobol_name: &str,
        family: impl Fn(&str) -> [String; N],
    ) -> [String; N] {
        let stem = snake(cobol_name);
        let number = self.last_numbers.entry(family(&stem).join(" ")).or_default();
        loop {
            *number += 1;
            let numbered = if *number == 1 { stem.clone() } else { format!("{stem}_{number}") };
            let mut names = family(&numbered);
            for index in 0..N {
                // A script without capitals gives a constant the same name as its getter.
                if KEYWORDS.contains(&&*names[index])
                    || self.reserved.contains(&&*names[index])
                    || names[..index].contains(&names[index])
                {
                    names[index].push('_');
                }
            }
            if (*number == 1 || !self.stems.contains(&numbered))
                && names.iter().all(|name| !self.taken.contains(name))
            {
                self.taken.extend(names.iter().cloned());
                return names;
            }
        }
    }
}

/// The type of a number.
pub enum RustNumber {
    /// With its name.
    Integer(String),
    /// With its scale.
    Decimal(u32),
}

/// What a fixed-point item's getter gives.
pub fn rust_number(node: &Node) -> Option<RustNumber> {
    let digits = match node.format {
        Format::Edited(edited) => edited.readable_digits(),
        format => format.fixed_point()?.digits(),
    };
    if digits.scale != 0 || node.picture_string().contains('V') {
        return Some(RustNumber::Decimal(digits.scale.max(0) as u32));
    }
    let bits = match (node.format, digits.count) {
        (Format::Binary(binary), _) => (8 * binary.size.next_power_of_two()).max(16),
        (_, ..=4) => 16,
        (_, ..=9) => 32,
        (_, ..=18) => 64,
        _ => 128,
    };
    Some(RustNumber::Integer(format!("{}{bits}", if digits.signed { 'i' } else { 'u' })))
}
