//! Takes guards out of machine code, and puts barriers in.

mod accesses;
mod flow;
mod gaps;
mod guards;

use crate::outline::roles;
use crate::{MachineCode, threads};
use overtake_litmus::machine::Statement;
use overtake_litmus::{Code, Error, Test};
use overtake_program::conventions::Conventions;
use overtake_program::language::{Editor, Fence, Gap, Guard};
use overtake_program::operation::Annotations;

fn thread_mut(test: &mut Test, thread: usize) -> Option<&mut Vec<Statement>> {
    if let Code::Machine(threads) = &mut test.code { threads.get_mut(thread) } else { None }
}

impl Editor for MachineCode {
    fn guards(&self, test: &Test, _: &Conventions) -> Result<Vec<Guard>, Error> {
        let with_roles = threads(test).iter().zip(roles(test, self.0)?).enumerate();
        Ok(with_roles
            .flat_map(|(thread, (code, roles))| guards::guards(self.0, thread, code, &roles, test.arch))
            .collect())
    }

    fn remove_guards(&self, test: &mut Test, thread: usize, is_removed: &dyn Fn(&[usize]) -> bool) {
        if let Some(code) = thread_mut(test, thread) {
            *code = guards::without(self.0, code, |index| is_removed(&[index]));
        }
    }

    fn instruction(&self, test: &Test, thread: usize, line: u32) -> Option<String> {
        let mut on_line = threads(test).get(thread)?.iter().filter_map(|statement| match statement {
            Statement::Instruction(instruction) if instruction.at.line == line => Some(instruction),
            _ => None,
        });
        let first = on_line.next()?;
        on_line.next().is_none().then(|| first.display(test.arch).to_string())
    }

    fn gaps(&self, test: &Test) -> Result<Vec<Gap>, Error> {
        let mut all = Vec::new();
        for (thread, (code, roles)) in threads(test).iter().zip(roles(test, self.0)?).enumerate() {
            let flow = &flow::Flow::of(code, &roles);
            all.extend(accesses::gaps(thread, code, &roles, flow, test.arch));
            all.extend(gaps::gaps(thread, code, &roles, flow, test.arch));
        }
        all.sort_by_key(|gap| (gap.thread, gap.path[0]));
        Ok(all)
    }

    fn stronger(&self, test: &Test, gap: &Gap, added: Annotations) -> Option<Fence> {
        accesses::stronger(self.0, &threads(test)[gap.thread], gap, added)
    }

    fn insert(&self, test: &mut Test, thread: usize, fences: &[&Fence]) {
        thread_mut(test, thread).into_iter().for_each(|code| gaps::insert(code, fences));
    }

    fn marked(&self, test: &Test, fences: &[Fence]) -> String {
        self.with_fences(test, fences)
            .with_remarks(&|thread, index| gaps::remark(fences, thread, index))
            .to_string()
    }
}
