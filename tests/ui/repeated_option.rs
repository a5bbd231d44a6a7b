#![deny(deprecated)]

cobol_layout::copybook!(text = "01 R. 05 A PIC X.", encoding = ["cp037", "ascii"]);

fn main() {}
