//! `#[derive(Copybook)]`, against `copybook!` on the same copybook.

use crate::support::hex;
use cobol_layout::ErrorKind;
use cobol_layout::prelude::*;
use fastrand::Rng;

mod view {
    cobol_layout::copybook!(file = "copybooks/MEMBER.cpy");
}

#[derive(Copybook, Clone, Debug, PartialEq)]
#[copybook(file = "copybooks/MEMBER.cpy")]
struct Member {
    member_id: u32,
    standing: Standing,
    subscribed: bool,
    #[copybook(name = "JOINED", with = year_and_day)]
    since: (u16, u16),
    home: Address,
    office: Address,
    balance: Option<Decimal<2>>,
    visits: [i16; 2],
    weight: f64,
    #[copybook(name = "AMOUNT")]
    fees: Vec<Decimal<2>>,
}

#[derive(Copybook, Clone, Copy, Debug, PartialEq)]
#[copybook(file = "copybooks/MEMBER.cpy")]
enum Standing {
    #[copybook(name = "ACTIVE")]
    Good,
    OnHold,
}

#[derive(Copybook, Clone, Debug, PartialEq)]
#[copybook(file = "copybooks/MEMBER.cpy", item = "HOME")]
struct Address {
    town: String,
    zip: u32,
}

mod year_and_day {
    pub fn decode(stored: u32) -> Result<(u16, u16), &'static str> {
        if stored % 10_000 > 1231 {
            Err("no such day")
        } else {
            Ok(((stored / 10_000) as u16, (stored % 10_000) as u16))
        }
    }

    pub fn encode(&(year, day): &(u16, u16)) -> Result<u32, &'static str> {
        Ok(u32::from(year) * 10_000 + u32::from(day))
    }
}

fn any_member(random: &mut Rng) -> Member {
    let mut address = || Address {
        town: (0..random.usize(..=6))
            .map(|_| random.choice(['A', 'z', 'é', '7']).unwrap())
            .collect(),
        zip: random.u32(..100_000),
    };
    Member {
        home: address(),
        office: address(),
        member_id: random.u32(..100_000),
        standing: if random.bool() { Standing::Good } else { Standing::OnHold },
        subscribed: random.bool(),
        since: (random.u16(..10_000), random.u16(..1232)),
        balance: random.bool().then(|| Decimal::from_scaled(random.i128(-9_999_999..=9_999_999))),
        visits: [random.i16(-9999..=9999), random.i16(-9999..=9999)],
        weight: random.f64() * 200.0,
        fees: (0..random.usize(..=3))
            .map(|_| Decimal::from_scaled(random.i128(-99_999..=99_999)))
            .collect(),
    }
}

fn store_through_setters(member: &Member, record: &mut view::MemberBuf) {
    record.set_member_id(member.member_id);
    if member.standing == Standing::Good {
        record.set_active()
    } else {
        record.set_on_hold()
    }
    if member.subscribed {
        record.set_subscribed()
    } else {
        record.unset_subscribed()
    }
    record.set_joined(u32::from(member.since.0) * 10_000 + u32::from(member.since.1));
    record.home_mut().set_town(&member.home.town);
    record.home_mut().set_zip(member.home.zip);
    record.office_mut().set_town(&member.office.town);
    record.office_mut().set_zip(member.office.zip);
    match member.balance {
        Some(balance) => record.set_balance(balance),
        None => record.fill(view::Member::BALANCE, Fill::Spaces),
    }
    for index in 0..2 {
        record.visits_mut().set(index, member.visits[index]).unwrap();
    }
    record.set_weight(member.weight);
    record.resize_fee(member.fees.len()).unwrap();
    for (fee, amount) in record.fee_mut().iter_mut().zip(&member.fees) {
        fee.set_amount(amount);
    }
}

#[test]
fn the_derive_and_the_macro_read_and_write_the_same_bytes() {
    let (mut random, mut record) = (Rng::with_seed(5), view::Member::new());
    for round in 0..1000 {
        let (member, mut fresh) = (any_member(&mut random), view::Member::new());
        store_through_setters(&member, &mut fresh);
        assert_eq!(member.encode().unwrap(), fresh.as_bytes());
        assert_eq!(Member::decode(fresh.as_bytes()).unwrap(), member);

        record.set_note(round.to_string());
        for fee in record.fee_mut().iter_mut() {
            fee.set_paid_by("C");
        }
        let mut patched = record.as_bytes().to_vec();
        member.encode_into(&mut patched).unwrap();
        store_through_setters(&member, &mut record);
        assert_eq!(patched, record.as_bytes());
    }
}

#[derive(Copybook, Debug, PartialEq)]
#[copybook(file = "copybooks/MEMBER.cpy")]
struct Few {
    #[copybook(name = "ZIP OF OFFICE")]
    zip: u64,
    #[copybook(truncate)]
    note: String,
    fee_count: u8,
    paid_by: Vec<String>,
    #[copybook(skip)]
    unmapped: bool,
}

#[test]
fn an_error_leaves_the_buffer_untouched() {
    let few = |zip: u64, fee_count: u8| Few {
        zip,
        note: "TOO LONG".to_owned(),
        fee_count,
        paid_by: vec!["X".to_owned()],
        unmapped: false,
    };
    let before = view::Member::new().into_bytes();
    let mut buffer = before.clone();
    assert_eq!(few(100_000, 1).encode_into(&mut buffer).unwrap_err().field(), Some("ZIP"));
    assert_eq!(few(1, 2).encode_into(&mut buffer).unwrap_err().kind(), ErrorKind::Mismatch);
    assert_eq!(few(1, 1).encode_into(&mut buffer[..]).unwrap_err().kind(), ErrorKind::Length);
    assert_eq!(buffer, before);
    few(1, 1).encode_into(&mut buffer).unwrap();
    assert_eq!(Few::decode(&buffer).unwrap(), Few { note: "TOO".to_owned(), ..few(1, 1) });
}

