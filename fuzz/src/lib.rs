//! The checks that the fuzz targets run.

#[path = "../../tests/support/exercise.rs"]
pub mod exercise;

cobol_layout::copybook!(file = "../tests/copybooks/EVERY.cpy");
cobol_layout::copybook!(file = "../tests/copybooks/TRIP.cpy", when = "KIND=R:REBATE");
