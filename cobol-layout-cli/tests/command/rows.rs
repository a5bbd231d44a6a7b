//! Several inputs and outputs, rejects, and saved settings.

use crate::Folder;

const FLAGS: &str = "--encoding ascii --framing lines --when K=F:FLOCK --when K=E:EWE";

fn flocks() -> Folder {
    let folder =
        Folder::new("01 FLOCK. 05 K PIC X. 05 FARM PIC XX. 01 EWE. 05 K PIC X. 05 KG PIC 99.");
    folder.write("one", "FAB\nE31\n");
    folder.write("two", "FCD\nE??\nE28\n");
    folder
}

#[test]
fn each_type_and_the_rejects_get_a_file() {
    let folder = flocks();
    let ran = folder.run(&format!(
        "convert book.cpy one two {FLAGS} --carry FARM --with file,number -o out/{{type}}.csv --on-invalid skip \
         --rejects bad"
    ));
    assert!(ran.status == 0 && ran.err.contains("skipped 1 of 5 records"), "{ran:?}");
    assert_eq!(folder.read("out/FLOCK.csv"), b"K,FARM,_file,_number\nF,AB,one,1\nF,CD,two,1\n");
    assert_eq!(
        folder.read("out/EWE.csv"),
        b"K,KG,FARM,_file,_number\nE,31,AB,one,2\nE,28,CD,two,3\n"
    );
    assert_eq!(folder.read("bad"), b"E??\n");
}

#[test]
fn a_failure_names_its_file_and_leaves_no_output() {
    let folder = flocks();
    folder.write("EWE.csv", "old");
    let ran = folder.run(&format!("convert book.cpy one two {FLAGS} -o {{type}}.csv"));
    assert!(ran.status == 1 && ran.err.starts_with("error: two: record 2, byte 5: KG"), "{ran:?}");
    assert_eq!(
        (folder.names().join(" ").as_str(), &folder.read("EWE.csv")[..]),
        ("EWE.csv book.cpy one two", &b"old"[..])
    );
    for flags in ["--rejects bad", "--on-invalid skip --rejects one", "--carry KILOS", "--nest EWE"]
    {
        assert_eq!(
            folder.run(&format!("convert book.cpy one {FLAGS} {flags}")).status,
            2,
            "{flags}"
        );
    }
    assert_eq!(
        folder
            .run(&format!(
                "convert book.cpy one {FLAGS} --on-invalid skip --rejects same -o ./same"
            ))
            .status,
        1
    );
    assert_eq!(folder.names().len(), 4);
}

#[test]
fn check_saves_what_it_ran_with() {
    let folder = flocks();
    std::fs::create_dir(folder.path("kept")).unwrap();
    let ran = folder.run(&format!(
        "check book.cpy one one {FLAGS} --skip-bytes 0 --decimal-comma --save kept/flocks.toml"
    ));
    assert!(ran.text().starts_with("4 records, no faults"), "{ran:?}");
    let expected = "copybook = \"../book.cpy\"\nencoding = \"ascii\"\ndecimal_comma = true\nwhen = [\n    \
                    \"K=F:FLOCK\",\n    \"K=E:EWE\",\n]\nframing = \"lines\"\nskip_bytes = 0\n";
    assert_eq!(str::from_utf8(&folder.read("kept/flocks.toml")).unwrap(), expected);
    assert_eq!(
        folder.run("convert kept/flocks.toml one --where EWE").text(),
        "{\"K\":\"E\",\"KG\":31}\n"
    );
}
