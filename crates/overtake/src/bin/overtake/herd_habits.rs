//! What to say to someone who calls overtake as they would call herd7.

use std::ffi::OsString;
use std::path::Path;

/// Flags of herd7, and what to do here. Left to the parser, `-model` would be `-m odel`.
const FLAGS: [(&[&str], &str); 22] = [
    (&["model", "cat"], "write `-m MODEL`. `overtake models` lists the built-in ones"),
    (&["variant"], "write `--variant NAME`"),
    (&["set-libdir", "libdir"], "write `-I DIR`, or set HERDLIB"),
    (&["conf"], "write `--conf FILE`"),
    (&["bell"], "write `--bell FILE`"),
    (&["macros"], "write `--macros FILE`"),
    (&["unroll"], "write `--unroll N`"),
    (&["timeout"], "write `--timeout SECONDS`"),
    (&["names"], "write `--name PATTERN`, or give a list whose name starts with @"),
    (&["excl"], "write `--exclude PATTERN`"),
    (&["kinds"], "write `--expect FILE`"),
    (&["conds"], "write `overtake explain FILE --outcome CONDITION`"),
    (
        &[
            "show",
            "showone",
            "nshow",
            "view",
            "gv",
            "evince",
            "preview",
            "graph",
            "doshow",
            "unshow",
            "showevents",
        ],
        "`overtake explain FILE --format svg`, or `dot`, draws an execution",
    ),
    (&["speedcheck"], "write `--first`"),
    (&["optace"], "leave it out. `--without NAME` turns a reduction off"),
    (&["candidates"], "`overtake count FILE` measures a search"),
    (&["exit"], "leave it out. A batch always goes on past an error, and exits with 2"),
    (&["hexa"], "leave it out. Values are in decimal, and `--expect` reads logs in either base"),
    (&["debug"], "write `-v`, or `-vv` for more"),
    (&["version"], "write `--version`"),
    (&["help"], "write `--help`"),
    (
        &["through", "skipcheck", "skipchecks", "checkfilter", "rename", "outcomereads"],
        "overtake has nothing like it",
    ),
];

/// What to do here in place of a flag of herd7.
pub fn advice(flag: &str) -> Option<&'static str> {
    FLAGS.iter().find(|(flags, _)| flags.contains(&flag)).map(|(_, advice)| *advice)
}

/// What is wrong with the `words` after the program's name, if it is a habit from herd7.
pub fn objection(words: &[OsString]) -> Option<String> {
    let options =
        words.iter().take_while(|&word| word != "--").filter_map(|word| word.to_str()?.strip_prefix('-'));
    for flag in options {
        if let Some(advice) = advice(flag) {
            return Some(format!("`-{flag}` is a flag of herd7: {advice}"));
        }
    }
    let first = Path::new(words.first()?);
    let is_list = first.file_name()?.as_encoded_bytes().starts_with(b"@");
    (is_list || first.extension()? == "litmus")
        .then(|| format!("a command comes first: `overtake check {}`", first.display()))
}
