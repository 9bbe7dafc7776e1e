//! A folder to run the binary in, and some tests to put there.

use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

/// Store buffering. It can happen in `tso`, with 4 states, and cannot in `sc`, with 3.
pub const SB: &str = r"X86 SB
{ }
 P0          | P1          ;
 MOV [x],$1  | MOV [y],$1  ;
 MOV EAX,[y] | MOV EAX,[x] ;
exists (0:EAX=0 /\ 1:EAX=0)
";

/// Message passing. It cannot happen in `tso`, with 3 states.
pub const MP: &str = r"X86 MP
{ }
 P0         | P1          ;
 MOV [x],$1 | MOV EAX,[y] ;
 MOV [y],$1 | MOV EBX,[x] ;
exists (1:EAX=1 /\ 1:EBX=0)
";

/// Its fourth line is wrong.
pub const BROKEN: &str = "X86 Broken\n{ }\n P0 ;\n FROB [x],$1 ;\nexists (x=1)\n";

/// It counts its passes until it sees a flag, so no bound on its loop is enough.
pub const COUNTING: &str = "PPC Counting
{ 0:r2=x; 1:r2=x; }
 P0           | P1           ;
 li r1,1      | L:           ;
 stw r1,0(r2) | addi r3,r3,1 ;
              | lwz r1,0(r2) ;
              | cmpwi r1,0   ;
              | beq L        ;
exists (1:r3=1000)
";

/// The options under which [`endless`] has no end.
pub const LITERALLY: &str = "-m relaxed --strategy literal";

/// [`SB`] with fences, under the same name.
pub fn fenced_sb() -> String {
    SB.replace(" MOV EAX,[y]", " MFENCE | MFENCE ;\n MOV EAX,[y]")
}

/// A ring of twelve threads, which is far beyond the literal engine.
pub fn endless() -> String {
    let row = |cell: fn(usize) -> String| (0..12).map(cell).collect::<Vec<_>>().join(" | ");
    let threads = row(|thread| format!("P{thread}"));
    let writes = row(|thread| format!("MOV [x{thread}],$1"));
    let reads = row(|thread| format!("MOV EAX,[x{}]", (thread + 1) % 12));
    format!("X86 Endless\n{{ }}\n{threads} ;\n{writes} ;\n{reads} ;\nexists (0:EAX=7)\n")
}

/// A committed sample of a stored format.
pub fn sample(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub struct Scratch(tempfile::TempDir);

/// How a call ended.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    /// With some eighty generated tests in `suite`.
    pub fn with_suite() -> Scratch {
        let scratch = Scratch::with(&[]);
        scratch.run("generate --family MP,SB,LB,WRC,R --with po,addr,lwsync,sync -o suite").exits(0);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    /// The binary, with the words of `line` as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_overtake"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
            .env_remove("RUST_LOG")
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR")
            .env_remove("HERDLIB");
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(self.command(line), "")
    }

    /// Runs `line`, which must succeed, and keeps its output in `file`.
    pub fn store(&self, file: &str, line: &str) {
        self.write(file, self.run(line).exits(0).out);
    }
}

impl Ran {
    pub fn of(command: Command, input: &str) -> Ran {
        let mut command = assert_cmd::Command::from_std(command);
        command.write_stdin(input).timeout(Duration::from_secs(300)).output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Ran {
        assert!(self.out.contains(part), "no {part:?} in\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn never_prints(self, part: &str) -> Ran {
        assert!(!self.out.contains(part), "{part:?} in\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn tells(self, part: &str) -> Ran {
        assert!(self.err.contains(part), "no {part:?} in\n{}", self.err);
        self
    }

    /// Each line of JSON.
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Each line of JSON, less the one field that varies.
    pub fn timeless(&self) -> Vec<Value> {
        let mut lines = self.json();
        lines.iter_mut().for_each(|line| line["seconds"] = Value::Null);
        lines
    }

    /// A field of each line of JSON.
    pub fn each(&self, field: &str) -> Vec<String> {
        let text = |line: &Value| line[field].as_str().map_or_else(|| line[field].to_string(), String::from);
        self.json().iter().map(text).collect()
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }
}
