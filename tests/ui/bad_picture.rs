use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 A PIC X(10.
          05 B PIC 9Q.
          05 C PIC S9.99.
          05 D PIC X9V9."
);

fn main() {}
