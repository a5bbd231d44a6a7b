use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 HOME. 10 ZIP PIC 9(5). 05 WORK. 10 ZIP PIC 9(5).")]
struct Mine {
    zip: u32,
}

fn main() {}
