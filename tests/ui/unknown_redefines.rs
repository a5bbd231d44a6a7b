use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          05 BODY PIC X.
          05 OTHER REDEFINES BODDY PIC 9."
);

fn main() {}
