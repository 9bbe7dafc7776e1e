//! The choices as a transition system. It is a tree: a configuration is told by the answers that lead to it.

use super::choices::{Chooser, Stage, Viable};
use super::context::{Context, Search};
use super::depth::Depth;
use super::events::Events;
use super::outline::Outline;
use super::route::{Results, Route};
use super::{feasible, sieve};
use crate::given::Given;
use crate::limits::{BYTES_OF_AN_EVENT, MOST_EVENTS, WideSet};
use overtake_engine::settings::Strategy;
use overtake_program::engine::{PathEngine, PathSystem};
use overtake_program::program::{Cutoff, EndRecord, RunEnd};
use overtake_program::set::{Set, Set32, Set64};
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, Move, PathState, Slots, Symmetry, Trail};
use overtake_search::{Key, Stop, Successors, System};
use smallvec::SmallVec;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) struct Candidates<'a, S: Set> {
    slots: Slots<'a, S, ()>,
    context: Context<'a>,
    /// The threads that can stand in for each other, if there are any.
    symmetry: Option<Symmetry>,
    /// For each path, whether some execution may take it. With no such list, any may.
    is_feasible: Option<Vec<bool>>,
    depth: Depth,
}

#[derive(Clone)]
pub(crate) struct Config<S: Set> {
    route: Arc<Route<S>>,
    answers: SmallVec<[u8; 32]>,
    /// The candidate, once every thread has its whole path.
    node: Option<Arc<dyn Expand>>,
}

impl PathEngine for Search<'_> {
    type System<'a, S: Set>
        = Candidates<'a, S>
    where
        Self: 'a;

    fn system<'a, S: Set>(&'a self, attempt: &'a Attempt<'a>) -> Result<Candidates<'a, S>, Stop> {
        let Attempt { program, forest, settings, .. } = *attempt;
        let reductions = settings.reductions();
        let stops_early = settings.strategy != Strategy::Literal && reductions.forget;
        // Peers issue the same operations, but one may have a loop where the other has its passes written out.
        let tells_peers_apart = self.model.mentions(Given::SameInstruction);
        let may_exchange = reductions.symmetry
            && !tells_peers_apart
            && self.may_adapt()
            && !program.language.traits().spawns;
        // Without loops there are few paths, and to judge them costs more than it saves.
        let looks_ahead = reductions.lookahead && program.watches_loops() && forest.is_closed();
        let symmetry = may_exchange.then(|| Symmetry::find(program, forest)).filter(Symmetry::has_peers);
        let is_feasible = looks_ahead.then(|| feasible::paths(attempt)).transpose()?;
        let depth =
            Depth::of(self, symmetry.as_ref(), |path| is_feasible.as_ref().is_none_or(|all| all[path]));
        Ok(Candidates {
            slots: Slots::new(attempt, |_| false, |_| ())?,
            context: Context {
                search: self,
                attempt,
                stops_early,
                reductions,
                sifts: reductions.lookahead
                    && symmetry.is_none()
                    && settings.strategy != Strategy::Literal
                    && !program.is_counted,
                reached: Default::default(),
                executions: None,
            },
            symmetry,
            is_feasible,
            depth,
        })
    }
}

impl<'a, S: Set> Candidates<'a, S> {
    pub(super) fn counting_in(mut self, executions: &'a AtomicU64) -> Self {
        self.context.executions = Some(executions);
        self
    }

    fn may_take(&self, route: &Route<S>, thread: usize) -> bool {
        self.is_feasible.as_ref().is_none_or(|is_feasible| is_feasible[route.paths.path_number(thread)])
    }
}

impl<S: Set> PathSystem<S> for Candidates<'_, S> {
    type Facts = ();

    fn slots(&self) -> &Slots<'_, S, ()> {
        &self.slots
    }

    fn start(&self, trail: Trail) -> Config<S> {
        Config { route: Route::new(self.slots.start(trail)).into(), answers: SmallVec::new(), node: None }
    }

    fn paths(config: &Config<S>) -> &PathState<S> {
        &config.route.paths
    }

    fn symmetry(&self) -> Option<&Symmetry> {
        self.symmetry.as_ref()
    }
}

