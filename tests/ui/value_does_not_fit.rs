use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC 99 VALUE 100.
          05 B PIC XX VALUE 'ABC'.
          05 C PIC 9 VALUE -1.
          05 D PIC S9(4) COMP VALUE 20000.
          05 E PIC X.
             88 F VALUE '€'."
);

fn main() {}
