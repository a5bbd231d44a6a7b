//! Comments and literals that would fail as doctests or as tokens, if they became either.

#![deny(warnings)]

cobol_layout::copybook!(
    text = "
      * ```
      * compile_error!(\"a comment\");
      * ```
       01 R.
          05 A PIC X(50) VALUE '\"] compile_error!(\"a value\"); */ {'.
             88 B VALUE '```' '` [nowhere] <b> https://example.com'.
             88 C VALUE X'25606060' '    panic!()'."
);
