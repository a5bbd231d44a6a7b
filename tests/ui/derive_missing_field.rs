use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 ACCT-BALANCE PIC 9. 05 HOLDER PIC X.")]
struct Mine {
    balance: u8,
    holdr: String,
    colour: String,
}

fn main() {}
