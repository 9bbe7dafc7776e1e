//! The engines, tested on examples and against each other.

mod agreement;
mod architectures;
mod atomics;
mod cat;
mod counts;
mod executions;
mod hangs;
mod language;
mod load_store;
mod loops;
mod machine;
mod manuals;
mod models;
mod ordered;
mod random;
mod random_load_store;
mod random_loops;
mod random_models;
mod random_waiters;
mod reductions;
mod registers;
mod rules;
mod support;
mod values;
mod witnesses;
