use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 DELTA PIC S9(3).")]
struct Mine {
    delta: u32,
}

fn main() {}
