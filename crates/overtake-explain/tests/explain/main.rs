//! Witnesses, reasons, pictures, the stepper and fence advice.

mod architectures;
mod common;
mod fence;
mod finding;
mod picture;
mod stepper;
mod witness;
