use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 ZIP PIC 9(5). 05 FLAG PIC X. 88 OPEN VALUE 'Y'. 05 N PIC 9 COMP.")]
struct Mine {
    zip: String,
    open: String,
    n: Option<u16>,
}

fn main() {}
