//! The type that a field has in Arrow, in Parquet and in a database.

use cobol_layout_runtime::internal::Format;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnType {
    Text,
    Bytes,
    Date,
    Timestamp,
    Float,
    Int32,
    Int64,
    Decimal { precision: u8, scale: i8 },
}

impl ColumnType {
    /// It holds every value that the bytes can be read as, which for a binary item is more than its picture says.
    pub fn of(format: &Format) -> Self {
        let codec = match format {
            Format::Text(_) | Format::Varchar(_) => return Self::Text,
            Format::Bytes => return Self::Bytes,
            Format::Date(date) => {
                return if date.has_time() { Self::Timestamp } else { Self::Date };
            }
            Format::Float(_) | Format::ExternalFloat(_) => None,
            Format::Zoned(_)
            | Format::Packed(_)
            | Format::Unpacked(_)
            | Format::Binary(_)
            | Format::Edited(_) => format.fixed_point(),
        };
        let Some(codec) = codec else { return Self::Float };
        let (scale, (least, greatest)) = (codec.digits().scale, codec.read_range());
        let is_within = |limit: i128| scale == 0 && least >= -limit - 1 && greatest <= limit;
        if is_within(i32::MAX.into()) {
            Self::Int32
        } else if is_within(i64::MAX.into()) {
            Self::Int64
        } else {
            let precision =
                (greatest.ilog10() as u8 + 1 + scale.min(0).unsigned_abs()).max(scale.max(0) as u8);
            Self::Decimal { precision, scale: scale.max(0) }
        }
    }
}
