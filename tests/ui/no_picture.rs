use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A.
          05 B PIC X.
             10 C PIC X."
);

fn main() {}
