//! The steps of one thread. A step is any number of reads and then one write, with all the local work around them.
//!
//! A read can wait until just before its thread's next write: other threads only add writes for it to take, and cannot
//! tell that it has happened. A race is found whichever of its accesses comes second. Where threads interleave, a read
//! does depend on when it is made, and so ends a step by itself.
//!
//! This is also where the reduction `spins` is applied. `reduce/spins.rs` has its argument.

use crate::config::Config;
use crate::fault::{Attempt, Remark, Trouble};
use crate::machine::Machine;
use crate::memory::Memory;
use crate::reduce::spins::{is_as_good, repeats};
use crate::run::{Choice, Effect, Runner, Touch};
use crate::thread::Status;
use overtake_ir::Pc;
use smallvec::SmallVec;

/// The most distinct choice points in the steps of one thread, for each pass that the bound allows.
const PAUSES_PER_PASS: usize = 4;
const FEWEST_PAUSES: usize = 4000;

/// All the steps that one thread has.
#[derive(Default)]
pub struct Steps<'r> {
    pub outcomes: Vec<Outcome<'r>>,
    pub touches: SmallVec<[Touch; 4]>,
    /// Whether it can also halt, or be cut short. Then it does not hang, even if it has no step.
    pub is_excused: bool,
    pub cutoff: Option<Remark>,
    /// Where it can end the process with a status other than 0.
    pub failing_exit: Option<Pc>,
}

/// Where one step leads.
pub struct Outcome<'r> {
    pub runner: Runner<'r>,
    /// Whether the step may be part of a cycle of configurations. Each cycle has such a step.
    pub may_cycle: bool,
}

/// What ends the search in the middle of a step, and the memory at that point.
pub type Halt = Box<(Trouble, Memory)>;

/// A choice point that the thread can come to by reads alone.
struct Pause<'r> {
    runner: Runner<'r>,
    parent: Option<usize>,
    /// How many passes of open loops lead here.
    passes: u32,
    /// Whether some way was dropped because this pause is as good.
    stands_for_others: bool,
}

struct Stepper<'r> {
    machine: &'r Machine<'r>,
    pauses: Vec<Pause<'r>>,
    steps: Steps<'r>,
    has_dropped_an_outcome: bool,
}

pub fn steps<'r>(machine: &'r Machine<'r>, config: &'r Config, thread: usize) -> Result<Steps<'r>, Halt> {
    let mut runner = Runner::new(machine, config, thread);
    let mut stepper =
        Stepper { machine, pauses: Vec::new(), steps: Steps::default(), has_dropped_an_outcome: false };
    if !runner.can_choose() {
        // It has just started, or its wait is over. That is a step with no choice.
        let ran = runner.run();
        if stepper.mind(ran, &runner)?.is_some() {
            stepper.add_outcome(runner);
        }
        return Ok(stepper.steps);
    }
    stepper.pauses.push(Pause { runner, parent: None, passes: 0, stands_for_others: false });
    let mut next = 0;
    while next < stepper.pauses.len() {
        stepper.go_on_from(next)?;
        next += 1;
    }
    if machine.needs.history {
        stepper.add_fair_steps()?;
    }
    Ok(stepper.steps)
}

impl<'r> Stepper<'r> {
    /// Notes a run that is cut short, and passes on any other trouble.
    fn mind<T>(&mut self, attempt: Attempt<T>, runner: &Runner<'_>) -> Result<Option<T>, Halt> {
        match attempt.map_err(|trouble| *trouble) {
            Ok(done) => return Ok(Some(done)),
            Err(Trouble::Cut(remark)) => self.cut(remark),
            Err(trouble) => return Err(Box::new((trouble, runner.memory.clone()))),
        }
        Ok(None)
    }

    fn cut(&mut self, remark: Remark) {
        self.steps.is_excused = true;
        self.steps.cutoff.get_or_insert(remark);
    }

    fn touch(&mut self, touch: Option<Touch>) {
        if let Some(touch) = touch.filter(|touch| !self.steps.touches.contains(touch)) {
            self.steps.touches.push(touch);
        }
    }

    /// Makes a choice, and runs on to the next choice point.
    fn take(&mut self, runner: &mut Runner<'r>, choice: Choice) -> Result<Option<Effect>, Halt> {
        let taken = runner
            .choose(choice)
            .and_then(|effect| effect.map(|effect| runner.run().map(|()| effect)).transpose());
        Ok(self.mind(taken, runner)?.flatten())
    }

    fn go_on_from(&mut self, index: usize) -> Result<(), Halt> {
        let from = &mut self.pauses[index].runner;
        let (mut choices, touch) =
            from.choices().map_err(|trouble| Box::new((*trouble, from.memory.clone())))?;
        self.touch(touch);
        if choices.is_empty() && index > 0 {
            // It has come to a mutex or a condition at which it must wait.
            self.add_outcome(self.pauses[index].runner.clone());
        }
        let spins = self.machine.reductions.spins;
        let count = choices.len();
        if spins {
            self.pauses[index].runner.drop_needless_reads(&mut choices);
        }
        self.has_dropped_an_outcome |= choices.len() < count;
        for choice in choices {
            let pause = &mut self.pauses[index];
            if spins && pause.runner.spins_on(choice.result) {
                pause.stands_for_others = true;
                continue;
            }
            let mut runner = pause.runner.clone();
            let had_gone_round = std::mem::take(&mut runner.has_gone_round);
            let Some(effect) = self.take(&mut runner, choice)? else { continue };
            let passes = self.pauses[index].passes + u32::from(runner.has_gone_round);
            runner.has_gone_round |= had_gone_round;
            let goes_on = effect == Effect::Guess || effect == Effect::Read && self.machine.needs.history;
            if !spins || effect == Effect::Change || !runner.can_choose() {
                self.add_outcome(runner);
            } else if let Some(earlier) = self.earlier_pause(index, &runner, goes_on) {
                self.pauses[earlier].stands_for_others = true;
            } else if goes_on {
                self.add_pause(Pause { runner, parent: Some(index), passes, stands_for_others: false });
            } else {
                self.add_outcome(runner);
            }
        }
        Ok(())
    }

