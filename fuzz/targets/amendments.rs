#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| cobol_layout_fuzz::exercise::amendments(input));
