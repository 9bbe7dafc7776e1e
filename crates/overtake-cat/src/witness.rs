//! Checks a witness: builds the execution that its steps state, and has the plain interpreter judge that.
//!
//! A step of a read names the write that it takes, and the steps of a location's writes are in coherence order.

use crate::error::Span;
use crate::limits::{MOST_EVENTS, WideSet};
use crate::plain::{Case, Judgement, Judgements};
use crate::relation::Relation;
use crate::search::candidate::{Candidate, Ground};
use crate::search::events::Events;
use crate::search::outline::Outline;
use crate::search::route::Route;
use crate::search::view::View;
use crate::text::ModelText;
use overtake_engine::execution::{ExecutionBuilder, OperationId};
use overtake_engine::witness::{Pending, Refusal, Rule, Run, Step, name, reasons};
use overtake_program::capacity::Widest;
use overtake_program::engine::Plan;
use overtake_program::operation::{Kind, Op};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, Move, Slots, Trail};
use overtake_program::witness::{Recorder, step};
use overtake_search::Stop;

/// The choice that one step makes.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub rule: Rule,
    pub operation: OperationId,
    from: Option<OperationId>,
}

impl Claim {
    pub fn of_step(step: &Step) -> Self {
        Self { rule: step.rule, operation: step.operation, from: step.from }
    }

    pub fn all_of(plan: &Plan) -> Vec<Self> {
        let claim = |made: &Move| match *made {
            Move::Perform(slot, from) => {
                let (operation, kind) = plan.operations[&slot];
                Some(Self {
                    rule: rule_of(kind),
                    operation,
                    from: from.map(|write| plan.operations[&write].0),
                })
            }
            Move::Last(slot) => {
                Some(Self { rule: Rule::Last, operation: plan.operations[&slot].0, from: None })
            }
            _ => None,
        };
        plan.moves.iter().filter_map(claim).collect()
    }
}

fn rule_of(kind: Kind) -> Rule {
    match kind {
        Kind::Read | Kind::Reserve => Rule::Answer,
        Kind::Update => Rule::Update,
        Kind::Failure => Rule::Issue,
        _ => Rule::Commit,
    }
}

pub(crate) struct WitnessCheck<'a> {
    pub model: &'a ModelText,
    pub attempt: &'a Attempt<'a>,
    pub claims: &'a [Claim],
    /// The steps that the claims come from, if they are to be compared with what the claims give.
    pub steps: &'a [Step],
    /// The number of each thread's path, if the claims come from a search that knows those.
    pub paths: Option<&'a [usize]>,
    /// Is shown the execution once the model has allowed it.
    pub inspector: Option<Inspector<'a>>,
}

