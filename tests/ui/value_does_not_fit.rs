use cobol_layout::prelude::*;

copybook!(text = "01 R. 05 A PIC 99 VALUE 100. 88 LONG VALUE 123. 88 UNKNOWN VALUE LIMIT.");

fn main() {
    let mut record = R::default();
    record.is_long();
}

fn conditions(record: &mut R) {
    record.set_long();
    record.is_unknown();
}
