use cobol_layout::prelude::*;

copybook!(text = "01 BILL. 05 FEE PIC 9V99.");

fn main() {
    Bill::new().assign(Bill::FEE, 1.159).unwrap();
}
