//! Includes, variants, encodings, and a model as one text.

use crate::support::*;
use overtake_cat::{ModelError, Options, from_source};
use overtake_engines::front_end;
use overtake_engines::models::from_cat_file;
use overtake_program::engine::Model;
use std::fs;

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Self(folder)
    }

    fn load(&self, folders: &[&str], variants: &[&str]) -> Result<Model, ModelError> {
        let folders = folders.iter().map(|name| self.0.path().join(name)).collect();
        from_cat_file(
            &self.0.path().join("m.cat"),
            &Options {
                folders,
                variants: variants.iter().map(|&name| name.into()).collect(),
                ..Options::default()
            },
        )
    }

    fn refusal(&self) -> String {
        self.load(&[], &[]).err().unwrap().to_string()
    }
}

fn flags(model: Result<Model, ModelError>) -> Vec<String> {
    answer(SB, &model.unwrap()).flags
}

#[test]
fn an_include_is_looked_for_beside_the_model_then_in_each_folder_and_last_among_the_built_in() {
    let files = [
        ("m.cat", "include \"cos.cat\""),
        ("a/cos.cat", "flag empty 0 as a"),
        ("b/cos.cat", "flag empty 0 as b"),
    ];
    let folder = Folder::with(&files);
    assert!(flags(folder.load(&[], &[])).is_empty());
    assert_eq!(flags(folder.load(&["b", "a"], &[])), ["b"]);
    let folder = Folder::with(&[files[0], files[1], ("cos.cat", "flag empty 0 as beside")]);
    assert_eq!(flags(folder.load(&["a"], &[])), ["beside"]);
}

#[test]
fn variants_choose_statements_and_what_is_included() {
    let text =
        "if \"one\" && not \"two\" flag empty 0 as first else if variant \"two\" include \"two.cat\" end end";
    let folder = Folder::with(&[("m.cat", text)]);
    assert!(flags(folder.load(&[], &[])).is_empty());
    assert_eq!(flags(folder.load(&[], &["One"])), ["first"]);
    assert!(folder.load(&[], &["one", "two"]).err().unwrap().to_string().contains("cannot find `two.cat`"));
}

#[test]
fn the_source_holds_every_file_and_the_variants() {
    let folder = |part| Folder::with(&[("m.cat", "include \"part.cat\""), ("lib/part.cat", part)]);
    let source =
        |part, variants: &[&str]| folder(part).load(&["lib"], variants).unwrap().source().unwrap().to_owned();
    let part = "if \"on\" flag empty 0 as on end";
    assert_eq!(source(part, &["on", "a"]), source(part, &["a", "on"]));
    assert_ne!(source(part, &[]), source(part, &["on"]));
    assert_ne!(source(part, &[]), source("", &[]));
    assert_eq!(flags(from_source(&source(part, &["on"]), "m.cat", front_end)), ["on"]);
    let later = source(part, &[]).replace("\"cat\":1", "\"cat\":3");
    assert!(from_source(&later, "m.cat", front_end).err().unwrap().to_string().contains("version 3"));
}

#[test]
fn line_ends_and_a_byte_order_mark_change_nothing() {
    let text = "\"Mine\"\n# a comment\ninclude \"cos.cat\" // another\nacyclic po | rf | co | fr\n";
    let source =
        |text: &str| Folder::with(&[("m.cat", text)]).load(&[], &[]).unwrap().source().unwrap().to_owned();
    assert_eq!(source(&format!("\u{feff}{}", text.replace('\n', "\r\n"))), source(text));
}

#[test]
fn a_bad_include_is_an_error_in_the_file_that_has_it() {
    let shown = Folder::with(&[("m.cat", "\ninclude \"prat.cat\""), ("part.cat", "")]).refusal();
    assert!(
        shown.contains("m.cat:2:9: error: cannot find `prat.cat`") && shown.contains("`part.cat`?"),
        "{shown}"
    );
    let shown =
        Folder::with(&[("m.cat", "include \"a.cat\""), ("a.cat", "\n\ninclude \"./m.cat\"")]).refusal();
    assert!(shown.contains("a.cat:3:9: error: this include is circular"), "{shown}");
    let shown = Folder::with(&[("m.cat", "include \"a.cat\""), ("a.cat", "acyclic W")]).refusal();
    assert!(shown.contains("a.cat:1:9") && shown.contains(" 1 | acyclic W"), "{shown}");
}

#[test]
fn a_standard_library_that_asks_for_ex_changes_x_for_the_model_but_not_for_a_twin() {
    let library = ("stdlib.cat", "let EX = try EX with emptyset");
    let test = "PPC T\n{ 0:r2=x; }\nP0 ;\nlwarx r1,r0,r2 ;\nlocations [x;]\n";
    let text = "include \"power-twin.cat\" flag ~empty X as X flag ~empty exclusive as exclusive";
    let flags = |files: &[_]| answer(test, &Folder::with(files).load(&[], &[]).unwrap()).flags;
    assert_eq!(flags(&[("m.cat", text)]), ["X", "exclusive"]);
    assert_eq!(flags(&[("m.cat", text), library]), ["exclusive"]);
}

#[test]
fn the_standard_library_of_another_tool_is_named_as_the_trouble() {
    let shown = Folder::with(&[("m.cat", "acyclic fr"), ("stdlib.cat", "let fr = rf^-1 ; co")]).refusal();
    assert!(shown.contains("stdlib.cat:1:18") && shown.contains("another tool's"), "{shown}");
}

#[test]
fn includes_that_multiply_are_refused() {
    let many = |name: &str| format!("include \"{name}\"\n").repeat(100);
    let folder = Folder::with(&[
        ("m.cat", &many("a.cat")),
        ("a.cat", &many("b.cat")),
        ("b.cat", &many("c.cat")),
        ("c.cat", ""),
    ]);
    assert!(folder.refusal().contains("the model includes too much"));
}
