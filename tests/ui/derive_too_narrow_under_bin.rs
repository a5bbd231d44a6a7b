use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 PORT PIC 9(4) COMP.", trunc = "bin")]
struct Mine {
    port: i16,
}

fn main() {}
