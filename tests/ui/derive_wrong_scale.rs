use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(text = "01 R. 05 RATE PIC 9V999. 05 FEE PIC 9V99. 05 TAX PIC 9V99.")]
struct Mine {
    rate: Decimal<2>,
    fee: u32,
    tax: f64,
}

fn main() {}
