use cobol_layout::prelude::*;

copybook!(text = "01 R PIC X.", dialect = "gnu-cobol", trunc = "binary");

fn main() {}
