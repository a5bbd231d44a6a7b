use cobol_layout::prelude::*;

copybook!(text = "01 REPLY. 05 HOLDER PIC X(4). 05 DUE PIC S9(3)V99 COMP-3.");
copybook!(text = "01 ACCOUNT. 05 HOLDER PIC X(4). 05 BALANCE PIC S9(5) COMP-3.");

fn main() {
    let _: &Account = Reply::new().view_as();
}
