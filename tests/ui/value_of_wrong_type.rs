use cobol_layout::prelude::*;

copybook!(text = "01 R. 05 N PIC 9. 05 NAME PIC X(5). 05 FEE PIC 9V99. 05 T PIC X OCCURS 3 DEPENDING ON N.");

fn main() {
    let mut record = R::new();
    record.set_fee(1.25);
    record.set_fee("1.25");
    record.set_name(5);
}
