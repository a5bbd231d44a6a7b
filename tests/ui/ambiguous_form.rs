use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC 9(5)                                                 COMP-3
          ."
);

fn main() {}
