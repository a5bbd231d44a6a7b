//! Every cause of an error, with its message.

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A number is all spaces, low-values or high-values. See [`Optional`](crate::Optional).
    Blank,
    /// The bytes or text are no valid number.
    InvalidNumber,
    /// The bytes are no text in the field's encoding.
    InvalidText,

    /// A value would not read back equal, or is a size error.
    DoesNotFit,
    /// A buffer or record has the wrong length.
    Length,
    /// A DEPENDING ON count or a table index is out of range.
    Count,
    /// A record header, block or line is malformed.
    Framing,
    /// No `when` rule or level 88 matches, or values that share bytes disagree.
    Mismatch,
    /// A `with` hook refused a value.
    Hook,
    /// Reading or writing failed.
    Io,
    /// The bytes or text are no real date or time.
    InvalidDate,
}

macro_rules! faults {
    ($($name:ident $(($detail:ty))?: $kind:ident, $message:literal;)*) => {
        /// The exact cause. `%1` and `%2` in its message stand for the error's two figures.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs, reason = "internal")]
        pub enum Fault {
            $($name $(($detail))?,)*
        }

        #[allow(missing_docs, reason = "internal")]
        impl Fault {
            pub fn kind(self) -> ErrorKind {
                match self {
                    $(Self::$name { .. } => ErrorKind::$kind,)*
                }
            }

            pub fn message(self) -> &'static str {
                match self {
                    $(Self::$name { .. } => $message,)*
                }
            }
        }
    };
}

