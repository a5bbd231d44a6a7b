use cobol_layout::prelude::*;

copybook!(
    when = "KIND=B:BETTA",
    text = "
       01 R.
          05 KIND PIC X.
          05 A PIC X.
          05 BETA REDEFINES A PIC 9."
);

fn main() {}
