use cobol_layout::{prelude::*, statements::*};
use work::items::*;

copybook!(storage = "Work", text = "01 CART. 05 PRICE PIC 999 OCCURS 3. 01 TOTAL PIC 9(5).");

fn main() {
    let mut w = Work::new();
    w.assign(PRICE, 1).unwrap();
    w.add(TOTAL, PRICE).unwrap();
}