faults! {
    Blank: Blank, "the number is blank (all spaces, low-values or high-values)";
    InvalidDigit: InvalidNumber, "invalid digit";
    InvalidSign: InvalidNumber, "invalid sign";
    InvalidPad: InvalidNumber, "the unused first half-byte is not zero";
    MinusInUnsigned: InvalidNumber, "a minus sign in an unsigned field";
    InvalidEditing: InvalidNumber, "the characters do not follow the picture";
    NotNumeric: InvalidNumber, "readable, but not NUMERIC: it has leading spaces or an unusual sign";
    BeyondPicture: InvalidNumber, "the binary value has more digits than the picture (`trunc` = bin allows that)";
    NotFinite: InvalidNumber, "the float is infinite or not a number";
    NotADecimal: InvalidNumber, "expected a decimal number, such as -123.45";
    InvalidText: InvalidText, "the bytes are not text in this encoding";
    BadTextLength: InvalidText, "the VARCHAR's length is negative, or beyond its text";
    NotHex: InvalidText, "expected two hex digits for each of the item's bytes";
    InvalidDate: InvalidDate, "no real date in this form";
    FinerThanMicroseconds: InvalidDate,
        "the time is finer than a microsecond; leave the item unamended, and it is read as text";
    NotADate: InvalidDate, "expected a real date, such as 2024-02-29";
    NotATimestamp: InvalidDate, "expected a real date and time, such as 2024-02-29T13:05:00.000001";
    WrongByteCount: DoesNotFit, "the item has another number of bytes";
    Null: Blank, "the value is null";
    DateOutOfRange: DoesNotFit, "the year is outside those that the item can hold";
    NullConflict: Mismatch, "its NULL WHEN condition says otherwise; give its indicator a value that agrees, or none";
    CountConflict: Mismatch,
        "its COUNT conditions give %1 occurrences, and %2 are wanted; give their fields values that agree";
    TooLarge: DoesNotFit, "the value is too large";
    Inexact: DoesNotFit, "the value has digits that would be dropped";
    Negative: DoesNotFit, "the value is negative and the field is unsigned";
    SizeError: DoesNotFit, "size error: the result does not fit";
    IntermediateSizeError: DoesNotFit,
        "size error: an intermediate result loses high digits, beyond the 30 or 31 that `arith` allows";
    HugeIntermediate: DoesNotFit, "an intermediate result has over 220 digits; split the expression";
    ZeroDivisor: DoesNotFit, "size error: division by zero";
    IllegalMove: Mismatch, "COBOL has no MOVE from the sender's category to this item's";
    NotAnInteger: InvalidNumber, "text that is moved to a number must be all digits; use `parse` for a sign or a point";
    UntranslatableGroup: Mismatch,
        "a group move between code pages would damage signs or binary bytes, or shift fields; use \
         `assign_corresponding`";
    MovesCount: Count,
        "this MOVE would change a DEPENDING ON count; resize the table first, or copy the record with \
         `to_owned`";
    NotANumber: Mismatch, "it is not a number, so it cannot take part in arithmetic";
    FloatRemainder: Mismatch, "DIVIDE with REMAINDER takes no floats";
    NotANumval: InvalidNumber, "expected digits, with at most one point, and a sign before them or after them";
    NotAReceiver: Mismatch, "INSPECT can change only an item of the record that it runs on";
    NotWhole: InvalidNumber, "expected a whole number";
    NoSuchSubscript: Count, "the subscript is outside 1 to %1";
    NoSuchPart: Count, "the start and length reach outside its %1 characters, which count from 1";
    NotATable: Mismatch, "it takes no subscript, since it has no OCCURS or has its subscript already";
    WrongQualifier: Mismatch, "it is not the group that has this item, or is a table with no subscript";
    NotCharacters: Mismatch, "only characters can be used here; MOVE it to a DISPLAY or an edited item first";
    NotSingleBytes: Mismatch, "it has characters of several bytes, which this would split or misread";
    LongTranslation: DoesNotFit, "an operand in another encoding can have up to %1 bytes; MOVE it to an item first";
    EmptyOperand: Mismatch, "a delimiter or a pattern must have at least one character";
    UnequalOperands: Mismatch, "a replacement must be as long as what it replaces, which has %1 characters and not %2";
    IllegalComparison: Mismatch, "COBOL compares a number with text only if it is an integer in DISPLAY or NATIONAL";
    NotStrung: Mismatch, "STRING cannot store in an edited, JUSTIFIED, signed or VARCHAR item";
    ChangesCount: Count, "it holds a DEPENDING ON count, which this statement might change; resize the table instead";
    ShiftingItems: Mismatch, "it has items whose positions depend on a count; INITIALIZE those one by one";
    NoSuchDay: InvalidDate, "expected a real day from 1601-01-01, which is day 1, to 9999-12-31";
    OtherEncoding: Mismatch, "the writer's record has another encoding; MOVE the item to such a record first";
    LongOverlap: Mismatch, "it overlaps the sender, which is longer than %1 bytes";
    NotParsed: InvalidText, "the text is no value of the type that was asked for";
    TextTooLong: DoesNotFit, "the text is too long";
    Unmappable(char): DoesNotFit, "the text has a character that the encoding lacks";
    NotEdited: DoesNotFit, "the text lacks the picture's inserted characters";
    NoBlankForm: DoesNotFit, "this kind of field cannot be blank";
    NullInPacked: DoesNotFit, "the item cannot be null, and spaces are no packed number";
    DisputedByte: InvalidNumber,
        "it has the byte 15 or 25, which some conversions to UTF-8 swap or merge, so a digit may be wrong; if the \
         totals show that yours did not, name the field in `trust`";
    WrongLength: Length, "expected %1 bytes, got %2";
    ColumnLength: Length, "there are %1 records, and room for %2 values";
    ShortLastRecord: Length, "the data ends after %2 of this record's %1 bytes";
    LongRecord: Length, "the record has %2 bytes, and there is room for %1";
    BadLength: Length, "a record or block length must be from %1 to %2";
    CutField: Length, "the record ends after %1 bytes, before this field is complete";
    ShortHeader: Length, "the data ends after %2 of the %1 bytes to skip";
    CountTooLarge: Count, "the count %2 is above the table's maximum of %1";
    CountNegative: Count, "the count is negative";
    NoSuchIndex: Count, "index %2 is outside a table of %1";
    WrongCount: Count, "the table has %1 occurrences by its OCCURS or its count, and %2 were given";
    BadRdw: Framing, "not a valid RDW (record descriptor word)";
    BadBdw: Framing, "not a valid BDW (block descriptor word)";
    BadSegment: Framing, "this RDW's segment is out of order, or overruns its block";
    BadRecordHeader: Framing, "not a valid record header";
    BadFileHeader: Framing, "not the header of an uncompressed Micro Focus variable sequential or indexed file";
    OtherIndexFormat: Framing,
        "this indexed file has IDXFORMAT %1, and only 3 and 4 are read; copy its records to a sequential file with \
         Micro Focus's `rebuild`";
    UnclosedIndexedFile: Framing, "this indexed file is marked as corrupt; repair it with Micro Focus's `rebuild`";
    RewrittenRecord: Framing,
        "not a record header that can be read. In an indexed file, it is that of a record which was rewritten at \
         another length: reorganize the file with Micro Focus's `rebuild`";
    UnequalLengths: Framing, "the length before this record is %1, and the one after it is another";
    BadSlotMark: Framing, "no mark of a relative file's slot follows these %1 bytes; check `lrecl`";
        BadSlotHeader: Framing, "this is no header of a relative file's slot of %1 bytes; check `lrecl`";
    NoLineEnd: Framing, "no line end follows this record";
    SpannedRecord: Framing,
        "this record spans blocks; take the RDW out of the copybook, and read it under `bdw` with no length field";
    RuleReadsPastEnd: Framing, "the `when` rules end this record after %1 bytes, and read a field that lies beyond";
    DataPastAlternative: DoesNotFit,
        "the record's alternative ends after %1 bytes, and `by-type` would cut off the data beyond; blank it, or \
         use a framing that has lengths";
    CutHeader: Framing, "the data ends inside a header (RDW), block or spanned record";
    CutRecord: Framing, "the header (RDW) promises %1 bytes, and only %2 are left";
    HugeRecord: Framing, "the header (RDW) promises %2 bytes, and the layout has %1";
    EndlessLine: Framing, "no line end within %1 bytes";
    UnevenBlock: Framing, "this block holds %2 bytes, which is no whole number of records of %1";
    NoLengthField: Framing,
        "the length field must be a whole number at one fixed place, named as NAME, NAME+N or NAME-N";
    LengthTooSmall: Framing, "this makes the record %2 bytes long, and it needs %1 to hold the length";
    LengthTooLarge: Framing, "this makes the record %2 bytes long, and the layout has %1";
    LengthPastEnd: Framing, "this makes the record %1 bytes long, and only %2 are left";
    NoLengthToAsk: Framing,
        "under `odo` and `by-type` a record's length comes from its type, so no rule can choose by LENGTH";
    LineEndInRecord: Framing, "the record holds a line-end byte, so it cannot be written as a line";
    NoRecordType: Mismatch, "no `when` rule matches this value";
    NoRuleMatches: Mismatch,
        "no `when` rule matches this value; add a rule for such records, as in \"OTHER THEN ITEM\"";
    MissingKey: Mismatch, "it has no key, and no VALUE to take instead";
    HiddenByRedefines: Mismatch,
        "its value would be lost, since only the first item of its REDEFINES is given; choose with a `when` rule";
    BinaryFiller: Mismatch,
        "these bytes of FILLER, or beyond the copybook, are no text, and another code page would change them; \
         describe them in the copybook, or keep them as they are with the `field` \"FILLER: BYTES\"";
    OtherRecordType: Mismatch, "by this value, the `when` rules choose another record type than the one given";
    NoFileToAsk: Mismatch,
        "the `when` rules use FIRST, LAST or LENGTH, and one record's bytes have no file to ask; use a reader";
    NoVariant: Mismatch, "the enum has no variant for what the `when` rules choose, or no rule matches";
    NoOtherValue: Mismatch, "a catch-all variant with no value can only keep bytes that match no other variant";
    UnknownKey: Mismatch, "it has no item of this name";
    WrongKindOfValue: Mismatch,
        "the value is of the wrong kind: a group takes a map, a table a list, and text a string";
    FloatDigits: DoesNotFit, "a float is exact to 15 digits only; give the number in a string";
    NoTypeHere: Mismatch, "no `when` rule matches a record of this length at this place";
    Misplaced: Mismatch,
        "with its values and length, and at this place in the file, the `when` rules would read it as \
         something else";
    NotLast: Mismatch, "the record before this one can only be the LAST";
    WrongLast: Mismatch, "the file ends with it, and the `when` rules would read the LAST record as something else";
    Orphan: Mismatch, "no parent record comes before it";
    LostParent: Mismatch, "its parent record has been skipped";
    HugeFamily: Count, "its family has more than %1 records, or %2 bytes";
    HugeExplosion: Count,
        "its %1 rows would repeat over %2 bytes of the record; tables that join repeat nothing, or select fewer fields";
    UnnamedRecordType: Mismatch, "the `when` rules choose this record, and `AnyRecord` has it only if a rule names it";
    NoCondition: Mismatch, "the value matches none of the enum's level 88s";
    OtherAlternative: Mismatch, "the `when` rules choose another REDEFINES alternative";
    Conflict: Mismatch, "the value disagrees with another that shares its bytes or its count";
    NoFalseValue: Mismatch, "the level 88 holds, and has no FALSE value to store";
    NoTrueValue: DoesNotFit, "the level 88's first value does not fit the item";
    UnknownValue: Mismatch, "it needs a value, since its VALUE clause cannot be worked out";
    Hook: Hook, "the `with` hook failed";
    Io: Io, "input or output failed";
    ForeignSign: Mismatch,
        "its sign is not written as `sign` says, so it would not come back from another code page as it is; \
         give the `sign` that the file has (ebcdic, for braces and A to R), or set a `sign` or `dialect` for \
         the output to have signs respelt";
    SignRespelt: Mismatch, "a sign in an unusual form was written in the output's usual one, with the same value";
    LooksHigh: DoesNotFit, "in the other code page this text would be all FF, which is HIGH-VALUES";
    FillerCut: DoesNotFit, "bytes that were not blank, and that no named item has, found no room";
    DataInFiller: Mismatch, "FILLER holds data, which a conversion leaves out";
    LostOccurrence: DoesNotFit, "occurrence %2 is in use, and the new table has %1";
    LostSurplus: DoesNotFit,
        "the record has %2 bytes of data beyond its copybook, and the output has room for %1; give the output \
         an `lrecl`";
    NoAlternative: Mismatch,
        "no `when` rule matches, and its REDEFINES alternatives need different treatment; add a rule for such \
         records, as in \"OTHER THEN ITEM\"";
    NoDateItem: Mismatch,
        "the value is a date, and the item is none; say its form with `field`, as in \"NAME: DATE YYYYMMDD\"";
}
