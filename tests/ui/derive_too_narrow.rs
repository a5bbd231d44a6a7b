use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 FITS PIC S9(4) COMP. 05 WIDENED PIC S9(5) COMP.")]
struct Mine {
    fits: i16,
    widened: i16,
}

fn main() {}
