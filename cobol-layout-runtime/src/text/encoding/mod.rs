//! Code pages.

mod double_byte;
#[rustfmt::skip]
mod tables;

pub const SHIFT_OUT: u8 = 0x0E;
pub const SHIFT_IN: u8 = 0x0F;
const UNDEFINED: u16 = 0xFFFD;

pub struct Page {
    name: &'static str,
    to_unicode: [u16; 256],
    /// FF, which no UTF-8 has, for a byte whose character is not in ASCII.
    to_ascii: [u8; 256],
    /// By the low byte of a character: its byte if it is in Latin-1, and a guess if it is not.
    from_unicode: [[u8; 256]; 2],
    has_all_ascii: bool,
    /// Two characters beyond Latin-1 have the same low byte, so a guess that is wrong proves nothing.
    has_clashes: bool,
    /// In the format of `scripts/generate-code-pages.py`; empty for a single-byte page.
    double_byte: &'static [u8],
}

impl Page {
    const fn new(name: &'static str, to_unicode: [u16; 256]) -> Self {
        let (mut from_unicode, mut to_ascii) = ([[0; 256]; 2], [0xFF; 256]);
        let (mut byte, mut ascii_count, mut has_clashes) = (0, 0, false);
        while byte < 256 {
            let unit = to_unicode[byte] as usize;
            if unit != UNDEFINED as usize {
                has_clashes |= unit > 255 && from_unicode[1][unit & 255] != 0;
                from_unicode[(unit > 255) as usize][unit & 255] = byte as u8;
            }
            if unit < 128 {
                (to_ascii[byte], ascii_count) = (unit as u8, ascii_count + 1);
            }
            byte += 1;
        }
        Self {
            name,
            to_unicode,
            to_ascii,
            from_unicode,
            has_all_ascii: ascii_count == 128,
            has_clashes,
            double_byte: &[],
        }
    }

    #[cfg(feature = "dbcs")]
    const fn with_double_byte(self, double_byte: &'static [u8]) -> Self {
        Self { double_byte, ..self }
    }

    #[inline]
    pub fn decode(&self, byte: u8) -> Option<char> {
        let unit = self.to_unicode[usize::from(byte)];
        if unit == UNDEFINED { None } else { char::from_u32(unit.into()) }
    }

    /// The ASCII character of a byte, or else FF.
    #[inline(always)]
    pub fn ascii(&self, byte: u8) -> u8 {
        self.to_ascii[usize::from(byte)]
    }

    #[inline(always)]
    pub fn encode(&self, character: char) -> Option<u8> {
        let unit = u16::try_from(character).ok().filter(|&unit| unit != UNDEFINED)?;
        let guess = self.from_unicode[usize::from(unit > 255)][usize::from(unit & 255)];
        if self.to_unicode[usize::from(guess)] == unit {
            return Some(guess);
        }
        if self.has_clashes && unit > 255 && guess != 0 { self.search(unit) } else { None }
    }

    #[inline(never)]
    fn search(&self, unit: u16) -> Option<u8> {
        self.to_unicode.iter().position(|&other| other == unit).map(|byte| byte as u8)
    }

    /// The byte for each ASCII character, if the page has them all.
    #[inline(always)]
    pub fn ascii_table(&self) -> Option<&[u8; 128]> {
        if self.has_all_ascii { self.from_unicode[0].first_chunk() } else { None }
    }

    /// Whether double-byte characters stand between shift-out and shift-in, as they do in EBCDIC.
    #[inline]
    pub fn is_mixed(&self) -> bool {
        !self.double_byte.is_empty() && self.to_unicode[0x40] == u16::from(b' ')
    }
}

macro_rules! encodings {
    ($($(#[$gate:meta])? $variant:ident $table:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Encoding {
            $($(#[$gate])? $variant,)*
        }

        impl Encoding {
            pub const ALL: &[Self] = &[$($(#[$gate])? Self::$variant,)*];

            #[inline(always)]
            pub fn page(self) -> &'static Page {
                match self {
                    $($(#[$gate])? Self::$variant => &tables::$table,)*
                }
            }
        }
    };
}

encodings! {
    Ascii ASCII, Latin1 LATIN1, Windows1252 WINDOWS_1252, Utf8 UTF_8,
    Cp037 CP037, Cp273 CP273, Cp277 CP277, Cp278 CP278, Cp280 CP280, Cp284 CP284, Cp285 CP285,
    Cp297 CP297, Cp500 CP500, Cp870 CP870, Cp871 CP871, Cp875 CP875, Cp1025 CP1025, Cp1026 CP1026,
    Cp1047 CP1047, Cp1140 CP1140, Cp1141 CP1141, Cp1142 CP1142, Cp1143 CP1143, Cp1144 CP1144,
    Cp1145 CP1145, Cp1146 CP1146, Cp1147 CP1147, Cp1148 CP1148, Cp1149 CP1149,
    Cp278Glibc CP278_GLIBC, Cp285Glibc CP285_GLIBC, Cp870Glibc CP870_GLIBC,
    Cp871Glibc CP871_GLIBC, Cp875Glibc CP875_GLIBC, Cp1026Glibc CP1026_GLIBC,
    #[cfg(feature = "dbcs")] Cp930 CP930,
    #[cfg(feature = "dbcs")] Cp933 CP933,
    #[cfg(feature = "dbcs")] Cp935 CP935,
    #[cfg(feature = "dbcs")] Cp937 CP937,
    #[cfg(feature = "dbcs")] Cp939 CP939,
    Cp274 CP274, Cp275 CP275, Cp838 CP838, Cp1160 CP1160,
    Cp437 CP437, Cp850 CP850, Windows1250 WINDOWS_1250, Windows1251 WINDOWS_1251,
    #[cfg(feature = "dbcs")] Cp932 CP932,
    #[cfg(feature = "dbcs")] Cp1364 CP1364,
    #[cfg(feature = "dbcs")] Cp1388 CP1388,
    #[cfg(feature = "dbcs")] Cp1390 CP1390,
    #[cfg(feature = "dbcs")] Cp1399 CP1399,
    Cp420 CP420, Cp424 CP424,
    Cp290 CP290, Cp1027 CP1027, Cp833 CP833, Cp836 CP836, Cp8482 CP8482, Cp5123 CP5123,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        self.page().name
    }

    #[inline(always)]
    pub fn is_ebcdic(self) -> bool {
        use Encoding::{Ascii, Cp437, Cp850, Latin1, Utf8, Windows1250, Windows1251, Windows1252};
        !matches!(
            self,
            Ascii | Latin1 | Cp437 | Cp850 | Windows1250 | Windows1251 | Windows1252 | Utf8
        ) && !self.is_shift_jis()
    }

    #[inline(always)]
    pub fn is_shift_jis(self) -> bool {
        #[cfg(feature = "dbcs")]
        return matches!(self, Self::Cp932);
        #[cfg(not(feature = "dbcs"))]
        false
    }

    /// Whether every character is one byte.
    #[inline]
    pub fn is_single_byte(self) -> bool {
        self != Self::Utf8 && self.page().double_byte.is_empty()
    }

    /// The same page as glibc's iconv has it.
    pub fn as_in_glibc(self) -> Self {
        let is_its_twin = |other: &&Self| other.name().strip_suffix("-glibc") == Some(self.name());
        Self::ALL.iter().find(is_its_twin).copied().unwrap_or(self)
    }

    #[inline(always)]
    pub fn space(self) -> u8 {
        if self.is_ebcdic() { 0x40 } else { b' ' }
    }
}
