use cobol_layout::prelude::*;

const RATE: Decimal<2> = dec!(1.5);

fn main() {}
