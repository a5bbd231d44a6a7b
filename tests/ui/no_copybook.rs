use cobol_layout::prelude::*;

copybook!(trunc = "bin");
copybook!("ACCOUNT.cpy");

fn main() {}
