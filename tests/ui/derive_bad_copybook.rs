use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 A PIK X.")]
struct Mine {
    a: String,
}

fn read(bytes: &[u8]) -> Mine {
    Mine::decode(bytes).unwrap()
}

fn main() {}
