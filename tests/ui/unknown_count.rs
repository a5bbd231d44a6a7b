use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 LINE-COUNT PIC 9.
          05 T PIC X OCCURS 5 DEPENDING ON LINE-CONT."
);

fn main() {}