impl<S: Set> System for Candidates<'_, S> {
    type Config = Config<S>;

    fn pack(&self, config: &Config<S>, key: &mut Key) {
        key.number(config.answers.len() as u32);
        key.bytes(&config.answers);
    }

    fn heap_bytes(config: &Config<S>) -> usize {
        config.node.as_deref().map_or(size_of::<Route<S>>(), size_of_val)
    }

    fn expand(&self, config: &Config<S>, next: &mut dyn Successors<Config<S>>) {
        if self.context.search.is_abandoned() || self.context.search.missing_flags() == 0 {
            return;
        }
        let search = self.context.search;
        // A witness must be of the very end that was asked for.
        let symmetry = self.symmetry.as_ref().filter(|_| !config.route.paths.trail.is_kept());
        let mut children = Children { slots: &self.slots, child: config.clone(), next };
        if let Some(node) = &config.node {
            node.expand(&self.context, &mut children);
        } else if let Some(thread) = config.route.paths.open.first() {
            for (answer, way) in [Term::FALSE, Term::TRUE].into_iter().enumerate() {
                match config.route.follow_or_hold(&self.slots, thread, way, self.depth) {
                    // Another path leaves out the needless pass of a loop that this one ends in.
                    Ok(route) if route.has_a_needless_pass(&self.slots) => {}
                    Ok(route)
                        if !self.may_take(&route, thread) || route.is_abandoned(&self.slots, thread) => {}
                    Ok(route) if symmetry.is_some_and(|symmetry| !route.has_peers_in_order(symmetry)) => {}
                    Ok(route) => children.step_to(answer, route.into(), None),
                    Err(record) => children.next.end(&record, config),
                }
            }
        } else if search.poll() {
            // To start on a large outline takes as long as many steps do.
            match Outline::new(&self.slots, &config.route) {
                Ok(outline) => {
                    let peers = symmetry.map_or(Vec::new(), |symmetry| config.route.peers(symmetry));
                    let shown = sieve::shown(&self.context, &self.slots, &config.route);
                    begin(&self.context, Outline { peers, shown, ..outline }, &mut children);
                }
                Err(error) => search.fail(error),
            }
        }
    }
}

/// Takes what a candidate leads to. Through it, candidates need not know how wide a set of slots is.
trait Sink {
    fn step(&mut self, answer: usize, node: Arc<dyn Expand>);
    fn record(&self, results: &Results) -> Option<EndRecord>;
    fn keeps_moves(&self) -> bool;
    fn end(&mut self, record: &[u32], moves: Vec<Move>);
}

struct Children<'a, S: Set> {
    slots: &'a Slots<'a, S, ()>,
    /// The parent, changed into each child in turn.
    child: Config<S>,
    next: &'a mut dyn Successors<Config<S>>,
}

impl<S: Set> Children<'_, S> {
    fn step_to(&mut self, answer: usize, route: Arc<Route<S>>, node: Option<Arc<dyn Expand>>) {
        let length = self.child.answers.len();
        self.child.answers.extend(answer.to_le_bytes().into_iter().take(BYTES_OF_AN_EVENT));
        (self.child.route, self.child.node) = (route, node);
        self.next.step(&self.child);
        self.child.answers.truncate(length);
    }
}

impl<S: Set> Sink for Children<'_, S> {
    fn step(&mut self, answer: usize, node: Arc<dyn Expand>) {
        self.step_to(answer, self.child.route.clone(), Some(node));
    }

    fn record(&self, results: &Results) -> Option<EndRecord> {
        self.child.route.end(self.slots, results)
    }

    fn keeps_moves(&self) -> bool {
        self.child.route.paths.trail.is_kept()
    }

    fn end(&mut self, record: &[u32], moves: Vec<Move>) {
        if moves.is_empty() {
            return self.next.end(record, &self.child);
        }
        let mut route = Route::clone(&self.child.route);
        moves.into_iter().for_each(|made| route.paths.trail.push(|| (made, 0)));
        self.next.end(record, &Config { route: route.into(), ..self.child.clone() });
    }
}

