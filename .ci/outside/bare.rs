//! Generated code with neither `std` nor a prelude.

#![no_std]
#![no_implicit_prelude]
#![deny(warnings)]

::cobol_layout::copybook!(
    text = "01 A. 05 K PIC X. 88 IS-B VALUE 'B'. 05 N PIC 9. 05 T OCCURS 3 DEPENDING ON N. 10 P PIC S9V9 COMP-3.
            01 B. 05 K PIC X. 05 X PIC X. 05 Y REDEFINES X PIC 9.",
    when = ["K=A:A", "K=B:B", "K=B:Y"],
);

pub fn first_price(bytes: &[u8]) -> ::core::option::Option<::cobol_layout::Decimal<1>> {
    A::from_bytes(bytes).ok()?.t().first()?.p().ok()
}

/// This would clash with `std`'s own, if anything had brought `std` in.
#[panic_handler]
fn halt(_: &::core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
