//! Nothing is lost: `-o` appears whole or not at all.

use crate::Folder;

const UNTOUCHED: [&str; 4] = ["book.cpy", "data", "data.jsonl", "out"];

fn with_old_output(records: usize) -> Folder {
    let folder = Folder::with_meters(records);
    folder.write("out", "old");
    folder
}

fn assert_untouched(folder: &Folder) {
    assert_eq!(
        (folder.read("out"), folder.names()),
        (b"old".to_vec(), UNTOUCHED.map(String::from).to_vec())
    );
}

#[test]
fn a_failure_leaves_an_existing_file_as_it_was() {
    let folder = with_old_output(3);
    folder.write("data", [folder.read("data"), vec![0xF1]].concat());
    folder.write("data.jsonl", "{}\n{\"UNITS\":-1}");
    for arguments in [
        "convert book.cpy data -o out",
        "convert book.cpy data -o new.csv",
        "encode book.cpy data.jsonl -o out",
    ] {
        assert_eq!(folder.run(arguments).status, 1);
        assert_untouched(&folder);
    }
}

#[cfg(unix)]
#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with_meters(3);
    let data = folder.read("data");
    folder.shell("ln data hard; ln -s data soft");
    for line in [
        "data -o data",
        "data -o ./hard",
        "data -o soft",
        "- -o data < data",
        "data >> data",
        "data -o book.cpy",
    ] {
        assert_eq!(folder.shell(&format!("\"$0\" convert book.cpy {line}")).status, 2, "{line}");
    }
    assert_eq!(folder.read("data"), data);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let folder = with_old_output(1);
    let ran = folder
        .shell("chmod 600 out; ln -s out link; \"$0\" convert book.cpy data -o link; test -L link && ls -l out");
    assert!(
        ran.text().starts_with("-rw------- ") || ran.text().starts_with("-rw-------@"),
        "{ran:?}"
    );
    assert_eq!(folder.read("out"), folder.read("data.jsonl"));
}

/// The links are our own: a fault here, as root, would destroy the system's `/dev/stdout`.
#[cfg(target_os = "linux")]
#[test]
fn a_link_to_a_descriptor_is_written_through() {
    let folder = Folder::with_meters(1);
    let row = String::from_utf8(folder.read("data.jsonl")).unwrap();
    for number in [1, 3] {
        let convert = "\"$0\" convert book.cpy data -o link";
        let ran = folder.shell(&format!(
            "ln -sf /proc/self/fd/{number} link; (echo A; {convert}; echo B; {convert}) >log 3>&1; test -L link"
        ));
        assert_eq!((ran.status, folder.read("log")), (0, format!("A\n{row}B\n{row}").into_bytes()));
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_gets_its_file_and_a_loop_is_an_error() {
    let folder = Folder::with_meters(1);
    let ran = folder.shell(
        "mkdir in; ln -s ../new in/link; \"$0\" convert book.cpy data -o in/link; test -L in/link",
    );
    assert_eq!((ran.status, folder.read("new")), (0, folder.read("data.jsonl")));
    assert_eq!(folder.shell("ln -s loop loop; \"$0\" convert book.cpy data -o loop").status, 1);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = with_old_output(1);
    let owner = || folder.path("out").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    // This takes effect only for root.
    let _ = chown(folder.path("out"), Some(12), Some(34));
    let before = owner();
    assert_eq!((folder.run("convert book.cpy data -o out").status, owner()), (0, before));
}

#[cfg(unix)]
#[test]
fn a_hang_up_does_not_end_it_under_nohup() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let folder = Folder::with_meters(100);
    let mut child = Command::new("nohup")
        .args([env!("CARGO_BIN_EXE_cobol-layout"), "convert", "book.cpy", "-", "-o", "out"])
        .current_dir(folder.path(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, half) = (child.stdin.take().unwrap(), folder.read("data").repeat(500));
    input.write_all(&half).unwrap();
    folder.shell(&format!("kill -HUP {}", child.id()));
    input.write_all(&half).unwrap();
    drop(input);
    assert!(child.wait().unwrap().success());
    assert!(folder.read("out") == folder.read("data.jsonl").repeat(1000));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = with_old_output(3000);
    for command in [
        "convert book.cpy data",
        "convert book.cpy data --to csv",
        "convert book.cpy data --to parquet",
        "encode book.cpy data.jsonl",
    ] {
        if command.ends_with("parquet") && !cfg!(feature = "parquet") {
            continue;
        }
        let full = folder.shell(&format!("\"$0\" {command} > /dev/full"));
        assert!(full.status == 1 && full.err.contains("No space left"), "{full:?}");
        // A limit on file size fails a write midway, as a disk that fills up does.
        let limited = folder.shell(&format!("trap '' XFSZ; ulimit -f 1; \"$0\" {command} -o out"));
        assert!(limited.status == 1 && limited.err.contains("cannot write"), "{limited:?}");
        assert_untouched(&folder);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_partial_file() {
    use std::io::Write;
    use std::process::Stdio;

    let folder = with_old_output(100);
    // A test run in the background has inherited an ignored INT, which the command leaves ignored.
    let is_heeded = |signal: &&str| folder.shell(&format!("kill -{signal} $$")).status != 0;
    for signal in ["INT", "TERM", "HUP"].into_iter().filter(is_heeded) {
        let mut child = folder
            .command("convert book.cpy - -o out")
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        // More than a pipe holds, so the command is at work by the time this returns.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&folder.read("data").repeat(1000)).unwrap();
        assert_eq!(folder.names().len(), UNTOUCHED.len() + 1);
        folder.shell(&format!("kill -{signal} {}", child.id()));
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_untouched(&folder);
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_a_quiet_end() {
    let ran =
        Folder::with_meters(20_000).shell("(\"$0\" convert book.cpy data; echo $? >&2) | head -1");
    assert_eq!((ran.text().lines().count(), &*ran.err), (1, "0\n"));
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_a_failure_if_there_is_another_output() {
    let folder = Folder::new("01 R. 05 N PIC 9(8).");
    folder.write("data", "00000001badbadba".repeat(50_000));
    let job = "convert book.cpy data --encoding ascii --on-invalid skip --rejects - -o out.csv";
    folder.shell(&format!("(\"$0\" {job}; echo $? > status) | head -c 8"));
    assert_eq!((folder.read("status"), folder.path("out.csv").exists()), (b"1\n".to_vec(), false));
}
