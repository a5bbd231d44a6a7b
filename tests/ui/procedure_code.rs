use cobol_layout::prelude::*;

copybook!(
    text = "
       1000-ADD-UP.
           ADD AMOUNT TO TOTAL.
           MOVE ZERO TO AMOUNT."
);

fn main() {}
