use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 HOME. 10 ZIP PIC 9(9).")]
struct Mine {
    home: Address,
}

#[derive(Copybook)]
#[copybook(text = "01 R. 05 HOME. 10 ZIP PIC 9(5).", item = "HOME")]
struct Address {
    zip: u32,
}

fn main() {}
