use cobol_layout::prelude::*;

copybook!(
    arith = "compat",
    text = "
       01 R.
          05 A PIC 9(19) COMP-3.
          05 B PIC 9(19) COMP."
);

fn main() {}