/// Takes an execution, and the operation of each of its events that has one.
pub(crate) type Inspector<'a> = &'a dyn Fn(&Case<'_>, &[Option<OperationId>]);

impl WitnessCheck<'_> {
    /// Steps do not say which way a branch went. So each choice of paths with the right operations is tried, and
    /// if all are refused, the refusal that came latest is given.
    pub fn run(&self) -> Result<Run, Refusal> {
        let cut_short = |stop: Stop| Refusal { step: 0, reason: stop.reason().into() };
        let slots = Box::new(Slots::<Widest, ()>::new(self.attempt, |_| false, |_| ()).map_err(cut_short)?);
        let mut latest = Refusal { step: 0, reason: "the run is longer than the limits allow".into() };
        let mut routes = vec![Box::new(Route::new(slots.start(Trail::default())))];
        let mut missing_paths = Vec::new();
        while let Some(route) = routes.pop() {
            self.attempt.go_on().map_err(cut_short)?;
            let result = match (self.fit(&slots, &route), route.paths.open.first()) {
                (Ok(()), Some(thread)) => {
                    for way in [Term::FALSE, Term::TRUE] {
                        match route.follow(&slots, thread, way) {
                            Ok(longer) if longer.is_abandoned(&slots, thread) => {}
                            Ok(longer) => routes.push(Box::new(longer)),
                            Err(open) => missing_paths.push(open),
                        }
                    }
                    continue;
                }
                (Ok(()), None)
                    if self.paths.is_some_and(|paths| {
                        (0..paths.len()).any(|thread| route.paths.path_number(thread) != paths[thread])
                    }) =>
                {
                    continue;
                }
                (fit, _) => fit.and_then(|()| self.run_on(&slots, &route)),
            };
            match result {
                Ok(run) => return Ok(run),
                Err(refusal) if refusal.step >= latest.step => latest = refusal,
                Err(_) => {}
            }
        }
        self.attempt.ask_for_paths(missing_paths.iter().map(|record| &record[..]));
        Err(latest)
    }

    /// Checks that the steps and the operations of `route` go one to one, as far as its paths reach.
    fn fit(&self, slots: &Slots<'_, Widest, ()>, route: &Route<Widest>) -> Result<(), Refusal> {
        let shown = slots.shown(&route.paths);
        let mut unclaimed = shown;
        for (step, claim) in self.claims.iter().enumerate().filter(|(_, claim)| claim.rule != Rule::Last) {
            let OperationId { thread, index } = claim.operation;
            let is_known = (thread as usize) < self.attempt.program.threads;
            let own = if is_known { shown & slots.own[thread as usize] } else { Widest::EMPTY };
            let flaw = match own.iter().nth(index as usize) {
                None if is_known && route.paths.open.has(thread as usize) => continue,
                None => "does not exist",
                Some(slot) if !unclaimed.has(slot) => "has had its step",
                Some(slot) if claim.rule != rule_of(slots.slot(&route.paths, slot).op.kind) => {
                    "goes by another rule"
                }
                Some(slot) => {
                    unclaimed.remove(slot);
                    continue;
                }
            };
            return Err(Refusal { step, reason: format!("operation {index} of P{thread} {flaw}") });
        }
        if unclaimed.is_empty() {
            Ok(())
        } else {
            Err(self.at_the_end("the run is not over: some operation has no step"))
        }
    }

    fn at_the_end(&self, reason: impl Into<String>) -> Refusal {
        Refusal { step: self.claims.len(), reason: reason.into() }
    }

    fn run_on(&self, slots: &Slots<'_, Widest, ()>, route: &Route<Widest>) -> Result<Run, Refusal> {
        let outline = Outline::new(slots, route).map_err(|error| self.at_the_end(error.message))?;
        if outline.total() > MOST_EVENTS {
            return Err(self.at_the_end("the run is longer than the limits allow"));
        }
        let events = Box::new(Events::new(self.attempt.program, outline));
        let ground =
            Ground { program: self.attempt.program, findings: self.attempt.findings, events: &*events };
        let candidate =
            Candidate::new(ground, 0).ok_or_else(|| Refusal { step: 0, reason: NO_SUCH_VALUES.into() })?;
        let mut listing =
            Listing { ground, candidate, writes: Vec::new(), recorder: Recorder::new(self.attempt) };
        let each_step = |work: &mut dyn FnMut(usize, Claim) -> Result<(), String>| {
            let mut claims = self.claims.iter().enumerate();
            claims.try_for_each(|(step, &claim)| work(step, claim).map_err(|reason| Refusal { step, reason }))
        };
        each_step(&mut |_, claim| listing.choose(claim))?;
        listing
            .close()
            .ok_or_else(|| self.at_the_end("a value depends on itself, or a read takes no write"))?;
        each_step(&mut |index, claim| {
            listing.record(claim, &self.claims[index + 1..])?;
            self.steps.get(index).map_or(Ok(()), |claimed| listing.recorder.compare(claimed))
        })?;
        self.judge(&listing).map_err(|reason| self.at_the_end(reason))?;
        listing.recorder.free_ways = route.free_ways.clone();
        let record = route.end(slots, &listing.candidate.results(&events));
        listing
            .recorder
            .finish(record, reasons_for(&listing.recorder.execution))
            .map_err(|reason| self.at_the_end(reason))
    }

    fn judge(&self, listing: &Listing) -> Result<(), String> {
        let Listing { ground, candidate, writes, .. } = listing;
        if candidate.is_torn(ground.events) {
            return Err("an access is torn between two writes that both cover it".into());
        }
        let earlier_and_later = writes
            .iter()
            .enumerate()
            .flat_map(|(index, &later)| writes[..index].iter().map(move |&earlier| (earlier, later)));
        let pairs = earlier_and_later.filter(|&(earlier, later)| candidate.same_location[earlier].has(later));
        let coherence = Relation::from_pairs(ground.events.total(), pairs);
        let decided = Vec::from_iter(self.model.coherence.map(|with| (with, coherence)));
        let given = |given| Some(View { ground: *ground, candidate }.given(given));
        let case = Case { events: ground.events.total(), given: &given, decided: &decided };
        let mut forbidden_by = Span::default();
        for judgement in Judgements::new(self.model, &case) {
            match judgement.map_err(|mistake| self.model.error(mistake).for_a_test().message)? {
                Judgement::Allowed { .. } => {
                    self.inspector.inspect(|inspect| inspect(&case, &listing.operations(self.claims)));
                    return Ok(());
                }
                Judgement::Forbidden(at) => forbidden_by = at,
            }
        }
        Err(format!("the model forbids this execution, on {}", self.model.place(forbidden_by)))
    }
}

