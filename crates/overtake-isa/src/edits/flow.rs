//! Where the statements of one thread can go on.

use crate::outline::Role;
use overtake_litmus::machine::Statement;
use std::collections::BTreeMap;

pub(super) struct Flow {
    /// For each statement, whether some jump goes to it.
    pub is_target: Vec<bool>,
    /// For each statement, whether the thread can come back to it from the next. A jump back is not always a loop,
    /// since compilers put the rare way of a branch at the end of the code.
    pub is_in_loop: Vec<bool>,
    pub jumps_back: bool,
}

impl Flow {
    pub fn of(code: &[Statement], roles: &[Role]) -> Self {
        let labels: BTreeMap<_, usize> =
            code.iter().zip(0..).filter_map(|(statement, index)| Some((statement.label()?, index))).collect();
        let (mut next, mut previous) = (vec![Vec::new(); code.len() + 1], vec![Vec::new(); code.len() + 1]);
        let (mut is_target, mut jumps_back) = (vec![false; code.len()], false);
        for (index, (statement, role)) in code.iter().zip(roles).enumerate() {
            let label =
                if let Statement::Instruction(instruction) = statement { instruction.target() } else { None };
            let target = label.and_then(|label| labels.get(label).copied());
            target.inspect(|&target| (is_target[target], jumps_back) = (true, jumps_back || target < index));
            for to in (!role.branches || role.is_conditional).then_some(index + 1).into_iter().chain(target) {
                next[index].push(to);
                previous[to].push(index);
            }
        }
        let parts = strongly_connected(&next, &previous);
        Self { is_target, is_in_loop: parts.windows(2).map(|pair| pair[0] == pair[1]).collect(), jumps_back }
    }
}

/// Kosaraju's algorithm. Two nodes get the same number if each leads to the other.
fn strongly_connected(next: &[Vec<usize>], previous: &[Vec<usize>]) -> Vec<Option<usize>> {
    let (mut is_seen, mut finished) = (vec![false; next.len()], Vec::new());
    // Each node is pushed a second time, to be finished once all that it leads to is.
    let mut open: Vec<(usize, bool)> = (0..next.len()).map(|node| (node, false)).collect();
    while let Some((node, is_finished)) = open.pop() {
        if is_finished {
            finished.push(node);
        } else if !std::mem::replace(&mut is_seen[node], true) {
            open.push((node, true));
            open.extend(next[node].iter().map(|&to| (to, false)));
        }
    }
    let mut parts = vec![None; next.len()];
    let mut open: Vec<(usize, usize)> = finished.into_iter().map(|root| (root, root)).collect();
    while let Some((node, root)) = open.pop() {
        if parts[node].is_none() {
            parts[node] = Some(root);
            open.extend(previous[node].iter().map(|&from| (from, root)));
        }
    }
    parts
}
