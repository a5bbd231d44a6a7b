//! Settings files.

use crate::support::{options, to_json};
use cobol_layout_convert::{Converter, Layout};
use std::fs;

fn folder(settings: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("books/members")).unwrap();
    for (name, text) in [
        ("books/HEAD.cpy", "05 DAY-NO PIC 99."),
        ("books/FEE.cpy", "01 FEE. COPY DUE."),
        ("books/members/DUE.cpy", "05 DUE PIC 999."),
        ("fees.toml", settings),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

const FEES: &str = "\u{FEFF}copybook = ['books/HEAD.cpy', 'books/FEE.cpy'] # two\r
copy_path = 'books/members'\r\nencoding = 'ascii'\nframing = 'lines'\nskip_bytes = 1\nodo_slide = true
when = ['FIRST THEN HEAD', 'OTHER THEN FEE']";

#[test]
fn paths_start_at_the_file_and_options_beside_it_win() {
    let folder = folder(FEES);
    let read = |given: &str, file: &[u8]| {
        to_json(
            &Converter::new(
                &Layout::from_file(folder.path().join("fees.toml"), &options(given)).unwrap(),
            ),
            file,
        )
        .unwrap()
    };
    assert_eq!(read("", b"#31\n250\n"), "{\"DAY-NO\":31}\n{\"DUE\":250}\n");
    assert_eq!(
        read("framing=odo skip_bytes=0 when=DUE=314:FEE", b"314250"),
        "{\"DUE\":314}\n{\"DUE\":250}\n"
    );
}

#[test]
fn a_bad_file_is_pointed_at() {
    for (settings, expected) in [
        (
            "copybook = 'books/HEAD.cpy'\nframng = 'rdw'",
            "2 | framng = 'rdw'\n  | ^^^^^^\nhelp: did you mean `framing`?",
        ),
        ("copybook = 'books/HEAD.cpy'\nlrecl = 0", "2 | lrecl = 0\n  |         ^\n"),
        ("copybook = 'books/HEAD.cpy'\ndialect = ['ibm']", "takes one string"),
        ("copybook = books", "invalid TOML"),
        ("copybooks = 'A'", "did you mean `copybook`?"),
        ("", "name no copybook"),
        ("copybook = 'NONE.cpy'", "cannot read"),
    ] {
        let message = Layout::from_file(folder(settings).path().join("fees.toml"), &options(""))
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn the_macro_takes_one_too() {
    cobol_layout::copybook!(file = "../tests/copybooks/trips.toml");
    let mut writer = Trip::writer(Vec::new());
    writer.write(&TripBuf::new()).unwrap();
    assert_eq!(writer.finish().unwrap(), [TripBuf::new().as_bytes(), b"\n"].concat());
}
