use cobol_layout::prelude::*;

copybook!(
    text = "
       01 R.
          COPY NOWHERE."
);

fn main() {}
