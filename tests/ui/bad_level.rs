use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          55 A PIC X."
);

fn main() {}
