use cobol_layout::prelude::*;

copybook!(text = "01 R. 05 DUE PIC 999V99. 05 REMARK PIC X.");

fn main() {
    let (mut r, rate) = (R::new(), 0.05f64);
    r.compute(R::DUE, expr!(R::DUE ** 2), Rounding::ROUNDED).unwrap();
    r.compute(R::DUE, expr!(R::DUE * rate), Rounding::ROUNDED).unwrap();
    r.compute((R::DUE, R::REMARK), 1, Rounding::ROUNDED).unwrap();
    r.set_remark(7);
}
