//! An elementary item's format and length, from its picture, its usage and the dialect.

mod binary;

use super::Context;
use crate::diagnostic::Problem;
use crate::dialect::{BinaryFamily, Comp, DIALECTS};
use crate::grammar::{Clause, Entry, Sign, Usage};
use crate::intern::Intern;
use crate::picture::Picture;
use cobol_layout_runtime::internal::{
    Charset, Digits, Edited, Encoding, ExternalFloat, Float, Format, Glyphs, Overpunch, Packed,
    SignPosition, TextFormat, Unpacked, Zoned, symbol,
};

/// An elementary item, and all that bears on its storage.
pub(super) struct Elementary<'a> {
    pub entry: &'a Entry,
    pub usage: Usage,
    pub is_unsigned: bool,
    pub sign: Sign,
    pub context: &'a Context<'a>,
}

pub(super) fn charset(usage: Usage, context: &Context<'_>) -> Charset {
    match usage {
        Usage::National => context.rules.national.charset(context.rules.encoding),
        Usage::DoubleByte => Charset::DoubleByte(context.rules.encoding),
        Usage::Utf8 => Encoding::Utf8.charset(),
        _ => context.rules.encoding.charset(),
    }
}

impl Elementary<'_> {
    /// A problem at the picture, or at the name if there is none.
    pub fn problem<T>(&self, message: String, hint: impl Into<String>) -> Result<T, Problem> {
        Err(Problem::new(
            self.entry.picture().map_or(self.entry.name.span, |(_, span)| span),
            message,
            hint,
        ))
    }

    pub fn format(&self, picture: Option<Picture>) -> Result<(Format, usize), Problem> {
        if self.usage == Usage::Comp0 && !self.context.options.corrections().has_comp0 {
            return Self { usage: Usage::Comp, ..*self }.format(picture);
        }
        let (rules, usage, name) = (&self.context.rules, self.usage, &self.entry.name.text);
        if !rules.has_usage(usage) {
            let spell = |family: BinaryFamily| {
                let others = DIALECTS
                    .iter()
                    .filter(|other| other.has_usage(usage) && other.family == family);
                others
                    .map(|other| self.context.options.spell("dialect", other.name))
                    .collect::<Vec<_>>()
                    .join(" or ")
            };
            let mut hint = format!("it needs {}", spell(BinaryFamily::ByPicture));
            if usage == Usage::Comp6 {
                hint += &format!(
                    ", where it is packed; under {}, for Stratus, it is binary",
                    spell(BinaryFamily::Vos)
                );
            }
            let span = self
                .entry
                .has(&Clause::Usage { usage, is_unsigned: false })
                .unwrap_or(self.entry.name.span);
            return Err(Problem::new(
                span,
                format!("the {} dialect has no {}", rules.name, usage.name()),
                hint,
            ));
        }
        let is_packed = usage == Usage::Packed
            || (usage == Usage::Comp && rules.comp == Comp::Packed)
            || (usage == Usage::Comp6 && rules.family == BinaryFamily::ByPicture);
        let is_unpacked = (usage == Usage::Comp && rules.comp == Comp::Unpacked)
            || (usage == Usage::Comp2 && rules.comp2_is_unpacked);
        let is_characters = matches!(usage, Usage::Display | Usage::National);
        let ieee = if rules.machine_is_little { Float::IeeeLe } else { Float::IeeeBe };
        let float = |codec: Float, len: usize| Ok((Format::Float(codec), len));
        match (picture, usage) {
            (None, Usage::Pointer | Usage::ProcedurePointer) if rules.pointer_size > 8 => {
                Ok((Format::Bytes, rules.pointer_size.into()))
            }
            (None, Usage::Comp1) if !rules.comp1_is_binary => {
                float(if rules.float_is_hex { Float::Hex } else { ieee }, 4)
            }
            (None, Usage::Comp2) if !is_unpacked => {
                float(if rules.float_is_hex { Float::Hex } else { ieee }, 8)
            }
            (None, Usage::FloatShort) => float(ieee, 4),
            (None, Usage::FloatLong) => float(ieee, 8),
            (
                Some(Picture::Text { symbol, positions, insertions }),
                Usage::Display | Usage::National | Usage::DoubleByte | Usage::Utf8,
            ) => self.text(symbol, positions, insertions),
            (Some(Picture::Numeric(digits)), _) if is_packed => self.packed(self.checked(digits)?),
            (Some(Picture::Numeric(digits)), _) if is_unpacked => {
                let codec =
                    Unpacked { digits: self.checked(digits)?, space: rules.encoding.space() };
                Ok((
                    Format::Unpacked(codec),
                    usize::from(digits.count) + usize::from(digits.signed),
                ))
            }
            (Some(Picture::Numeric(digits)), _) if is_characters => {
                self.zoned(self.checked(digits)?)
            }
            (Some(Picture::Edited(edited)), _) if is_characters => self.edited(edited),
            (Some(Picture::ExternalFloat(float)), _) if is_characters => {
                let len = usize::from(float.whole_digits + float.fraction_digits)
                    + 5
                    + usize::from(float.point != 0);
                Ok((
                    Format::ExternalFloat(ExternalFloat { glyphs: self.glyphs(), ..float }),
                    len * self.glyphs().width(),
                ))
            }
            (picture, _) => match binary::format(self, picture.as_ref())? {
                Some(binary) => Ok((Format::Binary(binary), binary.size.into())),
                None if picture.is_none() && self.entry.implied_len().is_some() => self.problem(
                    format!("{name} has no picture, and no items under it"),
                    format!(
                        "add a picture; under {}, its VALUE implies one",
                        self.context.options.spell("dialect", "micro-focus")
                    ),
                ),
                None if picture.is_none() => self.problem(
                    format!("{name} has no picture, and no items under it"),
                    "add a clause such as PIC X(10), or entries with higher level numbers",
                ),
                None if usage.takes_no_picture() => self.problem(
                    format!("a {} item has no picture", usage.name()),
                    "remove the picture, or choose a usage such as COMP-3",
                ),
                None => self.problem(
                    format!("this picture does not go with {}", usage.name()),
                    "a computational picture has only S, 9, V and P",
                ),
            },
        }
    }

    /// Applies the ARITH limit, towards which Ps count.
    fn checked(&self, digits: Digits) -> Result<Digits, Problem> {
        let (rules, options, total) = (&self.context.rules, self.context.options, digits.with_ps());
        let hint = match total {
            _ if total <= rules.digit_limit() => return Ok(digits),
            _ if total <= rules.most_digits => {
                format!("{} allows {}", options.spell("arith", "extend"), rules.most_digits)
            }
            ..=38 => format!("{} allows 38", options.spell("dialect", "gnucobol")),
            _ => "no dialect allows more than 38; if this is no number, make it PIC X".to_owned(),
        };
        self.problem(
            format!("{} has more than {} digits", self.entry.name.text, rules.digit_limit()),
            hint,
        )
    }

    fn glyphs(&self) -> Glyphs {
        if self.usage == Usage::National {
            self.context.rules.national
        } else {
            self.context.rules.glyphs()
        }
    }

    fn text(
        &self,
        symbol: char,
        positions: usize,
        insertions: Vec<u8>,
    ) -> Result<(Format, usize), Problem> {
        let byte_length = self.entry.find(|clause| {
            if let Clause::ByteLength(len) = clause { Some(*len as usize) } else { None }
        });
        let len = match (symbol, self.usage, byte_length) {
            ('X', Usage::Display, None) => positions,
            ('N', Usage::National, None) | ('N' | 'G', Usage::DoubleByte, None) => 2 * positions,
            ('U', Usage::Utf8, None) => 4 * positions,
            ('U', Usage::Utf8, Some((len @ 1.., _))) if positions == 1 => len,
            (.., Some((_, span))) => {
                return Err(Problem::new(
                    span,
                    "BYTE-LENGTH goes only with PIC U, and is at least 1",
                    "write it as in PIC U BYTE-LENGTH 20",
                ));
            }
            _ => {
                return self.problem(
                    format!("this picture does not go with {}", self.usage.name()),
                    "X is DISPLAY, N is NATIONAL, G is DISPLAY-1 and U is UTF-8",
                );
            }
        };
        let (justified, counts_characters) =
            (self.entry.has(&Clause::Justified).is_some(), symbol == 'U' && byte_length.is_none());
        Ok((
            Format::Text(TextFormat {
                charset: charset(self.usage, self.context),
                justified,
                counts_characters,
                insertions: insertions.intern(),
            }),
            len,
        ))
    }

    fn packed(&self, mut digits: Digits) -> Result<(Format, usize), Problem> {
        let rules = &self.context.rules;
        if self.usage == Usage::Comp6 && self.context.options.choice("comp_6_sign") == Some("none")
        {
            digits.signed = false;
        }
        let has_sign = self.usage != Usage::Comp6 || digits.signed;
        let plus =
            if digits.signed && !rules.plus_is_unsigned { 0xC } else { rules.unsigned_packed_sign };
        let len = (usize::from(digits.count) + usize::from(has_sign)).div_ceil(2);
        let (b_is_plus, space) = (rules.packed_b_is_plus, rules.encoding.space());
        Ok((Format::Packed(Packed { digits, has_sign, plus, b_is_plus, space }), len))
    }

    fn zoned(&self, digits: Digits) -> Result<(Format, usize), Problem> {
        let (glyphs, name) = (self.glyphs(), &self.entry.name.text);
        if self.entry.has(&Clause::BlankWhenZero).is_some() && !digits.signed {
            let symbols = vec![symbol::DIGIT; digits.count.into()].intern();
            return self.edited(Edited {
                digits,
                symbols,
                fill: b' ',
                floating: 0,
                point: b'.',
                currency: 0,
                blank_when_zero: true,
                is_lenient: false,
                templates: &[],
                glyphs,
            });
        }
        let Sign { is_leading, is_separate } =
            if digits.signed { self.sign } else { Sign::default() };
        if digits.signed && !is_separate && self.usage == Usage::National {
            return self.problem(
                format!("{name} is signed and NATIONAL, so its sign must be separate"),
                "add SIGN LEADING SEPARATE or SIGN TRAILING SEPARATE",
            );
        }
        let sign = match (is_leading, is_separate) {
            (false, false) => SignPosition::Trailing,
            (true, false) => SignPosition::Leading,
            (false, true) => SignPosition::TrailingSeparate,
            (true, true) => SignPosition::LeadingSeparate,
        };
        let rules = &self.context.rules;
        let overpunch = match glyphs {
            Glyphs::Ebcdic if rules.plus_is_unsigned => Overpunch::UnsignedPlus,
            Glyphs::Ebcdic => Overpunch::Zones,
            _ => rules.ascii_sign,
        };
        Ok((
            Format::Zoned(Zoned { digits, sign, glyphs, overpunch, is_lenient: rules.is_lenient }),
            (usize::from(digits.count) + usize::from(is_separate)) * glyphs.width(),
        ))
    }

    fn edited(&self, edited: Edited) -> Result<(Format, usize), Problem> {
        let (glyphs, encoding, sign) = (
            self.glyphs(),
            self.context.rules.encoding,
            self.context.options.currency.unwrap_or('$'),
        );
        let currency = if self.usage == Usage::National {
            Some(sign as u16)
        } else {
            encoding.page().encode(sign).map(u16::from)
        };
        let has_currency =
            edited.symbols.contains(&symbol::CURRENCY) || edited.floating == symbol::CURRENCY;
        if has_currency && self.context.options.choice("picture_symbol").is_some() {
            return self.problem(
                "a CURRENCY SIGN with another PICTURE SYMBOL is not supported".to_owned(),
                "make the item text of its length, with `replace`",
            );
        }
        if currency.is_none() && has_currency {
            return self.problem(
                format!("{} has no single byte for `{sign}`", encoding.name()),
                "check the `currency` and `encoding` options",
            );
        }
        let len = edited.symbols.iter().filter(|&&symbol| symbol != symbol::ASSUMED_POINT).count()
            * glyphs.width();
        let blank_when_zero = self.entry.has(&Clause::BlankWhenZero).is_some();
        let edited = Edited {
            digits: self.checked(edited.digits)?,
            currency: currency.unwrap_or(0),
            blank_when_zero,
            glyphs,
            is_lenient: self.context.rules.is_lenient,
            ..edited
        };
        Ok((
            Format::Edited(Edited { templates: edited.make_templates(len).intern(), ..edited }),
            len,
        ))
    }

    /// Refuses a clause that would have changed the bytes, had it applied.
    pub fn check_clauses(&self, format: &Format) -> Result<(), Problem> {
        for (clause, span) in &self.entry.clauses {
            let (clause, applies_to, hint) = match (clause, format) {
                (Clause::BlankWhenZero, Format::Edited(Edited { fill: b' ', .. }))
                | (Clause::Justified | Clause::ByteLength(_), Format::Text(_)) => continue,
                (
                    Clause::Sign(_),
                    Format::Zoned(Zoned { digits: Digits { signed: true, .. }, .. }),
                ) => continue,
                (Clause::BlankWhenZero, _) => (
                    "BLANK WHEN ZERO",
                    "a DISPLAY or NATIONAL number with no S or *",
                    "remove the clause, or use an edited picture such as -Z(5)9",
                ),
                (Clause::Justified, _) => ("JUSTIFIED", "text", "remove the clause"),
                (Clause::ByteLength(_), _) => ("BYTE-LENGTH", "PIC U", "remove the clause"),
                (Clause::Sign(Sign { is_separate: true, .. }), _) => (
                    "SIGN SEPARATE",
                    "a DISPLAY or NATIONAL number with an S",
                    "start the picture with S, or remove the clause",
                ),
                _ => continue,
            };
            return Err(Problem::new(
                *span,
                format!("{clause} applies only to {applies_to}"),
                hint,
            ));
        }
        Ok(())
    }
}
