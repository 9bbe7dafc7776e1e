//! A parallel, exhaustive model checker for litmus tests under relaxed memory models.
