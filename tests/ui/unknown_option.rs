use cobol_layout::prelude::*;

copybook!(text = "01 R PIC X.", dialet = "ibm");

fn main() {}
