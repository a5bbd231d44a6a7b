mod records {
    cobol_layout::copybook!(text = "01 HEAD PIC X. 01 BODY PIC 9.", when = ["FIRST THEN HEAD", "OTHER THEN BODY"]);
}

mod alternatives {
    cobol_layout::copybook!(text = "01 R. 05 BODY PIC X. 05 TAIL REDEFINES BODY PIC 9.", when = "LAST THEN TAIL");
}

fn main() {
    records::AnyRecord::from_bytes(b"1").unwrap();
}
