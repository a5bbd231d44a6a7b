//! Whole programs, directives, types and constants.

use crate::support::{hex, layout, offsets, refusal, to_json};
use cobol_layout_convert::Converter;

const PROGRAM: &str = "\
 CBL TRUNC(BIN),LIST
000100 IDENTIFICATION DIVISION.                                         PAY00010
000200 PROGRAM-ID. PAY.                                                 PAY00020
000300 AUTHOR. O'BRIEN, WHO WON'T COPY THIS.
000400 ENVIRONMENT DIVISION.
000500 CONFIGURATION SECTION.
000600 SPECIAL-NAMES. CURRENCY SIGN IS 'F' DECIMAL-POINT IS COMMA.
000700     COPY SELECTS.
000800 DATA DIVISION.
000900 FILE SECTION.
001000 FD  SLIPS RECORDING MODE F.
001100 01  SLIP.                                                        PAY00110
001200     05 NET   PIC F9,99.
001300     05 HOURS PIC 9 COMP VALUE 300.
001400 WORKING-STORAGE SECTION.
001500     COPY NOWHERE.
001600 01  BROKEN. 05 A PIC X WHATEVER. 05 B PIC Q.
001700 01  TOTALS. 05 N PIC 999.
001800     COPY DFHAID.
001900     EXEC SQL INCLUDE SQLCA END-EXEC.
002000 01  PARTIAL. 05 C PIC X. COPY ELSEWHERE.
002100 PROCEDURE DIVISION.
002200     COPY STEPS.
002300     GOBACK.
";

#[test]
fn a_programs_records_are_those_of_its_files_with_its_own_options() {
    let slips = layout(PROGRAM, "");
    assert!(slips.record_names().eq(["SLIP"]) && slips.warnings().is_empty());
    assert_eq!(
        to_json(&Converter::new(&slips), &hex("C6F16BF2F5 012C")).unwrap(),
        "{\"NET\":1.25,\"HOURS\":300}\n"
    );
    assert_eq!(layout(PROGRAM, "trunc=std").warnings().len(), 1);
    assert_eq!(offsets(&layout(PROGRAM, "record=totals")), "TOTALS 0+3, N 0+3");
}

#[test]
fn only_what_is_wrong_with_the_records_in_use_is_an_error() {
    assert!(refusal(PROGRAM, "record=BROKEN").contains("WHATEVER"));
    let message = refusal(PROGRAM, "record=PARTIAL");
    assert!(message.contains("`ELSEWHERE`") && !message.contains("NOWHERE"), "{message}");
    assert!(refusal(PROGRAM, "record=OTHER-ONE").contains("`NOWHERE`"));
    let no_files = "PROGRAM-ID. P. DATA DIVISION. WORKING-STORAGE SECTION. 01 A PIC X. COPY SQLCA.
        LINKAGE SECTION. 01 B PIC X. SCREEN SECTION. 01 S LINE 1. PROCEDURE DIVISION. GOBACK.";
    assert!(layout(no_files, "").record_names().eq(["A", "B"]));
}

#[test]
fn directives_choose_lines() {
    let text = "\
>>DEFINE WIDTH AS 2
$SET CONSTANT SITE \"OSLO\"
78 DEPTH VALUE 3.
01 R.
>>IF WIDTH > 1 AND EXTRA IS NOT DEFINED
   05 A PIC X(DEPTH).
  $IF SITE = \"RIGA\" OR DEPTH = 4
   COPY NOWHERE.
  $ELSE
   05 B PIC X(4) VALUE SITE.
  $END
>>ELIF EXTRA = 'yes'
   05 C PIC X(WIDTH).
>>ELSE
   05 D PIC X.
>>END-IF
";
    assert_eq!(offsets(&layout(text, "")), "R 0+7, A 0+3, B 3+4");
    assert_eq!(offsets(&layout(text, "define=EXTRA=yes define=WIDTH=9")), "R 0+9, C 0+9");
    assert!(refusal(text, "define=WIDTH=1").contains("EXTRA is not defined"));
    assert!(refusal(&text.replace(">>END-IF", ""), "").contains("this IF has no end"));
    assert!(refusal("01 R PIC X.\n>>ELSE\n", "").contains("no IF before it"));
}

