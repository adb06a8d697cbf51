//! Output files, which behave as they would after the shell's `>`.
#![cfg(target_os = "linux")]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use crate::{COPY, Ended, Folder};

const WRITES: &str = "A[1] := 'W; WRITE A;";
const REPORT: &str = "{\"outcome\":\"exit\"";

fn shell(folder: &Folder, script: &str) -> Ended {
    folder.shell(script).output().unwrap().into()
}

/// Root may write anything, so it gives up that right for the run.
fn report_as_a_user(folder: &Folder, path: &str) -> Ended {
    let is_root = fs::metadata(folder.path("p.nuc")).unwrap().uid() == 0;
    let user = if is_root { "setpriv --bounding-set=-dac_override --inh-caps=-all" } else { "" };
    shell(folder, &format!("{user} $0 run p.nuc --report {path}"))
}

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_dangling_link_is_followed() {
    let folder = Folder::main(WRITES);
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("sub/next", folder.path("link")).unwrap();
    symlink("r.json", folder.path("sub/next")).unwrap();
    folder.nucleus("run p.nuc --report link").code(0);
    assert!(folder.path("link").is_symlink() && folder.read("sub/r.json").starts_with(REPORT));
}

#[test]
fn an_old_file_of_any_length_keeps_its_links_and_its_mode() {
    let folder = Folder::main(WRITES).with("r.json", "");
    let report = folder.nucleus("run p.nuc --report new.json").code(0);
    let (expected, length) = (folder.read("new.json"), folder.read("new.json").len());
    fs::hard_link(folder.path("r.json"), folder.path("twin")).unwrap();
    set_mode(&folder, "r.json", 0o640);
    for old_length in [0, 1, length - 1, length, length + 1, 10 * length] {
        folder.write("r.json", "x".repeat(old_length));
        assert_eq!(folder.nucleus("run p.nuc --report r.json"), report);
        assert_eq!(folder.read("twin"), expected);
    }
    assert_eq!(fs::metadata(folder.path("r.json")).unwrap().mode() & 0o777, 0o640);
}

#[test]
fn a_read_only_file_is_refused_before_the_work() {
    let folder = Folder::main(WRITES).with("r.json", "old");
    set_mode(&folder, "r.json", 0o444);
    report_as_a_user(&folder, "r.json").code(2).prints("").says("r.json: Permission denied");
    assert_eq!(folder.read("r.json"), "old");
}

#[test]
fn a_read_only_folder_refuses_only_new_files() {
    let folder = Folder::main(WRITES).with("r.json", "old");
    set_mode(&folder, "", 0o555);
    let (old, new) = (report_as_a_user(&folder, "r.json"), report_as_a_user(&folder, "new.json"));
    set_mode(&folder, "", 0o755);
    old.code(0);
    new.code(2).prints("").says("new.json: Permission denied");
    assert!(folder.read("r.json").starts_with(REPORT));
}

#[test]
fn a_name_that_no_file_can_have_is_refused_before_the_work() {
    let folder = Folder::main(WRITES);
    symlink("circle", folder.path("circle")).unwrap();
    for name in ["new/", "new/.", ".", "p.nuc/r.json", "circle", &"n".repeat(300)] {
        let refusal = format!("cannot write {name}");
        folder.nucleus(&format!("run p.nuc --report {name}")).code(2).prints("").says(&refusal);
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_descriptor_by_any_name_is_added_to() {
    let folder = Folder::main(WRITES);
    symlink("/proc/self/fd/3", folder.path("three")).unwrap();
    for (words, before) in [
        ("/proc/self/fd/1 >> log", "old\nW\n"),
        ("/dev/stdout >> log", "old\nW\n"),
        ("/dev/stdout > log", "W\n"),
        ("/dev/stderr 2>> log", "old\n"),
        ("/dev/fd/3 3>> log", "old\n"),
        ("three 3>> log", "old\n"),
    ] {
        folder.write("log", "old\n");
        shell(&folder, &format!("$0 run p.nuc --report {words}")).code(0);
        assert!(folder.read("log").starts_with(&format!("{before}{REPORT}")), "{words}");
    }
}

#[test]
fn a_report_that_cannot_be_finished_leaves_things_as_they_were() {
    let folder = Folder::new("INTEGER ARRAY A[9999]; PROCEDURE M; NOP; EXIT; START M");
    let script = "ulimit -f 1; exec $0 run p.nuc --report r.json";
    shell(&folder, script).code(2).says("cannot write r.json");
    assert!(!folder.path("r.json").exists());
    for old in ["old".to_owned(), "old".repeat(10_000)] {
        folder.write("r.json", &old);
        shell(&folder, script).code(2).says("cannot write r.json");
        assert_eq!(folder.read("r.json"), old);
    }
}

#[test]
fn a_run_that_fails_makes_no_file() {
    let folder = Folder::new(COPY);
    folder.nucleus("run p.nuc missing.deck --report r.json").code(2);
    assert!(!folder.path("r.json").exists());
}

#[test]
fn a_report_never_replaces_an_input_by_any_name() {
    let folder = Folder::new(COPY).with("deck", "A\n");
    symlink("deck", folder.path("link")).unwrap();
    for report in ["p.nuc", "./deck", "link"] {
        folder
            .nucleus(&format!("run p.nuc deck --report {report}"))
            .code(2)
            .prints("")
            .says("is an input");
    }
    let redirected = folder
        .command("run p.nuc --report deck")
        .stdin(File::open(folder.path("deck")).unwrap())
        .output();
    Ended::from(redirected.unwrap()).code(2).says("is an input");
    assert_eq!((folder.read("p.nuc").as_str(), folder.read("deck").as_str()), (COPY, "A\n"));
    folder
        .nucleus("run p.nuc deck --report nowhere/r.json")
        .code(2)
        .prints("")
        .says("cannot write nowhere/r.json");
}
