use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC X(5) VALUE 'OPEN."
);

fn main() {}
