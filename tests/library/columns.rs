//! `sum` and `read_into`.

use crate::support::layout;
use cobol_layout::ErrorKind;
use cobol_layout::internal::{Column, Isa, Number};
use cobol_layout::prelude::*;

#[test]
fn a_column_has_its_getters_type_and_names_a_bad_record() {
    copybook!(text = "01 R. 05 N PIC 99. 05 DUE PIC S9V99. 05 BIG PIC 9PP.", encoding = "ascii");
    let records = R::slice_from_bytes(b"011251 205p2").unwrap();
    assert_eq!(
        (R::N.sum(records), R::DUE.sum(records), R::BIG.sum(records)),
        (Ok(dec!(3)), Ok(dec!(0.75)), Ok(dec!(300)))
    );
    let mut amounts = [Decimal::ZERO; 2];
    R::DUE.read_into(records, &mut amounts).unwrap();
    assert_eq!(amounts, [dec!(1.25), dec!(-0.50)]);
    assert_eq!(R::N.read_into(records, &mut [0]).unwrap_err().kind(), ErrorKind::Length);

    let error = R::DUE.sum(R::slice_from_bytes(b"011251020?02").unwrap()).unwrap_err();
    assert_eq!((error.record(), error.offset(), error.field()), (Some(2), Some(8), Some("DUE")));
}

#[test]
fn a_total_never_wraps() {
    copybook!(text = "01 R. 05 N PIC S9(38) COMP-3.", dialect = "gnucobol");
    let (mut records, most) = ([R::new(); 3], 10i128.pow(38) - 1);
    for (record, value) in records.iter_mut().zip([most, most, -most]) {
        record.set_n(value);
    }
    assert_eq!(R::N.sum(&records), Ok(Decimal::from_scaled(most)));
    assert_eq!(R::N.sum(&records[..2]).unwrap_err().kind(), ErrorKind::DoesNotFit);
}

#[test]
fn every_instruction_set_gives_the_getters_values_and_errors() {
    let mut random = fastrand::Rng::with_seed(17);
    for _ in 0..3000 {
        let usage =
            random.choice(["", "", "COMP-3", "COMP-3", "COMP-6", "COMP", "COMP-5"]).unwrap();
        let (sign, digits) = (random.choice(["S", ""]).unwrap(), random.u32(1..=18));
        let [before, after] = [(); 2].map(|()| {
            if random.bool() { format!("05 PIC X({}).", random.u8(1..9)) } else { String::new() }
        });
        let settings = format!(
            "dialect=micro-focus source_format=free encoding={}",
            random.choice(["ascii", "cp037"]).unwrap()
        );
        let schema = layout(
            &format!("01 R. {before} 05 N PIC {sign}9({digits}) {usage}. {after}"),
            &settings,
        )
        .records()[0]
            .schema;
        let node = schema.nodes.iter().find(|node| node.name == "N").unwrap();
        let (offset, stride, codec) =
            (node.offset as usize, schema.max_len(), node.format.fixed_point().unwrap());
        let range = offset..offset + node.len as usize;
        let mut records: Vec<u8> =
            (0..stride * random.usize(1..300)).map(|_| random.u8(..)).collect();
        for record in records.chunks_mut(stride) {
            codec.set(
                &mut record[range.clone()],
                Number::new(random.i128(-(10i128.pow(digits))..10i128.pow(digits)), 0),
            );
        }
        if random.bool() {
            let at = random.usize(..records.len() / stride) * stride + random.usize(range.clone());
            records[at] = random.u8(..);
        }
        let read = |(record, number): (&[u8], u64)| {
            codec.read(&record[range.clone()]).map_err(|fault| (fault, Some(number)))
        };
        let expected: Result<Vec<i128>, _> = records.chunks(stride).zip(1..).map(read).collect();
        for isa in Isa::available() {
            let (column, mut values) = (
                Column { node, offset, stride, count: records.len() / stride, records: &records },
                vec![0; records.len() / stride],
            );
            let describe = |error: cobol_layout::Error| (error.fault(), error.record());
            assert_eq!(
                column
                    .read_into(isa, &mut values, |units| units)
                    .map(|()| values)
                    .map_err(describe),
                expected,
                "{isa:?} {node:?}"
            );
            assert_eq!(
                column.sum(isa).map_err(describe),
                expected.clone().map(|values| values.iter().sum()),
                "{isa:?} {node:?}"
            );
        }
    }
}

#[test]
fn an_item_of_a_nested_group_is_a_column_of_its_record() {
    copybook!(
        text = "01 R. 05 N PIC 9. 05 OUTER. 10 M PIC X. 10 INNER. 15 DUE PIC 9V9.",
        encoding = "ascii"
    );
    let records = R::slice_from_bytes(b"1a252b07").unwrap();
    assert_eq!(r::Inner::DUE.within::<R>().sum(records), Ok(dec!(3.2)));
    let error = r::Inner::DUE.within().sum(R::slice_from_bytes(b"1a252b?7").unwrap()).unwrap_err();
    assert_eq!((error.record(), error.offset()), (Some(2), Some(6)));
}
