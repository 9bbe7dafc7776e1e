//! The options that say how a C program is compiled.

use overtake_batch::programs::Compiler;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "C programs")]
pub struct CompilerOptions {
    /// Define a macro. May be repeated
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<OsString>,

    /// The clang to run, with no shell. Words are split at spaces, but not within quotes [default: clang]
    #[arg(long, value_name = "COMMAND", value_parser = words)]
    cc: Option<Words>,

    /// More flags for it, split likewise. May be repeated
    #[arg(long, value_name = "FLAGS", value_parser = words, allow_hyphen_values = true)]
    cflags: Vec<Words>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Words(pub Vec<String>);

impl CompilerOptions {
    /// The compiler, which is to look for headers in `folders` too.
    pub fn compiler(&self, folders: &[PathBuf]) -> Compiler {
        let with = |flag: &str, value: OsString| [flag.into(), value];
        let defined = self.define.iter().flat_map(|name| with("-D", name.clone()));
        let included = folders.iter().flat_map(|folder| with("-I", folder.into()));
        let each = |words: &Words| words.0.iter().map(OsString::from).collect::<Vec<_>>();
        let flags = defined.chain(included).chain(self.cflags.iter().flat_map(each));
        Compiler { command: self.cc.as_ref().map(each).unwrap_or_default(), flags: flags.collect() }
    }
}

/// Splits a command at the spaces that are not within quotes.
pub fn words(text: &str) -> Result<Words, &'static str> {
    let (mut words, mut word, mut open_quote) = (Vec::new(), None::<String>, None);
    for character in text.chars() {
        match (open_quote, character) {
            (None, '\'' | '"') => (open_quote, word) = (Some(character), Some(word.unwrap_or_default())),
            (None, _) if character.is_whitespace() => words.extend(word.take()),
            _ if open_quote == Some(character) => open_quote = None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    match open_quote {
        Some(_) => Err("a quote is never closed"),
        None => Ok(Words(words.into_iter().chain(word).collect())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_split_at_spaces_outside_quotes_and_nothing_else_is_special() {
        let wanted = ["-I", "my folder", "-DX=\"a\"", "$(b);", ""].map(String::from);
        assert_eq!(words(r#" -I "my folder"  -DX='"a"' $(b); ''"#), Ok(Words(wanted.into())));
        assert!(words("-I 'open").is_err());
    }
}
