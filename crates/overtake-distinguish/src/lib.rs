//! The smallest test on which two models differ. `docs/distinguish.md` has the method and its argument.
//!
//! It asks a model for nothing but final states, so any two will do. A test is a *skeleton*, which is its reads and
//! writes, and some *extras*: barriers, dependencies and annotations. Each module uses only those before it:
//!
//! 1. `graph`, `skeleton` and `state`: every skeleton of a size, and the final states that it could have.
//! 2. `extras` and `writing`: what can be added to a skeleton, and the test that this gives.
//! 3. `bench`: runs one test in both models.
//! 4. `known`: what smaller tests have shown to be forbidden.
//! 5. `frontier` and `trial`: compares the models on all sets of extras of one skeleton, by running few of them.
//! 6. `search` and `text`: goes through the skeletons by size, and says what came of it.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod bench;
mod extras;
mod frontier;
mod graph;
mod known;
mod search;
mod skeleton;
mod state;
mod text;
mod trial;
mod writing;

pub use bench::{Contender, Refusal, usual_arch};
pub use search::{Conclusion, Difference, Progress, Report, Scope, distinguish};
pub use skeleton::MOST_ACCESSES;
