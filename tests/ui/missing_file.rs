use cobol_layout::prelude::*;

copybook!(file = "copybooks/NOWHERE.cpy");

fn main() {}
