use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 LETTER PIC X.")]
struct Mine {
    letter: std::time::Duration,
}

fn main() {}
