//! What a statement knows of an item, and what the left side of a MOVE gives.

use cobol_layout_runtime::Text;
use cobol_layout_runtime::internal::{
    Charset, Edited, Format, Node, Number, Schema, SignPosition, TextFormat, Zoned,
};

/// A sender's or a receiver's description.
#[derive(Clone, Copy)]
pub struct Item {
    pub schema: &'static Schema,
    pub index: u32,
    /// A whole table counts as a group.
    pub is_group: bool,
    /// It is one occurrence of its table.
    pub is_element: bool,
    /// Reference modification has made plain text of it.
    pub is_part: bool,
}

#[derive(Clone, Copy)]
pub enum Sending<'a> {
    Item(Item, &'a [u8]),
    Null(&'static Node),
    Text(Text<'a>),
    Literal(&'a str),
    /// Characters that are in their statement's code page already.
    Hexadecimal(&'a [u8]),
    Number(Number),
    /// An integer literal, with the count of its digits, leading zeros included.
    Numeral(Number, u8),
    Float(f64),
    /// A figurative constant, in the receiver's own characters.
    Repeated(&'a [u8]),
}

impl Item {
    #[inline(always)]
    pub fn new(schema: &'static Schema, index: u32) -> Self {
        let node = schema.node(index);
        Self {
            schema,
            index,
            is_group: moves_as_group(node) || node.occurs.is_some(),
            is_element: false,
            is_part: false,
        }
    }

    /// One occurrence of a table.
    #[inline]
    pub fn element(self) -> Self {
        Self { is_group: moves_as_group(self.node()), is_element: true, ..self }
    }

    #[inline(always)]
    pub fn node(self) -> &'static Node {
        self.schema.node(self.index)
    }

    /// The format that it is declared with, unless it is a part.
    pub(super) fn own_format(self) -> Format {
        if self.is_part {
            Format::Text(TextFormat::plain(self.charset()))
        } else {
            self.node().format
        }
    }

    /// A date moves as the number or text that holds it.
    pub fn format(self) -> Format {
        match self.own_format() {
            Format::Date(date) => *date.carrier,
            format => format,
        }
    }

    /// What its bytes stand for, where they are taken as characters.
    #[inline]
    pub fn charset(self) -> Charset {
        let mut format = &self.node().format;
        if let Format::Date(date) = format {
            format = date.carrier;
        }
        match format {
            Format::Text(text) => text.charset,
            Format::Varchar(varchar) => varchar.charset,
            Format::Zoned(Zoned { glyphs, .. }) | Format::Edited(Edited { glyphs, .. }) => {
                glyphs.charset(self.schema.encoding)
            }
            _ => self.schema.encoding.charset(),
        }
    }

    /// Whether a MOVE from `sender` only copies its bytes, from the left.
    pub(super) fn copies_bytes_of(self, sender: Self) -> bool {
        let is_plain =
            |item: Self| matches!(item.own_format(), Format::Text(text) if text.is_plain());
        is_plain(self) && is_plain(sender) && self.charset() == sender.charset()
    }

    /// Whether its MOVEs copy bytes, and convert nothing.
    pub(super) fn is_raw(self) -> bool {
        self.is_group || matches!(self.format(), Format::Bytes)
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self.format(), Format::Text(_) | Format::Varchar(_))
    }

    pub fn is_alphabetic(self) -> bool {
        let symbols =
            || self.node().picture_string().split(['(', ')']).step_by(2).flat_map(str::chars);
        !self.is_part
            && self.node().picture.starts_with("PIC A")
            && symbols().all(|symbol| symbol == 'A')
    }

    /// How it takes text, or the bytes of a group.
    pub(super) fn text_format(self) -> TextFormat {
        match self.format() {
            Format::Text(text) if !self.is_group => text,
            Format::Text(text) => TextFormat::plain(text.charset),
            Format::Varchar(varchar) if !self.is_group => TextFormat::plain(varchar.charset),
            _ => TextFormat::plain(self.schema.encoding.charset()),
        }
    }

    /// Whether each of its bytes is a character that means the same in another code page.
    pub(super) fn is_translatable(self) -> bool {
        let charset = self.text_format().charset;
        self.schema.nodes[self.index as usize..self.node().end as usize].iter().all(|node| {
            match node.declared_format() {
                _ if node.format == Format::Bytes => false,
                Format::Text(text) => text.charset == charset,
                Format::Zoned(zoned) => {
                    let is_separate = matches!(
                        zoned.sign,
                        SignPosition::LeadingSeparate | SignPosition::TrailingSeparate
                    );
                    zoned.glyphs.width() == 1 && (is_separate || !zoned.digits.signed)
                }
                format => format.space().is_some_and(|space| space.len() == 1),
            }
        })
    }
}

#[inline(always)]
fn moves_as_group(node: &Node) -> bool {
    // A group with GROUP-USAGE NATIONAL moves as one national item.
    let is_national = matches!(
        node.format,
        Format::Text(TextFormat { charset: Charset::Utf16Be | Charset::Utf16Le, .. })
    );

    node.has(Node::GROUP) && (!is_national || node.has(Node::HOLDS_COUNTED))
}
