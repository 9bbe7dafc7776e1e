//! The engines, tested on examples and against each other.

mod agreement;
mod architectures;
mod atomics;
mod cat;
mod counts;
mod language;
mod loops;
mod machine;
mod models;
mod ordered;
mod random;
mod random_aarch64;
mod random_loops;
mod random_models;
mod reductions;
mod registers;
mod rules;
mod support;
mod values;
mod witnesses;
