//! The table `[job]` of a settings file.

use crate::Folder;

const FEES: &str = "01 FEE. 05 TAG PIC X. 05 DUE PIC 9V9.";
const SETTINGS: &str = "copybook = \"book.cpy\"\nencoding = \"ascii\"\n";

fn with_job(table: &str) -> Folder {
    let folder = Folder::new(FEES);
    folder.write("data", "H00A15B25T40");
    folder.write("job.toml", format!("{SETTINGS}[job]\n{table}"));
    folder
}

#[test]
fn a_saved_job_keeps_the_same_records_and_columns() {
    let folder = with_job("");
    let mut check = folder.command("check book.cpy data --encoding ascii --save saved.toml");
    check.args([
        "--where",
        "NOT FIRST",
        "--where",
        "NOT LAST",
        "--with",
        "number",
        "--threads",
        "1",
        "--strict",
    ]);
    assert!(check.output().unwrap().status.success());
    let saved = String::from_utf8(folder.read("saved.toml")).unwrap();
    assert!(!saved.contains("threads") && !saved.contains("strict"), "{saved}");
    let ran = folder.run("convert saved.toml data --to csv");
    assert_eq!(ran.text(), "TAG,DUE,_number\nA,1.5,2\nB,2.5,3\n");
}

#[test]
fn saving_again_keeps_the_keys_of_other_commands() {
    let folder = with_job("truncate = true\nwhere = \"NOT FIRST\"");
    assert_eq!(folder.run("check job.toml data --where DUE>2 --save again.toml").status, 0);
    let table = "[job]\nwhere = [\n    \"NOT FIRST\",\n    \"DUE>2\",\n]\ntruncate = true\n";
    assert_eq!(folder.read("again.toml"), format!("{SETTINGS}\n{table}").as_bytes());
}

#[test]
fn each_command_takes_the_keys_that_it_has_flags_for() {
    let folder = with_job("where = \"TAG = 'A'\"\nselect = \"DUE\"\ntruncate = true");
    assert_eq!(folder.run("convert job.toml data").text(), "{\"DUE\":1.5}\n");
    assert_eq!(folder.run("rewrite job.toml data").text(), "A15");
    folder.write("rows.csv", "TAG,DUE\nZ,1.25\n");
    assert_eq!(folder.run("encode job.toml rows.csv").text(), "Z12");
    assert_eq!(folder.run("encode job.toml rows.csv --truncate=false").status, 1);
}

#[test]
fn flags_narrow_a_saved_job() {
    let folder = with_job("where = \"NOT LAST\"\nselect = [\"TAG\", \"DUE\"]");
    let ran = folder.run("convert job.toml data --where DUE>2 --select TAG");
    assert_eq!(ran.text(), "{\"TAG\":\"B\"}\n");
}

#[test]
fn one_condition_cannot_cancel_another() {
    let folder = with_job("where = \"NOT FIRST\"");
    let mut convert = folder.command("convert job.toml data");
    let ran = convert.args(["--where", "DUE > 2) OR (DUE < 1"]).output().unwrap();
    assert_eq!((ran.status.code(), &ran.stdout[..]), (Some(1), &b""[..]));
}

#[test]
fn a_mistake_in_the_table_is_named_with_its_line() {
    for (table, complaint) in [
        ("wher = \"FIRST\"", "did you mean where?"),
        ("on_invalid = \"skp\"", "it takes error, null, skip"),
        ("on_invalid = [\"skip\", \"null\"]", "takes one string"),
        ("framing = \"lines\"", "move it above `[job]`"),
    ] {
        let ran = with_job(table).run("convert job.toml data");
        assert_eq!(ran.status, 2, "{ran:?}");
        assert!(ran.err.contains("job.toml:4") && ran.err.contains(complaint), "{ran:?}");
    }
}
