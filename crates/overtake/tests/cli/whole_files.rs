//! A file that a command writes takes the place of the old one only when it is whole.
#![cfg(unix)]

use crate::scratch::{Ran, Scratch};
use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

/// Each command that writes files, with one of those files.
const WRITERS: [(&str, &str); 4] = [
    ("report all.json --witnesses 0 -o out/r.html", "out/r.html"),
    ("merge all.json --expect out/base.json --accept", "out/base.json"),
    ("generate SB -o out", "out/SB.litmus"),
    ("man -o out", "out/overtake-check.1"),
];

fn scratch() -> Scratch {
    let scratch = Scratch::with(&[("out/other", "")]);
    scratch.store("MP.litmus", "generate MP");
    scratch.store("all.json", "check MP.litmus --format json");
    scratch
}

/// Runs `line` after some commands of the shell.
fn run_after(scratch: &Scratch, commands: &str, line: &str) -> Ran {
    let mut shell = Command::new("sh");
    let script = format!("{commands}; exec \"$0\" {line}");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_overtake")]).current_dir(scratch.path(""));
    Ran::of(shell, "")
}

fn files(scratch: &Scratch) -> BTreeMap<std::path::PathBuf, Vec<u8>> {
    let paths = fs::read_dir(scratch.path("out")).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

fn mode(scratch: &Scratch, file: &str) -> u32 {
    fs::metadata(scratch.path(file)).unwrap().permissions().mode() & 0o777
}

#[test]
fn a_write_that_fails_leaves_the_folder_as_it_was() {
    let scratch = scratch();
    for (line, _) in WRITERS {
        scratch.run(line).exits(0);
        let before = files(&scratch);
        run_after(&scratch, "trap '' XFSZ; ulimit -f 0", line).exits(2).tells("cannot write");
        // Unless it is ignored, the signal kills the process in the midst of its writing.
        assert_ne!(run_after(&scratch, "ulimit -c 0; ulimit -f 0", line).code, 0);
        assert!(files(&scratch) == before, "{line}");
    }
}

#[test]
fn a_link_stays_a_link_and_a_file_keeps_its_permissions() {
    for (line, file) in WRITERS {
        let scratch = scratch();
        symlink("../real", scratch.path(file)).unwrap();
        run_after(&scratch, "umask 027", line).exits(0);
        assert_eq!(mode(&scratch, "real"), 0o640, "{line}");
        let text = scratch.read("real");

        scratch.write("real", "");
        fs::set_permissions(scratch.path("real"), Permissions::from_mode(0o604)).unwrap();
        scratch.run(line).exits(0);
        assert!(scratch.path(file).is_symlink() && !text.is_empty(), "{line}");
        assert_eq!((scratch.read("real"), mode(&scratch, "real")), (text, 0o604));
    }
}

#[test]
fn standard_output_is_written_to_and_not_replaced() {
    let scratch = scratch();
    let line = "report all.json -o /dev/stdout";
    scratch.run(line).exits(0).prints("</html>");

    let opened = File::create(scratch.path("page")).unwrap();
    assert!(scratch.command(line).stdout(opened.try_clone().unwrap()).output().unwrap().status.success());
    assert!(opened.metadata().unwrap().len() > 0);
}
