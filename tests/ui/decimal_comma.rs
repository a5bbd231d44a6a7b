use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC 9V9 VALUE 1,5."
);

fn main() {}
