//! Tidies the code of one function, and works out its [`Facts`]. No access to memory is moved, merged or dropped.

mod guess;
mod liveness;
mod loops;
mod tidy;

use crate::op::Op;
use crate::program::Facts;

/// The code of one function. Its targets count from its own start.
#[derive(Default)]
pub struct Body {
    pub code: Vec<Op>,
    pub facts: Vec<Facts>,
    pub registers: u32,
}

pub fn refine(body: &mut Body, parameters: u32) {
    tidy::shorten_jumps(body);
    tidy::propagate_copies(body);
    liveness::find(body);
    tidy::drop_useless(body);
    liveness::find(body);
    while tidy::drop_idle_branches(body) {
        liveness::find(body);
        tidy::drop_useless(body);
        liveness::find(body);
    }
    loops::classify(body);
    guess::find(body);
    liveness::share_registers(body, parameters);
}
