//! Which codecs a call has a copy of never changes what it gives.

use cobol_layout::internal::inlined::{ALL, NONE};
use cobol_layout::internal::{Format, Number};
use cobol_layout::prelude::*;
use fastrand::Rng;

copybook!(
    text = "01 ALL-KINDS. 05 Z PIC S9(5)V99. 05 P PIC S9(5)V99 COMP-3. 05 B PIC S9(7) COMP. 05 E PIC -(5)9.99.
        05 F COMP-2. 05 X PIC +9.9(6)E+99. 05 DZ PIC 9(8). 05 DP PIC 9(9) COMP-3. 05 DT PIC X(10).",
    field = "DZ: DATE YYYYMMDD",
    field = "DP: DATE YYYYMMDD",
    field = "DT: DATE YYYY-MM-DD",
);

#[test]
fn the_shared_copy_reads_and_stores_as_a_fields_own_does() {
    let (random, mut valid) = (&mut Rng::with_seed(1), 0);
    for node in &AllKinds::Z.place(&AllKinds::new()).schema.nodes[1..] {
        for _ in 0..500 {
            let (format, len) = (&node.format, node.len as usize);
            let (mut own, mut shared) = (vec![0x40; len], vec![0x40; len]);
            let number = Number::new(random.i128(-200_000..200_000), random.i32(0..4));
            let day =
                cobol_layout::Date::from_days_since_1970(random.i32(-40_000..40_000)).unwrap();
            if let Format::Date(date) = format {
                date.try_set_inline::<ALL>(&mut own, day.into()).unwrap();
                date.try_set_inline::<NONE>(&mut shared, day.into()).unwrap();
                assert_eq!(date.read_inline::<NONE>(&own), Ok(day.into()));
            } else {
                let stored = format.try_set_number_inline::<ALL>(&mut own, number);
                assert_eq!(stored, format.try_set_number_inline::<NONE>(&mut shared, number));
            }
            assert_eq!(own, shared, "{}", node.name);

            if random.bool() {
                own[random.usize(..len)] = random.u8(..);
            }
            let checked = format.validate_inline::<ALL>(&own);
            assert_eq!(checked, format.validate_inline::<NONE>(&own));
            assert_eq!(
                format.read_units_inline::<ALL>(&own, 2),
                format.read_units_inline::<NONE>(&own, 2)
            );
            if let Format::Date(date) = format {
                assert_eq!(
                    date.read_inline::<ALL>(&own),
                    date.read_inline::<NONE>(&own),
                    "{own:02X?}"
                );
            }
            valid += usize::from(checked.is_ok());
        }
    }
    assert!(valid > 1000, "only {valid} were valid");
}