    /// A pause from which the thread can do all that `runner` can.
    fn earlier_pause(&self, parent: usize, runner: &Runner<'_>, has_only_read: bool) -> Option<usize> {
        let mut ancestors = std::iter::successors(Some(parent), |&index| self.pauses[index].parent);
        let sibling =
            || self.pauses.iter().position(|pause| has_only_read && is_as_good(&pause.runner, runner));
        ancestors.find(|&index| repeats(runner, &self.pauses[index].runner)).or_else(sibling)
    }

    fn add_pause(&mut self, pause: Pause<'r>) {
        let most_passes = self.machine.bounds.passes;
        if pause.passes > most_passes
            || self.pauses.len() > FEWEST_PAUSES.max(PAUSES_PER_PASS * most_passes as usize)
        {
            self.cut(pause.runner.remark("the passes of this loop keep changing a variable"));
        } else {
            self.pauses.push(pause);
        }
    }

    fn add_outcome(&mut self, runner: Runner<'r>) {
        self.steps.failing_exit = self.steps.failing_exit.or(runner.failing_exit);
        if runner.thread.status == Status::Halted
            && self.pauses.first().is_some_and(|start| runner.leaves_no_trace(&start.runner))
        {
            self.steps.is_excused = true;
            return;
        }
        if self.machine.reductions.spins {
            let (outcomes, before) = (&mut self.steps.outcomes, self.has_dropped_an_outcome);
            self.has_dropped_an_outcome = true;
            if outcomes.iter().any(|other| is_as_good(&other.runner, &runner)) {
                return;
            }
            let count = outcomes.len();
            outcomes.retain(|other| !is_as_good(&runner, &other.runner));
            self.has_dropped_an_outcome = before || outcomes.len() < count;
        }
        self.keep(runner);
    }

    fn keep(&mut self, runner: Runner<'r>) {
        let (program, start) = (self.machine.program, &runner.config.threads[runner.id].thread);
        let may_cycle =
            runner.has_gone_round && start.is_in_open_loop(program) && runner.thread.is_in_open_loop(program);
        self.steps.outcomes.push(Outcome { runner, may_cycle });
    }

    /// Adds the steps that the reduction has dropped, and that a hang needs: those that take only the last writes.
    fn add_fair_steps(&mut self) -> Result<(), Halt> {
        let has_a_way_out = !self.steps.outcomes.is_empty() || self.steps.is_excused;
        let has_dropped =
            self.has_dropped_an_outcome || self.pauses.iter().any(|pause| pause.stands_for_others);
        let wants_any = has_dropped && self.pauses[0].runner.thread.is_in_writing_loop(self.machine.program);
        for index in 0..self.pauses.len() {
            let is_wanted = self.pauses[index].stands_for_others || index == 0 && wants_any;
            if !is_wanted || index == 0 && !has_a_way_out {
                continue;
            }
            let Some((runner, ending)) = self.run_fairly(index)? else { continue };
            let is_new = match ending {
                FairEnding::Leaves => {
                    index == 0 && wants_any && runner.thread.is_in_writing_loop(self.machine.program)
                }
                FairEnding::Spins { through_start: false } => true,
                FairEnding::Spins { through_start: true } => {
                    has_a_way_out && !is_as_good(&runner, &self.pauses[0].runner)
                }
            };
            let is_same =
                |other: &Outcome| is_as_good(&runner, &other.runner) && is_as_good(&other.runner, &runner);
            if is_new && !self.steps.outcomes.iter().any(is_same) {
                self.keep(runner);
            }
        }
        Ok(())
    }

    /// Runs on from a pause with fair choices, until the step ends or comes to one choice point twice.
    fn run_fairly(&mut self, index: usize) -> Result<Option<(Runner<'r>, FairEnding)>, Halt> {
        let (mut runner, mut seen) = (self.pauses[index].runner.clone(), Vec::new());
        for _ in 0..self.pauses.len() + FEWEST_PAUSES {
            let choices = runner.choices();
            let Some((choices, touch)) = self.mind(choices, &runner)? else { break };
            self.touch(touch);
            let Some(&choice) = choices.iter().find(|choice| choice.is_fair) else { break };
            let Some(effect) = self.take(&mut runner, choice)? else { break };
            if effect == Effect::Change || !runner.can_choose() {
                return Ok(Some((runner, FairEnding::Leaves)));
            }
            if [&self.pauses[index].runner].into_iter().chain(&seen).any(|earlier| repeats(&runner, earlier))
            {
                let start = &self.pauses[0].runner;
                let through_start = [&runner].into_iter().chain(&seen).any(|passed| repeats(passed, start));
                return Ok(Some((runner, FairEnding::Spins { through_start })));
            }
            // An update that the thread does not undo by going round is the end of a step like any other.
            if effect == Effect::Rewrite
                && !self.pauses.iter().any(|pause| pause.runner.thread == runner.thread)
            {
                return Ok(Some((runner, FairEnding::Leaves)));
            }
            seen.push(runner.clone());
        }
        Ok(None)
    }
}

enum FairEnding {
    Leaves,
    /// It goes round for as long as nobody writes. If it passes where it started, it is in that loop already.
    Spins {
        through_start: bool,
    },
}
