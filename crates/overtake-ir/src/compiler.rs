//! Calls the user's clang, with no shell.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use tempfile::TempDir;

/// The most text that a compiler may give.
const MOST_BYTES: u64 = 256 << 20;
/// How often the limits are looked at while the compiler runs.
const POLL: Duration = Duration::from_millis(10);
/// The versions that are looked for as `clang-N`, if there is no `clang`.
const VERSIONS: std::ops::RangeInclusive<u32> = 14..=22;
/// These come after the user's flags, and so win. An optimiser would hide races, and invent others.
const OWN_FLAGS: [&str; 10] = [
    "-S",
    "-emit-llvm",
    "-O0",
    "-g",
    "-fno-stack-protector",
    "-U_FORTIFY_SOURCE",
    // Without this, `std::shared_ptr` reads its two counts as one atomic.
    "-D_GLIBCXX_TSAN=1",
    "-fno-color-diagnostics",
    "-o",
    "-",
];

/// Our own versions of the headers that other checkers' harnesses include.
const HEADERS: [(&str, &str); 2] =
    [("genmc.h", include_str!("../include/genmc.h")), ("dat3m.h", include_str!("../include/dat3m.h"))];

/// Whether the name of a file says that it is a whole program: C, C++ or LLVM's text.
pub fn is_program(path: &Path) -> bool {
    // To clang, `.C` is C++.
    path.extension().is_some_and(|found| {
        ["c", "cc", "cpp", "cxx", "ll"].iter().any(|known| found.eq_ignore_ascii_case(known))
    })
}

/// A compiler, and what to tell it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Compiler {
    /// The program and its first arguments. If it is empty, clang is looked for on `PATH`.
    pub command: Vec<OsString>,
    /// More arguments, such as `-DN=3`.
    pub flags: Vec<OsString>,
}

/// Why a file gave no text.
#[derive(Debug)]
pub enum CompileError<Stop> {
    /// There is no compiler of this name.
    Missing(String),
    /// It failed, and said this.
    Failed(String),
    /// A limit was met, and it was ended.
    Stopped(Stop),
}

impl Compiler {
    /// LLVM's text for the file at `path`. The compiler is ended as soon as `must_stop` gives a reason.
    pub fn compile<Stop>(
        &self,
        path: &Path,
        must_stop: impl Fn() -> Option<Stop>,
    ) -> Result<String, CompileError<Stop>> {
        // With nowhere to write them, a program that needs none still compiles.
        let headers = write_headers().ok();
        output_of(self.start(path, headers.as_ref().map(TempDir::path))?, must_stop)
    }

    fn start<Stop>(&self, path: &Path, headers: Option<&Path>) -> Result<Child, CompileError<Stop>> {
        let usual = ["clang".into()]
            .into_iter()
            .chain(VERSIONS.rev().map(|version| format!("clang-{version}").into()));
        let names: Vec<OsString> =
            self.command.first().map_or_else(|| usual.collect(), |name| vec![name.clone()]);
        // A name that starts with `-` or `@` would be read as a flag, or as a file of flags.
        let is_misread = matches!(path.as_os_str().as_encoded_bytes(), [b'-' | b'@', ..]);
        let path = if is_misread { Path::new(".").join(path) } else { path.to_owned() };
        for name in &names {
            let mut command = Command::new(name);
            command.args(self.command.iter().skip(1)).args(&self.flags);
            if let Some(folder) = headers {
                // The text must not change with the name of a temporary folder, since a journal knows a program by it.
                command
                    .arg("-idirafter")
                    .arg(folder)
                    .arg(format!("-fdebug-prefix-map={}=overtake", folder.display()));
            }
            command.args(OWN_FLAGS).arg(&path);
            match command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
                Ok(child) => return Ok(child),
                Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
                Err(cause) => {
                    return Err(CompileError::Failed(format!("cannot run {}: {cause}", name.display())));
                }
            }
        }
        Err(CompileError::Missing(names[0].to_string_lossy().into_owned()))
    }
}

/// What a compiler prints, whose two outputs must be pipes. It is ended as soon as `must_stop` gives a reason.
pub fn output_of<Stop>(
    mut child: Child,
    must_stop: impl Fn() -> Option<Stop>,
) -> Result<String, CompileError<Stop>> {
    let outputs = [drain(child.stdout.take()), drain(child.stderr.take())];
    let finished = finish(&mut child, &outputs, must_stop);
    if finished.is_err() {
        // It may have ended by itself already.
        _ = child.kill();
        _ = child.wait();
    }
    finished
}

fn write_headers() -> io::Result<TempDir> {
    let folder = TempDir::with_prefix("overtake")?;
    HEADERS.iter().try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
    Ok(folder)
}

/// Reads a pipe to its end on a thread of its own, so that the compiler never waits for room in the other.
fn drain(pipe: Option<impl Read + Send + 'static>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    // If there can be no thread, the sender is dropped, and the receiver learns that.
    _ = std::thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        if pipe.is_some_and(|pipe| pipe.take(MOST_BYTES).read_to_end(&mut bytes).is_ok()) {
            _ = sender.send(bytes);
        }
    });
    receiver
}

fn finish<Stop>(
    child: &mut Child,
    [text, messages]: &[Receiver<Vec<u8>>; 2],
    must_stop: impl Fn() -> Option<Stop>,
) -> Result<String, CompileError<Stop>> {
    let go_on = || must_stop().map_or(Ok(()), |stop| Err(CompileError::Stopped(stop)));
    let failed = |cause: &str| CompileError::Failed(cause.into());
    let receive = |output: &Receiver<Vec<u8>>| loop {
        match output.recv_timeout(POLL) {
            Ok(bytes) if bytes.len() as u64 == MOST_BYTES => return Err(failed("its output is too long")),
            Ok(bytes) => return Ok(String::from_utf8_lossy(&bytes).into_owned()),
            Err(RecvTimeoutError::Timeout) => go_on()?,
            Err(RecvTimeoutError::Disconnected) => return Err(failed("its output cannot be read")),
        }
    };
    let (text, messages) = (receive(text)?, receive(messages)?);
    loop {
        match child.try_wait().map_err(|cause| failed(&cause.to_string()))? {
            Some(status) if status.success() => return Ok(text),
            Some(status) => {
                // The signal that interrupts a run may have reached the compiler first.
                go_on()?;
                return Err(failed(&if messages.trim().is_empty() { status.to_string() } else { messages }));
            }
            None => go_on().map(|()| std::thread::sleep(POLL / 50))?,
        }
    }
}
