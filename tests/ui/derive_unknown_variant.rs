use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 STATE PIC X. 88 OPEN VALUE 'O'. 88 CLOSED VALUE 'C'.")]
enum State {
    Open,
    Close,
}

fn main() {}
