//! `when` rules: what they choose, and what is said of them.

use crate::support::{from_json, layout, to_json};
use cobol_layout::prelude::*;
use cobol_layout_convert::Converter;

const NESTED: &str = "01 R. 05 K PIC XX. 05 BODY PIC XX. 05 POLICY REDEFINES BODY. 10 SUB PIC X. 10 REST PIC X. \
                      10 MOTOR REDEFINES REST PIC 9.";

fn converter(text: &str, rules: &str) -> Converter {
    Converter::new(&layout(text, &format!("encoding=ascii {rules}")))
}

fn assert_reads(converter: &Converter, data: &str, lines: &[&str]) {
    let json = lines.iter().map(|line| line.replace('\'', "\"") + "\n").collect::<String>();
    assert_eq!(to_json(converter, data.as_bytes()).unwrap(), json);
    assert_eq!(from_json(converter, &json).unwrap(), data.replace('\0', " ").as_bytes());
}

#[test]
fn a_rule_chooses_the_alternatives_around_its_item() {
    assert_reads(
        &converter(NESTED, "when=K=M:MOTOR"),
        "M A1X AB",
        &["{'K':'M','POLICY':{'SUB':'A','MOTOR':1}}", "{'K':'X','BODY':'AB'}"],
    );
}

#[test]
fn a_rule_on_a_field_inside_a_named_alternative_tells_only_its_subtypes() {
    assert_reads(
        &converter(NESTED, "when=SUB=M:MOTOR when=K=P:POLICY"),
        "P M1X M1",
        &["{'K':'P','POLICY':{'SUB':'M','MOTOR':1}}", "{'K':'X','BODY':'M1'}"],
    );
}

#[test]
fn a_rule_chooses_the_01_around_its_item() {
    let text =
        "01 A. 05 K PIC X. 05 T PIC X. 01 B. 05 K PIC X. 05 U PIC X. 05 N REDEFINES U PIC 9.";
    assert_reads(&converter(text, "when=K=N:N"), "N1XY", &["{'K':'N','N':1}", "{'K':'X','T':'Y'}"]);
    assert_reads(
        &converter(text, "when=K=U:B when=K=N:N"),
        "N1UY",
        &["{'K':'N','N':1}", "{'K':'U','U':'Y'}"],
    );
}

#[test]
fn what_a_rule_only_implies_adds_no_variant_and_takes_no_name() {
    copybook!(
        text = "01 A. 05 K PIC X. 01 B. 05 K PIC X. 05 T PIC X. 05 G REDEFINES T. 10 U PIC X. 10 N REDEFINES U PIC 9.",
        when = ["K=A:A", "K=N:N"],
        encoding = "ascii"
    );
    let AnyRecord::A(_) = AnyRecord::from_bytes(b"A").unwrap();
    assert!(
        AnyRecord::records(b"N1", Framing::Fixed)
            .next()
            .unwrap()
            .unwrap_err()
            .to_string()
            .contains("only if a rule names it")
    );
    let record = B::from_bytes(b"N?").unwrap();
    assert!(matches!(record.g().by_k(), b::ByK::N(Err(_))) && record.validate().is_err());
}

#[test]
fn text_that_is_not_blank_matches_when_padded_with_low_values() {
    assert_reads(
        &converter(NESTED, "when=K=M:MOTOR"),
        "M\0A1",
        &["{'K':'M','POLICY':{'SUB':'A','MOTOR':1}}"],
    );
    for (rule, data) in [
        ("when=K=:POLICY", "\0\0AB"),
        ("when=K=X'4D20':POLICY", "M\0AB"),
        ("when=K=M:POLICY", "MMAB"),
    ] {
        assert!(
            to_json(&converter(NESTED, rule), data.as_bytes()).unwrap().contains("BODY"),
            "{rule}"
        );
    }
}

#[test]
fn a_writer_refuses_a_record_that_would_read_back_as_another() {
    copybook!(
        text = "01 A. 05 K PIC X. 01 B. 05 K PIC X.",
        when = ["K=A:A", "K=B:B"],
        encoding = "ascii"
    );
    let mut writer = AnyRecord::writer(Vec::new());
    for bytes in [b"B", b"?"] {
        assert_eq!(writer.write(A::from_bytes(bytes).unwrap()).unwrap_err().field(), Some("K"));
    }
    writer.write(B::from_bytes(b"B").unwrap()).unwrap();
    assert_eq!(writer.finish().unwrap(), b"B");
}

#[test]
fn records_are_counted_by_type_and_idle_rules_are_named() {
    let converter = converter(NESTED, "when=K=M:MOTOR when=K=N:MOTOR when=K=Q:POLICY").threads(2);
    let data = "M A1X ABX AB".repeat(40_000) + "N A1";
    let summary = converter.check(data.as_bytes()).unwrap();
    assert_eq!(summary.types(), [(Some("MOTOR"), 40_001), (Some("POLICY"), 0), (None, 80_000)]);
    assert_eq!(summary.unmatched_rules(), ["`when = \"K=Q:POLICY\"`"]);
}

/// Each value is chosen by a table look-up if a rule names it, and otherwise by the rules in turn.
#[test]
fn the_first_rule_that_holds_wins_for_named_values_and_for_others() {
    let copybook = "01 R. 05 K PIC XX. 05 A PIC X. 05 B REDEFINES A PIC X. 05 C REDEFINES A PIC X.";
    let rules = ["K >= 'M' AND K NOT = 'XX' THEN B", "K = 'N' OR 'C' OR 'XX' THEN C"];
    let converter =
        cobol_layout_convert::Converter::new(&crate::support::ruled(copybook, &rules).unwrap());
    for (key, chosen) in
        [("N ", "B"), ("M ", "B"), ("ZZ", "B"), ("XX", "C"), ("C ", "C"), ("C\0", "C"), ("CC", "A")]
    {
        let json = crate::support::to_json(&converter, format!("{key}!").as_bytes()).unwrap();
        assert!(json.contains(&format!(r#""{chosen}":"!""#)), "{key:?}: {json}");
    }
}
