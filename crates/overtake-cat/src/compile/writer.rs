//! Turns the compiler's formulas into [`Code`]. What no check needs is left out.

use super::code::{
    Assignment, Bound, BoundCheck, Bounds, Code, FixedPoint, Input, Opcode, OrderRegisters, Register, Task,
};
use super::compiler::{Compiler, Demand};
use super::graph::{Formula, Graph, NodeId};
use crate::relation::Transform;
use crate::syntax::tree::Binary;
use ahash::AHashSet;
use std::collections::BTreeSet;

/// The most that a check may cost and yet run after every choice. Those of coherence and of atomicity do.
const MOST_QUICK_COST: u32 = 4;

pub(super) fn write(compiler: &Compiler) -> Code {
    let is_whole = compiler.has_every_check && matches!(compiler.open_relations, None | Some(0));
    let code = Code { has_every_check: compiler.has_every_check, is_whole, ..Code::default() };
    let mut writer = Writer {
        graph: &compiler.graph,
        not_monotone: &compiler.not_monotone,
        code,
        registers: vec![None; compiler.graph.len()],
    };
    for order in &compiler.orders {
        let [groups, forced] = [order.groups, order.forced].map(|node| {
            writer.work_out(node);
            writer.register(node, Bound::Must)
        });
        writer.code.orders.push(OrderRegisters { at: order.at, groups, forced });
    }
    let (checks, flags): (Vec<&Demand>, Vec<_>) =
        compiler.demands.iter().partition(|demand| demand.flag.is_none());
    let costs = costs(&compiler.graph);
    let (quick, slow): (Vec<_>, Vec<_>) =
        checks.into_iter().partition(|check| costs[check.subject.0] <= MOST_QUICK_COST);
    quick.into_iter().for_each(|check| writer.check(check));
    writer.code.quick_tasks = writer.code.tasks.len();
    slow.into_iter().for_each(|check| writer.check(check));
    // Flags come last, since they matter only where all checks hold. The interpreter raises them if it must run.
    flags.into_iter().filter(|_| compiler.has_every_check).for_each(|flag| writer.check(flag));
    writer.code.nothing = writer.registers[Graph::NOTHING.0];
    writer.code
}

/// For each node, about how many compositions it takes to work it out again after a choice.
fn costs(graph: &Graph) -> Vec<u32> {
    let mut costs: Vec<u32> = Vec::with_capacity(graph.len());
    for node in (0..graph.len()).map(NodeId) {
        let of_operands =
            graph.operands(node).iter().fold(0, |sum: u32, operand| sum.saturating_add(costs[operand.0]));
        costs.push(match graph[node].formula {
            _ if !graph[node].varies => 0,
            // The search needs its orders in any case.
            Formula::Order { .. } => 0,
            Formula::Combine(Binary::Sequence, ..) | Formula::Transform(Transform::Closure, _) => {
                of_operands.saturating_add(1)
            }
            Formula::Solution { .. } => of_operands.saturating_add(MOST_QUICK_COST),
            _ => of_operands,
        });
    }
    costs
}

struct Writer<'a> {
    graph: &'a Graph,
    not_monotone: &'a [usize],
    code: Code,
    /// For each node that has been written, the register of what it must hold.
    registers: Vec<Option<Register>>,
}

