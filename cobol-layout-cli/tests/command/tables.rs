//! Flat columns, tables that join, and their schemas.

use super::Folder;

fn header(copybook: &str, flags: &str) -> String {
    let folder = Folder::new(copybook);
    folder.write("data", "");
    let ran = folder.run(&format!("convert book.cpy data --to csv --names snake {flags}"));
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.text().trim_end().to_owned()
}

#[test]
fn a_flat_name_is_unique_short_and_the_same_whatever_is_selected() {
    let repeated = "01 R. 05 ZIP PIC X. 05 HOME. 10 ZIP PIC X. 05 WORK. 10 ZIP PIC X. \
                    05 FILLER PIC X. 05 FILLER PIC X.";
    assert_eq!(header(repeated, ""), "zip,home_zip,work_zip");
    assert_eq!(header(repeated, "--select HOME"), "home_zip");
    assert_eq!(header(repeated, "--filler keep"), "zip,home_zip,work_zip,filler,filler_2");
    assert_eq!(
        header("01 R. 05 A PIC X OCCURS 2. 05 A-2 PIC X. 05 A-3 PIC X. 05 A_3 PIC X.", ""),
        "a_1,a_2,a_2_2,a_3,a_3_2"
    );
    let long = "G".repeat(60);
    let names = header(
        &format!("01 R.\n05 A{long}.\n10 ZIP PIC X.\n05 B{long}.\n10 ZIP PIC X."),
        "--source-format free",
    );
    let (first, second) = names.split_once(',').unwrap();
    assert!(first != second && first.len() <= 63 && second.len() <= 63, "{names}");
}

#[test]
fn kept_filler_that_is_not_expected_back_is_named_with_its_flag() {
    let folder = Folder::new("01 R. 05 FILLER PIC X. 05 G OCCURS 2. 10 N PIC 9. 10 FILLER PIC X.");
    folder.write("data", b"\xC1\xF1\xC2\xF2\xC3");
    for names in ["--names cobol", "--names snake", "--names snake --flatten"] {
        for rows in ["rows.csv", "rows.jsonl"] {
            let ran = folder.run(&format!("convert book.cpy data {names} --filler keep -o {rows}"));
            assert_eq!(ran.status, 0, "{ran:?}");
            let ran = folder.run(&format!("encode book.cpy {rows} {names}"));
            let says = |words: &str| ran.err.to_lowercase().contains(words);
            assert!(ran.status == 1 && says("`filler`") && says("--filler keep"), "{ran:?}");
            let ran = folder.run(&format!("encode book.cpy {rows} {names} --filler keep"));
            assert_eq!(ran.out, folder.read("data"));
        }
    }
}

#[test]
fn exploded_rows_are_refused_as_such() {
    let folder = Folder::new("01 R. 05 TAG PIC X. 05 G OCCURS 2. 10 QTY PIC 9.");
    folder.write("rows.csv", "tag,qty\nA,1\nA,2\n");
    let ran = folder.run("encode book.cpy rows.csv --names snake");
    assert!(ran.status == 1 && ran.err.contains("--explode are no whole records"), "{ran:?}");
}

const FIRM: &str =
    "01 FIRM. 05 KIND PIC X. 05 NAME PIC X. 01 DEPT. 05 KIND PIC X. 05 CODE PIC 9 OCCURS 2.
                    01 SITE. 05 KIND PIC X. 05 TOWN PIC X.";

fn firms(data: &str) -> Folder {
    let folder = Folder::new(FIRM);
    let rules = ["FIRM", "DEPT", "SITE"]
        .map(|name| format!("\"KIND OF FIRM = '{}' THEN {name}\"", &name[..1]));
    let job = "[job]\nnest = [\"SITE OF FIRM\", \"DEPT OF FIRM\"]\nnames = \"snake\"";
    let file = "copybook = \"book.cpy\"\nencoding = \"ascii\"\nframing = \"lines\"";
    folder.write("book.toml", format!("{file}\nwhen = [{}]\n{job}", rules.join(", ")));
    folder.write("data", data);
    folder
}

#[test]
fn children_in_a_hierarchy_that_branches_get_their_own_parent() {
    let folder = firms("FA\nD12\nSX\nFB\nSY\n");
    assert_eq!(folder.run("convert book.toml data -o {table}.csv").status, 0);
    assert_eq!(folder.read("site.csv"), b"_number,_parent,site_kind,town\n3,1,S,X\n5,4,S,Y\n");
    assert_eq!(folder.read("code.csv"), b"_number,_index,code\n2,1,1\n2,2,2\n");
    let schema = folder.run("schema book.toml --for postgres --tables");
    assert_eq!(schema.text().matches("FOREIGN KEY (\"_parent\") REFERENCES \"firm\"").count(), 2);
    assert!(schema.text().contains("FOREIGN KEY (\"_number\") REFERENCES \"dept\""));

    folder.write("more", "FC\n");
    assert_eq!(folder.run("convert book.toml data more -o {table}.csv").status, 0);
    assert_eq!(
        folder.read("firm.csv"),
        b"_file,_number,firm_kind,name\ndata,1,F,A\ndata,4,F,B\nmore,1,F,C\n"
    );
    let ran = folder.run("convert book.toml data more --limit 1");
    assert_eq!((ran.text().lines().count(), ran.text().contains("\"town\":\"X\"")), (1, true));
}

#[test]
fn a_rule_is_not_doubted_for_records_that_a_limit_leaves_unread() {
    let folder = firms("FA\nD12\n");
    for command in ["convert", "check"] {
        let doubts = |limit: u8| {
            let ran = folder.run(&format!("{command} book.toml data data --limit {limit}"));
            assert_eq!(ran.status, 0, "{ran:?}");
            ran.err.matches("no record matches").count()
        };
        assert_eq!([1, 2, 5].map(doubts), [0, 0, 1], "{command}");
    }
}

#[test]
fn a_bad_value_leaves_no_table_or_takes_its_record_out_of_all() {
    let folder = firms("FA\nD1?\nD34\nD?4\n");
    let ran = folder.run("convert book.toml data -o {table}.csv");
    assert!(ran.status == 1 && ran.err.contains("record 2"), "{ran:?}");
    assert_eq!(folder.names(), ["book.cpy", "book.toml", "data"]);
    assert_eq!(folder.run("convert book.toml data -o {table}.csv --on-invalid skip").status, 0);
    assert_eq!(folder.read("dept.csv"), b"_number,_parent,dept_kind\n3,1,D\n");
    assert_eq!(folder.read("code.csv"), b"_number,_index,code\n3,1,3\n3,2,4\n");
    let ran = folder.run("convert book.toml data --table code --on-invalid null --with errors");
    assert_eq!(
        ran.text().lines().map(|line| line.contains("3F")).collect::<Vec<_>>(),
        [false, true, false, false, true, false]
    );
}

#[test]
fn what_cannot_go_together_is_a_wrong_call() {
    let folder = firms("");
    for flags in [
        "--flatten",
        "--explode CODE",
        "--with errors",
        "--table none",
        "--table firm -o {type}",
        "-o {type}{table}",
    ] {
        let ran = folder.run(&format!("convert book.toml missing {flags}"));
        assert_eq!(ran.status, 2, "{flags}: {ran:?}");
    }
    let wide = Folder::new("01 R. 05 A PIC X OCCURS 200000.");
    let ran = wide.run("convert book.cpy missing --flatten");
    assert!(
        ran.status == 2 && ran.err.contains("--explode") && ran.err.contains("{table}"),
        "{ran:?}"
    );
}