/// A candidate with a question, whatever the width of its sets.
trait Expand: Send + Sync {
    fn expand(&self, context: &Context, sink: &mut dyn Sink);
}

struct Asking<E: Set> {
    stage: Arc<Stage<E>>,
    viable: Viable<E>,
}

/// Starts on the candidates of an outline, with the narrowest sets that hold its events.
fn begin(context: &Context, outline: Outline, sink: &mut dyn Sink) {
    match outline.events() {
        _ if outline.total() > MOST_EVENTS => sink.end(&RunEnd::Bound(Cutoff::SIZE).record(), Vec::new()),
        // Each width compiles the search once more, so a debug build makes do with fewer.
        #[cfg(not(debug_assertions))]
        0..=16 => Asking::<overtake_program::set::Set16>::begin(context, outline, sink),
        ..=32 => Asking::<Set32>::begin(context, outline, sink),
        33..=64 => Asking::<Set64>::begin(context, outline, sink),
        #[cfg(not(debug_assertions))]
        65..=128 => Asking::<overtake_program::set::Set128>::begin(context, outline, sink),
        _ => Asking::<WideSet>::begin(context, outline, sink),
    }
}

impl<E: Set + 'static> Asking<E> {
    fn begin(context: &Context, outline: Outline, sink: &mut dyn Sink) {
        let Some((stage, first)) = Stage::<E>::new(context, Events::new(context.attempt.program, outline))
        else {
            return;
        };
        let stage = Arc::new(stage);
        stage.with_chooser(context, |chooser| Self::hand_on(&stage, chooser, 0, first, sink));
    }

    /// Makes a step to `viable`, unless its end is decided: then that is recorded, if the model allows it.
    fn hand_on(
        stage: &Arc<Stage<E>>,
        chooser: &mut Chooser<'_, E>,
        answer: usize,
        viable: Viable<E>,
        sink: &mut dyn Sink,
    ) {
        if !viable.is_decided {
            let may_matter = match viable.is_for_flags {
                true => chooser.confirm().is_some_and(|flags| flags & chooser.missing_flags() != 0),
                false => !chooser.has_much_below(&viable) || chooser.confirm().is_some(),
            };
            if may_matter {
                sink.step(answer, Arc::new(Self { stage: stage.clone(), viable }));
            }
            return;
        }
        let record = sink.record(&viable.candidate.results(&stage.events));
        let Some(record) = record.filter(|record| chooser.context.wants(record)) else {
            return;
        };
        if let Some(moves) = chooser.complete(&viable, &record, sink.keeps_moves()) {
            if let RunEnd::Open(..) = RunEnd::of(&record) {
                return chooser.context.attempt.findings.ask_for_more_retries();
            }
            sink.end(&record, moves);
            // A search that starts again forgets its outcomes, while `raised` stays. So each end repeats it.
            match chooser.context.search.raised.load(Relaxed) {
                0 => {}
                raised => sink.end(&RunEnd::Flags(raised).record(), Vec::new()),
            }
        }
    }
}

impl<E: Set + 'static> Expand for Asking<E> {
    fn expand(&self, context: &Context, sink: &mut dyn Sink) {
        self.stage.with_chooser(context, |chooser| {
            for answer in chooser.answers(&self.viable).iter().take_while(|_| !context.search.is_abandoned())
            {
                let mut child = self.viable.clone();
                if chooser.choose(&mut child, answer).is_some() {
                    Self::hand_on(&self.stage, chooser, answer, child, sink);
                }
            }
        });
    }
}
