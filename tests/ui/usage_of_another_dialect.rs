use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC 99 COMP-X."
);

fn main() {}