#[test]
fn set_changes_the_layout_unless_an_option_says_otherwise() {
    let text = "      $SET IBMCOMP SOURCEFORMAT\"FIXED\"\n       01 R PIC 99 COMP.";
    let lengths = [
        "dialect=micro-focus",
        "dialect=micro-focus binary_size=1-8",
        "dialect=micro-focus storage_version=1",
        "dialect=gnucobol",
    ];
    assert_eq!(lengths.map(|settings| layout(text, settings).record_len()), [2, 1, 1, 1]);
    assert!(layout("$SET ALIGN\"2\"\n01 R PIC X.", "").warnings()[0].contains("not followed"));
}

#[test]
fn types_are_written_out_where_they_are_used() {
    let text = "01 MONEY-T IS TYPEDEF PIC S9(3) COMP-3. 88 NOTHING VALUE 0.
        01 PAIR-T TYPEDEF. 02 LOW-1 USAGE MONEY-T. 02 HIGH-1 MONEY-T.
        01 R. 05 A TYPE TO PAIR-T OCCURS 2. 05 B SAME AS LOW-1 OF A. 05 C PIC X.";
    let typed = layout(text, "dialect=gnucobol");
    assert_eq!(offsets(&typed), "R 0+11, A 0+4, LOW-1 0+2, HIGH-1 2+2, B 8+2, C 10+1");
    assert_eq!(typed.catalog().records[0].node(4).conditions[0].name, "NOTHING");
    assert!(refusal("01 R. 05 A SAME AS R.", "").contains("cannot be the same as R"));
}

#[test]
fn sql_types_have_the_precompilers_entries() {
    let text = "01 R. 05 A USAGE IS SQL TYPE IS CLOB(1K). 05 B SQL TYPE IS ROWID. 05 C SQL TYPE IS BLOB-LOCATOR. \
                05 D SQL TYPE BINARY (3).";
    assert_eq!(
        offsets(&layout(text, "")),
        "R 0+1077, A 0+1028, A-LENGTH 0+4, A-DATA 4+1024, B 1028+42, B-LEN 1028+2, B-TEXT 1030+40, C 1070+4, D \
         1074+3"
    );
}

#[test]
fn a_constant_can_be_the_length_of_an_earlier_item() {
    let text = "01 R. 05 K. 88 NONE VALUE SPACES. 10 A PIC XX. 10 B PIC 999 COMP-3. 78 REST VALUE 10 - LENGTH OF \
                K. 05 C PIC X(REST).
        01 ALL-OF CONSTANT AS LENGTH OF R. 01 S PIC X(ALL-OF).";
    assert_eq!(offsets(&layout(text, "")), "R 0+10, K 0+4, A 0+2, B 2+2, C 4+6, S 0+10, S 0+10");
}

#[test]
fn ibm_i_has_date_items() {
    let text = "01 R. 05 D FORMAT DATE. 05 P FORMAT OF DATE IS '%y%j' COMP-3. 05 T FORMAT TIME. 05 S FORMAT TIMESTAMP.";
    let file = [&b"2024-03-09"[..], &hex("39365F"), b"13.05.00", &[b' '; 26]].concat();
    let json =
        to_json(&Converter::new(&layout(text, "dialect=ibm-i encoding=ascii")), &file).unwrap();
    assert_eq!(json, "{\"D\":\"2024-03-09\",\"P\":\"2039-12-31\",\"T\":\"13.05.00\",\"S\":null}\n");
    assert!(refusal(text, "").contains("ibm-i"));
}
