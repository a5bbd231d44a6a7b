//! Operands that are chosen at run time, and how COBOL spells them.

use super::Ascii;
use cobol_layout::Error;
use cobol_layout::internal::{IsOperand, Located, Names, Origin, PlainItem, Sending, Source};
use cobol_layout::statements::__statements::{
    Doubtful, Occurrence, Storage, data_name, table_name,
};
use cobol_layout::statements::*;
use fastrand::Rng;
use std::fmt;

pub fn text(rng: &mut Rng, alphabet: &str, len: usize) -> String {
    (0..len).map(|_| rng.choice(alphabet.bytes()).unwrap() as char).collect()
}

fn index_of(name: &str) -> u32 {
    Ascii::RECORDS[0].schema.nodes.iter().position(|node| node.name == name).unwrap() as u32
}

pub fn item<G>(name: &str) -> DataName<G, Occurrence> {
    data_name(0, index_of(name))
}

/// A literal, or else P3, which is from 1 to 3.
type Position = Option<u32>;

#[derive(Clone, Copy)]
pub struct Name {
    index: u32,
    subscript: Option<Position>,
    part: Option<(Position, Option<u32>)>,
}

impl Name {
    pub fn of(index: u32, subscript: Option<u32>) -> Self {
        Self { index, subscript: subscript.map(Some), part: None }
    }

    pub fn choose(rng: &mut Rng, names: &str) -> Self {
        let index = index_of(rng.choice(names.split(' ').collect::<Vec<_>>()).unwrap());
        let is_table = Ascii::RECORDS[0].schema.node(index).occurs.is_some();
        Self { index, subscript: is_table.then(|| rng.bool().then(|| rng.u32(1..=3))), part: None }
    }

    /// One time in three it is a part.
    pub fn choose_text(rng: &mut Rng, names: &str) -> Self {
        let whole = Self::choose(rng, names);
        let (len, start) = (whole.len(), rng.u32(1..=whole.len()));
        match rng.u8(..6) {
            0 => Self {
                part: Some((Some(start), rng.bool().then(|| rng.u32(1..=len + 1 - start)))),
                ..whole
            },
            1 if len > 3 => {
                Self { part: Some((None, rng.bool().then(|| rng.u32(1..=len - 2)))), ..whole }
            }
            _ => whole,
        }
    }

    pub fn len(self) -> u32 {
        Ascii::RECORDS[0].schema.node(self.index).len
    }

    pub fn is_part(self) -> bool {
        self.part.is_some()
    }

    fn with_part<G: Storage>(
        self,
        w: &G,
        whole: impl Names<G> + ReferenceModify,
    ) -> Result<Located, Error> {
        match self.part {
            None => whole.locate(w),
            Some((Some(start), Some(len))) => whole.part(start, len).locate(w),
            Some((Some(start), None)) => whole.part_from(start).locate(w),
            Some((None, Some(len))) => whole.part(item::<G>("P3"), len).locate(w),
            Some((None, None)) => whole.part_from(item::<G>("P3")).locate(w),
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelt =
            |position: Position| position.map_or("P3".to_owned(), |literal| literal.to_string());
        f.write_str(Ascii::RECORDS[0].schema.node(self.index).name)?;
        if let Some(subscript) = self.subscript {
            write!(f, "({})", spelt(subscript))?;
        }
        match self.part {
            Some((start, len)) => write!(
                f,
                "({}:{})",
                spelt(start),
                len.map(|len| len.to_string()).unwrap_or_default()
            ),
            None => Ok(()),
        }
    }
}

impl<G: Storage> Names<G> for Name {
    type Kind = Occurrence;
    type Certainty = Doubtful;

    fn find(self, w: &G) -> Result<Located, Error> {
        let table = table_name::<G, Occurrence, (), 1>(0, self.index);
        match self.subscript {
            None => self.with_part(w, data_name::<G, Occurrence>(0, self.index)),
            Some(Some(literal)) => self.with_part(w, table.at(literal)),
            Some(None) => self.with_part(w, table.at(item::<G>("P3"))),
        }
    }

