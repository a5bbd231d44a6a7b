//! Intrinsic functions. Each is an operand, which is worked out when its statement runs.

mod numbers;
mod numval;
mod power;
mod text;

pub use numbers::{
    NumericFunction, date_of_integer, day_of_integer, integer_of_date, integer_of_day, length,
    modulo,
};
pub use numval::{numval, numval_c, numval_c_with};
pub use power::power;
pub use text::{TextFunction, lower_case, reverse, trim, trim_leading, trim_trailing, upper_case};
