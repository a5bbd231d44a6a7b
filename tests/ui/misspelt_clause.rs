use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC X OCCURES 3."
);

fn main() {}