const NO_SUCH_VALUES: &str = "the threads do not go this way with the values that their reads take";

/// The execution of one choice of paths, as the claims build it.
struct Listing<'a> {
    ground: Ground<'a, WideSet>,
    candidate: Candidate<WideSet>,
    /// The writes and the marks of the threads, in the order of their steps.
    writes: Vec<usize>,
    recorder: Recorder<'a>,
}

impl Listing<'_> {
    /// The operations of a thread that have steps, as places in the outline.
    fn shown(&self, thread: usize) -> impl Iterator<Item = usize> {
        let operations = self.ground.events.outline.operations.iter().enumerate();
        operations
            .filter(move |(_, issued)| issued.thread == thread && issued.is_shown())
            .map(|(place, _)| place)
    }

    fn place(&self, OperationId { thread, index }: OperationId) -> Result<usize, String> {
        self.shown(thread as usize)
            .nth(index as usize)
            .ok_or_else(|| format!("P{thread} has no operation {index}"))
    }

    /// For each event, its operation among `claims`.
    fn operations(&self, claims: &[Claim]) -> Vec<Option<OperationId>> {
        let mut operations = vec![None; self.ground.events.total()];
        for claim in claims {
            let own = self.place(claim.operation).map(|place| self.ground.events.all_of(place));
            own.unwrap_or(WideSet::EMPTY).iter().for_each(|event| operations[event] = Some(claim.operation));
        }
        operations
    }

    fn write_of(&self, operation: OperationId) -> Result<usize, String> {
        let events = self.ground.events;
        let write = (events.all_of(self.place(operation)?) & events.writes).first();
        write.ok_or_else(|| format!("operation {} of P{} is no write", operation.index, operation.thread))
    }

    /// The initial write at the location of an access, if that is known.
    fn initial_of(&self, access: usize) -> Option<usize> {
        self.candidate.same_location[access].first()
    }

    /// Makes the choice of a step. A read of the initial value waits for `close` if its address is not yet known.
    fn choose(&mut self, claim: Claim) -> Result<(), String> {
        let (events, own) = (self.ground.events, self.ground.events.all_of(self.place(claim.operation)?));
        if claim.rule == Rule::Last {
            let write = self.write_of(claim.operation)?;
            self.candidate.final_writes.insert(write);
            return Ok(());
        }
        self.writes.extend((own & (events.writes | events.marks)).iter());
        let Some(read) = (own & self.candidate.unanswered).first() else { return Ok(()) };
        let write = claim.from.map(|from| self.write_of(from)).transpose()?.or(self.initial_of(read));
        match write {
            Some(write) if !self.candidate.sources(events, read).has(write) => {
                Err("that read cannot take that write".into())
            }
            Some(write) => self.candidate.answer(self.ground, read, write).ok_or(NO_SUCH_VALUES.into()),
            None => Ok(()),
        }
    }

    /// Answers the reads that are left, and settles the final writes.
    fn close(&mut self) -> Option<()> {
        let events = self.ground.events;
        while !self.candidate.unanswered.is_empty() {
            let placed = |listing: &Self| {
                listing.candidate.unanswered.iter().find_map(|read| Some((read, listing.initial_of(read)?)))
            };
            if placed(self).is_none() {
                // This may stop short of all values, and still have given an address.
                self.candidate.close_circles(self.ground);
            }
            let (read, initial) = placed(self)?;
            self.candidate.answer(self.ground, read, initial)?;
        }
        self.candidate.close_circles(self.ground)?;
        let named = self.candidate.final_writes;
        self.candidate.final_writes =
            events.initial.keep(|initial| events.outline.cells[initial].1).gather(|initial| {
                let here = self.candidate.same_location[initial] & events.writes;
                let last_listed = self.writes.iter().copied().rfind(|&write| here.has(write));
                WideSet::one((named & here).first().or(last_listed).unwrap_or(initial))
            });
        Some(())
    }

    /// An operation, with the values that were read in its terms.
    fn op(&self, place: usize) -> Op {
        let op = self.ground.events.outline.operations[place].op;
        let evaluate = |term| self.candidate.evaluate(self.ground, term);
        Op { address: evaluate(op.address), value: evaluate(op.value), ..op }
    }

    fn text(&self, place: usize) -> String {
        let read = (self.ground.events.all_of(place) & self.ground.events.reads).first();
        self.recorder.text(&self.op(place), read.map(|read| self.candidate.values[read]))
    }

    /// Puts a step into words. `later` has the claims after it.
    fn record(&mut self, Claim { rule, operation, from }: Claim, later: &[Claim]) -> Result<(), String> {
        let (events, place) = (self.ground.events, self.place(operation)?);
        let (op, text, own) = (self.op(place), self.text(place), events.all_of(place));
        let cell = own
            .first()
            .and_then(|access| self.initial_of(access))
            .map(|initial| events.outline.cells[initial].0);
        let from = from.filter(|_| rule != Rule::Last && own.meets(events.reads) && cell.is_some());
        let note = match (rule, from) {
            (Rule::Last, _) => "gives its location the final value".into(),
            (Rule::Issue, _) => "writes nothing".into(),
            (_, Some(write)) => format!("takes {}", name(write, &self.text(self.place(write)?))),
            _ if !op.kind.is_access() => "is passed".into(),
            _ if cell.is_none() => "has a bad address".into(),
            _ if own.meets(events.reads) => "takes the initial value".into(),
            _ => "is the next write to its location".into(),
        };

        let note = match op.part.is_whole() || rule == Rule::Last {
            true => note,
            false => format!("{note}, as a part of {} bytes", op.whole_bytes()),
        };
        if rule != Rule::Last && op.kind.enters_store() && !self.recorder.is_register(&op) {
            let execution = &mut self.recorder.execution;
            execution.add(op.event(operation, text.clone()));
            cell.filter(|_| own.meets(events.reads)).inspect(|&cell| execution.read(operation, cell, from));
            cell.filter(|_| own.meets(events.writes))
                .inspect(|&cell| execution.writes.entry(cell).or_default().push(operation));
        }

        let mut store = Vec::new();
        for claim in later.iter().filter(|claim| !matches!(claim.rule, Rule::Last | Rule::Issue)) {
            let text = self.recorder.text(&self.op(self.place(claim.operation)?), None);
            store.push(Pending { operation: claim.operation, text, visibility: Vec::new() });
        }
        store.sort_by_key(|pending| pending.operation);
        let is_overtaken =
            |other: &OperationId| other.thread == operation.thread && other.index < operation.index;
        let overtakes = store.iter().map(|pending| pending.operation).filter(is_overtaken).collect();
        self.recorder.steps.push(Step { from, overtakes, store, ..step(rule, operation, &op, text, note) });
        Ok(())
    }
}

/// A model says what it forbids, and gives no reason for the rest. So this only names what no interleaving has.
fn reasons_for(execution: &ExecutionBuilder) -> Vec<String> {
    let Some(cycle) = execution.cycle() else { return vec![reasons::INTERLEAVING.into()] };
    let event = |operation| name(operation, execution.text(operation).unwrap_or_default());
    let edges: String =
        cycle.iter().map(|edge| format!(" -{}-> {}", edge.relation.name(), event(edge.to))).collect();
    vec![
        format!("It needs a cycle that no interleaving has: {}{edges}.", event(cycle[0].from)),
        "No check of the model forbids that.".into(),
    ]
}
