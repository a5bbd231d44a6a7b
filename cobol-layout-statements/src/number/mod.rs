//! The results within an expression: in 64 bits where that is certain to be right, and else in full.

mod intermediate;
mod magnitude;
mod quick;

#[cfg(feature = "programs")]
pub use intermediate::power::Exponent;
pub use intermediate::{Intermediate, Precision};
pub use magnitude::Magnitude;
pub use quick::Quick;
