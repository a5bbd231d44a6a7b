use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A.
             10 N PIC 9.
          05 B.
             10 N PIC 9.
          05 T PIC X OCCURS 5 DEPENDING ON N."
);

fn main() {}