    fn plain(self, w: &G) -> Option<PlainItem> {
        let table = table_name::<G, Occurrence, (), 1>(0, self.index);
        match self.subscript {
            _ if self.is_part() => None,
            None => data_name::<G, Occurrence>(0, self.index).plain(w),
            Some(Some(literal)) => table.at(literal).plain(w),
            Some(None) => table.at(item::<G>("P3")).plain(w),
        }
    }
}

impl<G: Storage> IsOperand<G> for Name {
    fn source(&self, w: &G) -> Result<Source<'_>, Error> {
        Ok(Origin::Inside(self.locate(w)?).into())
    }
}

#[derive(Clone, Copy)]
pub enum Operand {
    Item(Name),
    Literal(&'static str),
    Spaces,
    Zeros,
    LowValues,
    All(phrases::All<&'static str>, &'static str),
    Function(phrases::TextFunction<Name>, &'static str),
}

impl Operand {
    pub fn literal(rng: &mut Rng, len: usize) -> Self {
        Self::Literal(text(rng, "AB ab,0", len).leak())
    }

    pub fn all(rng: &mut Rng) -> Self {
        let text = rng.choice(["A", " ", ",", "ab", "A 0"]).unwrap();
        Self::All(all(text), text)
    }

    pub fn function(rng: &mut Rng, names: &str) -> Self {
        let name = Name::choose_text(rng, names);
        let (function, cobol) = match rng.u8(..6) {
            5 => (reverse(name), format!("REVERSE({name})")),
            0 => (trim(name), format!("TRIM({name})")),
            1 => (trim_leading(name), format!("TRIM({name} LEADING)")),
            2 => (trim_trailing(name), format!("TRIM({name} TRAILING)")),
            3 => (upper_case(name), format!("UPPER-CASE({name})")),
            _ => (lower_case(name), format!("LOWER-CASE({name})")),
        };
        Self::Function(function, cobol.leak())
    }

    /// Of so many characters.
    pub fn pattern(rng: &mut Rng, len: usize) -> Self {
        match (rng.u8(..6), len) {
            (0, 1) => [Self::Spaces, Self::Zeros][rng.usize(..2)],
            (1, _) => Self::Item(Name::choose(rng, ["S1", "S2"][len - 1])),
            _ => Self::literal(rng, len),
        }
    }

    pub fn delimiter(rng: &mut Rng) -> Self {
        let len = rng.choice([1, 1, 2]).unwrap();
        Self::pattern(rng, len)
    }

    pub fn sender(rng: &mut Rng) -> Self {
        let len = rng.usize(1..5);
        match rng.u8(..12) {
            0 | 1 => Self::literal(rng, len),
            2 => [Self::Spaces, Self::Zeros, Self::LowValues][rng.usize(..3)],
            3 | 4 => Self::function(rng, "S5 S12 SG ST"),
            _ => Self::Item(Name::choose_text(rng, "S1 S2 S5 S12 SG ST SU")),
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Item(name) => name.fmt(f),
            Self::Literal(text) => write!(f, "'{text}'"),
            Self::Spaces => f.write_str("SPACES"),
            Self::Zeros => f.write_str("ZEROS"),
            Self::LowValues => f.write_str("LOW-VALUES"),
            Self::All(_, text) => write!(f, "ALL '{text}'"),
            Self::Function(_, cobol) => write!(f, "FUNCTION {cobol}"),
        }
    }
}

impl<G: Storage> IsOperand<G> for Operand {
    fn source(&self, w: &G) -> Result<Source<'_>, Error> {
        match self {
            Operand::Item(name) => name.source(w),
            Operand::Literal(text) => Ok(Origin::Outside(Sending::Literal(text)).into()),
            Operand::Spaces => SPACES.source(w),
            Operand::Zeros => ZEROS.source(w),
            Operand::LowValues => LOW_VALUES.source(w),
            Operand::All(all, _) => all.source(w),
            Operand::Function(function, _) => function.source(w),
        }
    }
}
