//! Models that other engines run, stated as checks. With these, those models can say which cycle they forbid.

use crate::files::{File, Files};
use overtake_program::engine::Model;
use std::sync::LazyLock;

fn read(name: &str) -> Model {
    let (file, text) = File::built_in(name).zip(File::built_in_text(name)).expect("each twin is built in");
    let model = crate::build(name, file, Files::default(), &[], None);
    model.expect("the built-in models are valid").with_file(text)
}

/// `sc`, as checks.
pub fn sc() -> Model {
    static MODEL: LazyLock<Model> = LazyLock::new(|| read("sc-twin.cat"));
    MODEL.clone()
}

/// `tso`, as checks.
pub fn tso() -> Model {
    static MODEL: LazyLock<Model> = LazyLock::new(|| read("tso-twin.cat"));
    MODEL.clone()
}

/// `power`, as checks.
pub fn power() -> Model {
    static MODEL: LazyLock<Model> = LazyLock::new(|| read("power-twin.cat"));
    MODEL.clone()
}
