use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 N PIC 9. 05 MONTH PIC 99 OCCURS 12. 05 T PIC X OCCURS 3 DEPENDING ON N.")]
struct Mine {
    month: [u8; 10],
    t: [String; 3],
    #[copybook(name = "MONTH")]
    one: u8,
}

fn main() {}
