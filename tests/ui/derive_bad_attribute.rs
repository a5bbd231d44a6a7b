use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 A PIC X.")]
struct Mine {
    #[copybook(truncated)]
    a: String,
}

fn main() {}
