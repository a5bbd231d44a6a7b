//! The words of the USAGE clause.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Display,
    National,
    DoubleByte,
    Utf8,
    Packed,
    Comp,
    Comp0,
    Binary,
    Comp4,
    Comp5,
    Comp6,
    CompX,
    CompN,
    Comp1,
    Comp2,
    FloatShort,
    FloatLong,
    BinaryChar,
    BinaryShort,
    BinaryLong,
    BinaryDouble,
    Pointer,
    Pointer32,
    ProcedurePointer,
    Index,
}

impl Usage {
    /// Each usage's own name comes first. COMPUTATIONAL can stand for COMP in any of them.
    pub const WORDS: [(&str, Self); 37] = [
        ("DISPLAY", Self::Display),
        ("NATIONAL", Self::National),
        ("DISPLAY-1", Self::DoubleByte),
        ("UTF-8", Self::Utf8),
        ("COMP-3", Self::Packed),
        ("PACKED-DECIMAL", Self::Packed),
        ("COMP", Self::Comp),
        ("COMP-0", Self::Comp0),
        ("BINARY", Self::Binary),
        ("COMP-4", Self::Comp4),
        ("COMP-5", Self::Comp5),
        ("COMP-6", Self::Comp6),
        ("COMP-X", Self::CompX),
        ("COMP-N", Self::CompN),
        ("COMP-1", Self::Comp1),
        ("COMP-2", Self::Comp2),
        ("FLOAT-SHORT", Self::FloatShort),
        ("FLOAT-LONG", Self::FloatLong),
        ("BINARY-CHAR", Self::BinaryChar),
        ("BINARY-SHORT", Self::BinaryShort),
        ("BINARY-LONG", Self::BinaryLong),
        ("BINARY-INT", Self::BinaryLong),
        ("BINARY-DOUBLE", Self::BinaryDouble),
        ("BINARY-LONG-LONG", Self::BinaryDouble),
        // C's `long`, as on 64-bit UNIX.
        ("BINARY-C-LONG", Self::BinaryDouble),
        ("SIGNED-SHORT", Self::BinaryShort),
        ("SIGNED-INT", Self::BinaryLong),
        ("SIGNED-LONG", Self::BinaryDouble),
        ("UNSIGNED-SHORT", Self::BinaryShort),
        ("UNSIGNED-INT", Self::BinaryLong),
        ("UNSIGNED-LONG", Self::BinaryDouble),
        ("POINTER", Self::Pointer),
        ("FUNCTION-POINTER", Self::Pointer),
        ("PROGRAM-POINTER", Self::Pointer),
        ("POINTER-32", Self::Pointer32),
        ("PROCEDURE-POINTER", Self::ProcedurePointer),
        ("INDEX", Self::Index),
    ];

    /// Those that IBM's compilers lack.
    pub const OPEN_SYSTEMS: &[Self] = &[
        Self::Comp6,
        Self::CompX,
        Self::CompN,
        Self::FloatShort,
        Self::FloatLong,
        Self::BinaryChar,
        Self::BinaryShort,
        Self::BinaryLong,
        Self::BinaryDouble,
    ];

    pub fn from_word(word: &str) -> Option<Self> {
        let is_match = |name: &str| {
            name == word
                || word
                    .strip_prefix("COMPUTATIONAL")
                    .is_some_and(|suffix| name.strip_prefix("COMP") == Some(suffix))
        };
        Self::WORDS.iter().find(|(name, _)| is_match(name)).map(|&(_, usage)| usage)
    }

    pub fn name(self) -> &'static str {
        Self::WORDS.iter().find(|(_, usage)| *usage == self).map_or("", |(name, _)| name)
    }

    pub fn takes_no_picture(self) -> bool {
        let is_sized = matches!(
            self,
            Self::BinaryChar | Self::BinaryShort | Self::BinaryLong | Self::BinaryDouble
        );
        is_sized
            || self.is_pointer()
            || matches!(self, Self::Comp1 | Self::Comp2 | Self::FloatShort | Self::FloatLong)
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Self::Pointer | Self::Pointer32 | Self::ProcedurePointer | Self::Index)
    }
}
