use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC X
          05 B PIC X."
);

fn main() {}
