//! The checks that the fuzz targets run.

pub use cobol_layout_test_support::exercise;
