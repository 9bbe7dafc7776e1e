//! LLVM's text, as a whole program. One that is read is also searched a little.

#![no_main]

use overtake_search::{Limits, Resources};
use overtake_views::{Model, Subject};
use std::time::{Duration, Instant};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match overtake_ir::Program::read(text) {
        Ok(program) => {
            let (resources, deadline) =
                (&Resources::new(1 << 26), Some(Instant::now() + Duration::from_millis(50)));
            _ = overtake_views::check(
                &Subject::new(&program, Model::Rc11, &Default::default()),
                Limits { resources, deadline },
            );
        }
        Err(error) => assert!(error.at.line as usize <= text.lines().count(), "{error}"),
    }
});
