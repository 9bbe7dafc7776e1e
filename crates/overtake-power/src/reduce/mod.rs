//! Ways to try fewer steps. Each file has the argument for one, and `--without` turns it off.

mod eager;
mod retries;
mod spins;
mod stubborn;
mod symmetry;