#[test]
fn only_mapped_fields_are_read() {
    let mut record = view::Member::new();
    record.set_standing("?");
    assert!(Few::decode(record.as_bytes()).is_ok());
    assert_eq!(Member::decode(record.as_bytes()).unwrap_err().field(), Some("STANDING"));
    record.set_standing("N");
    record.set_joined(20_261_301);
    assert!(
        format!("{:#}", Member::decode(record.as_bytes()).unwrap_err())
            .ends_with("JOINED (PIC 9(8)): the `with` hook failed: no such day")
    );
}

#[test]
fn readers_and_writers_take_owned_values() {
    let members: Vec<Member> = (0..20).map(|seed| any_member(&mut Rng::with_seed(seed))).collect();
    let mut writer = Member::writer(Vec::new()).framing(Framing::Rdw);
    for member in members.iter() {
        writer.write(member).unwrap();
    }
    let file = writer.finish().unwrap();
    assert_eq!(
        Member::reader(&file[..]).framing(Framing::Rdw).collect::<Result<Vec<_>, _>>(),
        Ok(members)
    );
}

#[test]
fn an_unused_alternative_is_none() {
    #[derive(Copybook, Debug, PartialEq)]
    #[copybook(
        text = "01 R. 05 KIND PIC X. 05 NAME PIC X(4). 05 SUMS REDEFINES NAME. 10 A PIC 9 COMP. 10 B PIC 9.",
        when = "KIND=S:SUMS"
    )]
    struct Either {
        a: Option<u16>,
        name: Option<String>,
        kind: String,
    }
    let sums = Either { kind: "S".to_owned(), name: None, a: Some(7) };
    assert_eq!(sums.encode().unwrap(), hex("E2 0007 F0 40"));
    assert_eq!(Either::decode(&hex("E2 0007 F0 40")).unwrap(), sums);
    assert_eq!(
        Either::decode(&hex("D5 C1C24040")).unwrap(),
        Either { kind: "N".to_owned(), name: Some("AB".to_owned()), a: None }
    );
    assert_eq!(
        Either { kind: "N".to_owned(), ..sums }.encode().unwrap_err().kind(),
        ErrorKind::Mismatch
    );
}

#[cfg(feature = "rust_decimal")]
#[test]
fn rust_decimal_is_a_field_type() {
    #[derive(Copybook)]
    #[copybook(text = "01 R. 05 PRICE PIC S9V99 COMP-3.")]
    struct Priced {
        price: rust_decimal::Decimal,
    }
    assert_eq!(Priced::decode(&hex("125D")).unwrap().price, rust_decimal::Decimal::new(-125, 2));
    assert!(Priced { price: rust_decimal::Decimal::new(1255, 3) }.encode().is_err());
}

/// It has more fields than are decoded together.
#[derive(Copybook, Debug)]
#[copybook(encoding = "ascii", text = "01 LONG.
        05 F1 PIC 99. 05 F2 PIC 99. 05 F3 PIC 99. 05 F4 PIC 99. 05 F5 PIC 99. 05 F6 PIC 99.
        05 F7 PIC 99. 05 F8 PIC 99. 05 F9 PIC 99. 05 F10 PIC 99. 05 F11 PIC 99. 05 F12 PIC 99. 05 F13 PIC 99.
        05 F14 PIC 99. 05 F15 PIC 99. 05 F16 PIC 99. 05 F17 PIC 99. 05 F18 PIC 99. 05 F19 PIC 99. 05 F20 PIC 99.
        05 F21 PIC 99. 05 F22 PIC 99. 05 F23 PIC 99. 05 F24 PIC 99. 05 F25 PIC 99. 05 F26 PIC 99. 05 F27 PIC 99.
        05 F28 PIC 99. 05 F29 PIC 99. 05 F30 PIC 99. 05 F31 PIC 99. 05 F32 PIC 99. 05 F33 PIC 99. 05 F34 PIC 99.")]
#[rustfmt::skip]
struct Long {
    f1: u8, f2: u8, f3: u8, f4: u8, f5: u8, f6: u8, f7: u8, f8: u8, f9: u8, f10: u8, f11: u8, f12: u8,
    f13: u8, f14: u8, f15: u8, f16: u8, f17: u8, f18: u8, f19: u8, f20: u8, f21: u8, f22: u8, f23: u8,
    f24: u8, f25: u8, f26: u8, f27: u8, f28: u8, f29: u8, f30: u8, f31: u8, f32: u8, f33: u8, f34: u8,
}

#[test]
fn a_long_struct_has_each_value_in_its_own_field() {
    let record: String = (1..=34).map(|number| format!("{number:02}")).collect();
    let long = Long::decode(record.as_bytes()).unwrap();
    assert_eq!([long.f1, long.f32, long.f33, long.f34], [1, 32, 33, 34]);
    assert_eq!(long.encode().unwrap(), record.as_bytes());

    let error = Long::decode(record.replace("3334", "333?").as_bytes()).unwrap_err();
    assert!(error.to_string().contains("F34"), "{error}");
}
