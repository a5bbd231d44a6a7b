use cobol_layout::{prelude::*, statements::*};
use work::items::*;

copybook!(text = "01 R. 05 NAME PIC X(5). 05 FEE PIC 9V99 COMP-3. 05 SLOT PIC X OCCURS 3.", storage = "Work");

fn main() {
    let mut w = Work::new();
    w.assign(NAME, FEE).unwrap();
    w.assign(FEE, SPACES).unwrap();
    w.assign(SLOT, "x").unwrap();
}
