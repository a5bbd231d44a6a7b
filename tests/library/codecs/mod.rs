//! Values to bytes and back, for each storage format.

mod calendar;
mod decimal;
mod dialects;
mod editing;
mod floats;
mod inlined;
mod lenient;
mod model;
mod numbers;
mod smaller_compilers;
mod text;
