//! `sum`, `sum_each` and `read_into`.

use crate::support::layout;
use cobol_layout::internal::{Column, Isa, Number};
use cobol_layout::prelude::*;
use cobol_layout::{ErrorKind, Field};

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
    assert_eq!(Field::sum_each([R::N], &records), Ok([Decimal::from_scaled(most)]));
    assert_eq!(Field::sum_each([R::N], &records[..2]).unwrap_err().kind(), ErrorKind::DoesNotFit);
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

#[test]
fn several_items_are_summed_at_once_and_the_first_bad_record_is_named() {
    copybook!(
        text = "01 R. 05 FEE PIC S9V99 COMP-3. 05 TAX PIC S9V99 COMP-3. 05 TIP PIC S999V99 COMP-3."
    );
    let mut bytes = [0x12, 0x5C, 0x05, 0x0D, 0x10, 0x00, 0x1C].repeat(200);
    let sums = |bytes: &[u8]| {
        Field::sum_each([R::FEE, R::TAX, R::TIP], R::slice_from_bytes(bytes).unwrap())
    };
    assert_eq!(sums(&bytes), Ok([dec!(250.00), dec!(-100.00), dec!(20002.00)]));
    assert_eq!(sums(&[]), Ok([Decimal::ZERO; 3]));

    (bytes[7 * 9], bytes[7 * 4 + 5]) = (0xAA, 0xAA);
    let error = sums(&bytes).unwrap_err();
    assert_eq!((error.record(), error.offset(), error.field()), (Some(5), Some(32), Some("TIP")));
}

#[test]
fn every_instruction_set_sums_neighbours_as_their_getters_would() {
    const ITEMS: usize = 11;
    let mut random = fastrand::Rng::with_seed(26);
    for _ in 0..1500 {
        let (mut text, mut picture) = ("01 R.".to_owned(), String::new());
        for item in 0..ITEMS {
            if item == 0 || random.u8(..8) == 0 {
                let usage = random.choice(["", "COMP-3", "COMP-3", "COMP-3", "COMP-6", "COMP"]);
                let (sign, digits) = (random.choice(["S", ""]).unwrap(), random.u32(1..=18));
                picture = format!("{sign}9({digits}) {}", usage.unwrap());
            }
            text += &format!("\n05 N{item} PIC {picture}.");
            if random.u8(..10) == 0 {
                text += &format!(" 05 PIC X({}).", random.u8(1..70));
            }
        }
        let schema = layout(&text, "dialect=micro-focus source_format=free").records()[0].schema;
        let mut nodes: Vec<_> =
            schema.nodes.iter().filter(|node| node.name.starts_with('N')).collect();
        if random.u8(..5) == 0 {
            random.shuffle(&mut nodes);
        }
        let (stride, count) = (schema.max_len(), random.usize(1..400));
        let mut records: Vec<u8> = (0..stride * count).map(|_| random.u8(..)).collect();
        for node in &nodes {
            let codec = node.format.fixed_point().unwrap();
            let most = 10i128.pow(codec.digits().count.into()) - 1;
            for record in records.chunks_mut(stride) {
                let field = &mut record[node.offset as usize..][..node.len as usize];
                codec.set(field, Number::new(random.i128(-most..=most), 0));
            }
        }
        for _ in 0..random.u8(..3) {
            records[random.usize(..stride * count)] = random.u8(..);
        }

        let by_getters = || {
            let mut sums = [0; ITEMS];
            for (record, number) in records.chunks(stride).zip(1..) {
                for (sum, node) in sums.iter_mut().zip(&nodes) {
                    let field = &record[node.offset as usize..][..node.len as usize];
                    let value = node.format.fixed_point().unwrap().read(field);
                    *sum += value.map_err(|fault| (fault, Some(number), node.name.to_owned()))?;
                }
            }
            Ok(sums)
        };
        let columns = std::array::from_fn(|item| {
            let node = nodes[item];
            Column { node, offset: node.offset as usize, stride, count, records: &records }
        });
        let expected = by_getters();
        for isa in Isa::available() {
            let sums = Column::sum_each(&columns, isa).map_err(|error| {
                (error.fault(), error.record(), error.field().unwrap().to_owned())
            });
            assert_eq!(sums, expected, "{isa:?} {text}");
        }
    }
}
