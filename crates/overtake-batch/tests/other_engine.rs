//! An engine whose programs are no litmus tests gets limits, stored results, baselines and pictures.
//!
//! Its programs are lists of writes to one cell, a list for each thread, and it runs them in every order.

use overtake_batch::{Allowance, Session, search};
use overtake_engine::answer::{Answer, Size, State, Value, sort_states};
use overtake_engine::execution::{Annotations, Event, EventKind, ExecutionBuilder, OperationId};
use overtake_engine::settings::Settings;
use overtake_engine::witness::{Ending, Refusal, Run, Step};
use overtake_engine::{Count, Engine, Explanation, Goal, NoAnswer, Traits};
use overtake_explain::picture::Picture;
use overtake_litmus::{Error, Place, Position};
use overtake_results::compare::Comparison;
use overtake_results::style::Palette;
use overtake_results::{Record, RecordStatus, Source};
use overtake_search::{Found, Key, Limits, Successors, System, cheapest, explore};
use std::time::Duration;

/// The values that each thread writes to the cell, in order.
struct Writers(Vec<Vec<u32>>);

#[derive(Clone)]
struct Config {
    /// How many writes each thread has done.
    done: Vec<u32>,
    /// The writes so far. The key leaves them out, but for the value of the last.
    past: Vec<OperationId>,
}

impl Writers {
    fn start(&self) -> Config {
        Config { done: vec![0; self.0.len()], past: Vec::new() }
    }

    fn value_of(&self, write: OperationId) -> u32 {
        self.0[write.thread as usize][write.index as usize]
    }

    fn cell(&self, config: &Config) -> u32 {
        config.past.last().map_or(0, |&write| self.value_of(write))
    }

    fn run_to(&self, end: &Config) -> Run {
        let mut execution = ExecutionBuilder::default();
        for &operation in &end.past {
            let value = self.value_of(operation).to_string();
            let (kind, text, annotations) =
                (EventKind::Write, format!("W cell={value}"), Annotations::default());
            execution.add(Event {
                operation,
                kind,
                text,
                annotations,
                line: 0,
                is_joined: false,
                reads_initial_value: false,
            });
            execution.write(operation, 0, &value);
        }
        let (steps, reasons, unordered) = Default::default();
        Run {
            steps,
            execution: execution.build(),
            reasons,
            unordered,
            ending: Ending::State(places(), state(self.cell(end))),
        }
    }
}

impl System for Writers {
    type Config = Config;

    fn pack(&self, config: &Config, key: &mut Key) {
        key.numbers(config.done.iter().copied().chain([self.cell(config)]));
    }

    fn expand(&self, config: &Config, next: &mut dyn Successors<Config>) {
        let mut threads = (0..self.0.len())
            .filter(|&thread| (config.done[thread] as usize) < self.0[thread].len())
            .peekable();
        if threads.peek().is_none() {
            next.end(&[self.cell(config)], config);
        }
        for thread in threads {
            let mut after = config.clone();
            after.past.push(OperationId { thread: thread as u32, index: config.done[thread] });
            after.done[thread] += 1;
            next.step(&after);
        }
    }
}

fn places() -> Vec<Place> {
    vec![Place::Memory("cell".into())]
}

fn state(cell: u32) -> State {
    State { values: vec![Value::Int(cell.into())], satisfies: true }
}

fn refuse<T>() -> Result<T, Error> {
    Err(Error::new(Position::default(), "this engine only checks and explains"))
}

struct Interleaving;

impl Engine for Interleaving {
    type Program = Writers;
    /// The value that the cell ends with.
    type Outcome = u32;
    type Run = Run;
    type Step = Step;

    fn traits(&self) -> &Traits {
        &Traits::PLAIN
    }

    fn check(&self, program: &Writers, _: &Settings, limits: Limits<'_>) -> Result<Answer, Error> {
        let found = explore(program, &program.start(), limits);
        let mut states = found.outcomes().map(|outcome| state(outcome[0])).collect();
        sort_states(&mut states);
        let size = Size { configurations: found.configurations, ..Size::default() };
        Ok(Answer { places: places(), states, ..Answer::new(found.stop.into(), size) })
    }

    fn explain(
        &self,
        program: &Writers,
        goal: Goal<&u32>,
        _: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        let is_wanted = |outcome: &[u32]| matches!(goal, Goal::State(&value) if outcome == [value]);
        Ok(match cheapest(program, &program.start(), |_| 0, is_wanted, usize::MAX, limits) {
            Found::Run(end) => Explanation::Run(Box::new(program.run_to(&end))),
            Found::Nothing => Explanation::Unreachable,
            Found::Stopped(stop) => Explanation::Unknown(stop.into()),
        })
    }

    fn count(&self, _: &Writers, _: &str, _: &Settings, _: Limits<'_>) -> Result<Count, Error> {
        refuse()
    }

    fn replay(
        &self,
        _: &Writers,
        _: &[Step],
        _: &u32,
        _: &Settings,
        _: Limits<'_>,
    ) -> Result<Result<Run, Refusal>, NoAnswer> {
        Ok(refuse()?)
    }
}

fn result(threads: Vec<Vec<u32>>, allowance: &Allowance) -> Record {
    let session = Session::start(allowance).unwrap();
    let source = Source { path: "writers".into(), text: String::new() };
    let record = session
        .pool
        .install(|| search(&session, 1, &Interleaving, &Writers(threads), &source, &Settings::default()));
    Record { name: "writers".into(), ..record }
}

#[test]
fn its_results_compare_with_a_baseline() {
    let [before, after] = [vec![vec![1, 2], vec![3]], vec![vec![2, 1], vec![3]]]
        .map(|threads| result(threads, &Allowance::default()));
    assert_eq!((before.status, before.states.len()), (RecordStatus::Complete, 2));
    let compare = |new: &Record| Comparison::new(vec![before.clone()], vec![new.clone()], Palette::default());
    assert!(compare(&before).differing.is_empty());
    assert_eq!(compare(&after).differing, ["writers"]);
}

#[test]
fn its_searches_keep_the_limits() {
    let large = || vec![vec![1; 30]; 12];
    let no_time = Allowance { timeout: Some(Duration::ZERO), ..Allowance::default() };
    assert_eq!(result(large(), &no_time).status, RecordStatus::Timeout);
    let little_memory = Allowance { memory: Some(1 << 18), ..Allowance::default() };
    assert_eq!(result(large(), &little_memory).status, RecordStatus::Memory);
}

#[test]
fn its_runs_are_drawn() {
    let (program, session) =
        (Writers(vec![vec![1], vec![2]]), Session::start(&Allowance::default()).unwrap());
    let found =
        session.run(|limits| Interleaving.explain(&program, Goal::State(&1), &Settings::default(), limits));
    let Ok(Explanation::Run(run)) = found else { panic!("{found:?}") };
    let picture = Picture::of_run("writers".into(), "the cell ends with 1".into(), &run).svg();
    assert!(["a: W cell=1", "b: W cell=2", ">co<"].iter().all(|part| picture.contains(part)), "{picture}");
}