impl Writer<'_> {
    fn check(&mut self, &Demand { property, is_negated, subject, flag }: &Demand) {
        self.work_out(subject);
        // More pairs can only make a cycle, so a plain check is judged on the fewest, and a negated one on the most.
        let subject = self.register(subject, if is_negated { Bound::May } else { Bound::Must });
        self.code.tasks.push(Task::Check(BoundCheck { property, is_negated, subject, flag }));
    }

    fn register(&self, node: NodeId, bound: Bound) -> Register {
        let must = self.registers[node.0].expect("operands are written first");
        if bound == Bound::Must { must } else { self.code.bounds[must].may }
    }

    /// The bounds for which `node` has registers.
    fn bounds(&self, node: NodeId) -> &'static [Bound] {
        let varies = match self.graph[node].within {
            Some(recursion) => {
                self.graph.recursions[recursion].iter().any(|&(_, equation)| self.graph[equation].varies)
            }
            None => self.graph[node].varies,
        };
        if varies { &[Bound::Must, Bound::May] } else { &[Bound::Must] }
    }

    /// `root` and the nodes below it, operands first. The search stops at any node that is not wanted.
    fn below(&self, root: NodeId, is_wanted: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let (mut found, mut stack) = (BTreeSet::new(), vec![root]);
        while let Some(node) = stack.pop() {
            if is_wanted(node) && found.insert(node) {
                stack.extend(self.graph.operands(node));
            }
        }
        found.into_iter().collect()
    }

    /// Writes the tasks that `root` needs, and that no earlier check did.
    fn work_out(&mut self, root: NodeId) {
        let new = self.below(root, |node| self.registers[node.0].is_none());
        let mut unsolved: AHashSet<usize> = new.iter().filter_map(|&node| self.graph[node].within).collect();
        for node in new {
            if let Formula::Solution { recursion, index } = self.graph[node].formula {
                let (variable, _) = self.graph.recursions[recursion][index];
                self.registers[node.0] = self.registers[variable.0];
                if unsolved.remove(&recursion) {
                    self.bounds(node).iter().for_each(|&bound| self.solve(recursion, bound));
                }
                continue;
            }
            let (first, bounds) = (self.code.bounds.len(), self.bounds(node));
            self.registers[node.0] = Some(first);
            self.code
                .bounds
                .extend(bounds.iter().map(|_| Bounds { must: first, may: first + bounds.len() - 1 }));
            // What is within a recursion is worked out by that, round after round.
            if self.graph[node].within.is_none() {
                bounds.iter().for_each(|&bound| self.write(node, bound));
            }
        }
    }

    fn write(&mut self, node: NodeId, bound: Bound) {
        let register = self.register(node, bound);
        match self.graph[node].formula {
            Formula::Given(given) => self.code.inputs.push((Input::Given(given), bound, register)),
            Formula::Decided(order) => self.code.inputs.push((Input::Decided(order), bound, register)),
            Formula::Open(_) => self.code.inputs.push((Input::Open, bound, register)),
            _ => self.code.tasks.extend(self.assignment(node, bound).map(Task::Compute)),
        }
    }

    fn assignment(&self, node: NodeId, bound: Bound) -> Option<Assignment> {
        let opposite = if bound == Bound::Must { Bound::May } else { Bound::Must };
        let (opcode, left, right) = match (self.graph[node].formula, bound) {
            (Formula::Transform(transform, operand), _) => {
                (Opcode::Transform(transform), (operand, bound), (operand, bound))
            }
            // A pair is sure to be in `a \ b` only if `b` cannot hold it, and may be there unless `b` must.
            (Formula::Combine(Binary::Difference, left, right), _) => {
                (Opcode::Combine(Binary::Difference), (left, bound), (right, opposite))
            }
            (Formula::Combine(operator, left, right), _) => {
                (Opcode::Combine(operator), (left, bound), (right, bound))
            }
            (Formula::Order { forced, .. }, Bound::Must) => (Opcode::Copy, (forced, bound), (forced, bound)),
            (Formula::Order { groups, forced }, Bound::May) => {
                (Opcode::Uncontradicted, (groups, bound), (forced, opposite))
            }
            _ => return None,
        };
        let [target, left, right] =
            [(node, bound), left, right].map(|(node, bound)| self.register(node, bound));
        Some(Assignment { opcode, target, left, right })
    }

    fn solve(&mut self, recursion: usize, bound: Bound) {
        let (mut round, mut variables, mut written) = (Vec::new(), Vec::new(), AHashSet::new());
        let is_monotone = !self.not_monotone.contains(&recursion);
        for &(variable, equation) in &self.graph.recursions[recursion] {
            let new =
                self.below(equation, |node| self.graph[node].within.is_some() && !written.contains(&node));
            round.extend(new.iter().filter_map(|&node| self.assignment(node, bound)));
            // What two equations share may lag a round behind, unless the way to the end matters.
            written.extend(new.into_iter().filter(|_| is_monotone));
            let (target, value) = (self.register(variable, bound), self.register(equation, bound));
            round.push(Assignment { opcode: Opcode::Copy, target, left: value, right: value });
            variables.push(target);
        }
        let targets: AHashSet<Register> = round.iter().map(|assignment| assignment.target).collect();
        let operands = round.iter().flat_map(|assignment| [assignment.left, assignment.right]);
        let inputs = operands.filter(|operand| !targets.contains(operand)).collect();
        self.code.tasks.push(Task::Solve(self.code.fixed_points.len()));
        self.code.fixed_points.push(FixedPoint { variables, inputs, round, is_monotone });
    }
}
