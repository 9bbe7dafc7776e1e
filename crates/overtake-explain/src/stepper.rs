//! A run by hand. The command line and the playground both show a [`View`], and keep only the list of picks.
//!
//! A user may well go round a loop in vain, which a search would not. So the choices are those of the test with its
//! loops unrolled. But most runs of that test wait far longer than they need to, and make a poor guide. The step
//! that is offered as the next one comes from a test with fewer passes: see [`Walker::guides`].

use crate::letters::Letters;
use crate::picture::Picture;
use crate::searcher::{goal, is_bounded};
use crate::text::{self, action, entry, rule_name};
use crate::{Searcher, Subject, in_vain};
use overtake_engines::Engine;
use overtake_engines::{Aim, Crossroads, Ending, OperationId, Picks, Reduction, Run, Settings, Step, Taken};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Test};
use overtake_search::Reach;
use serde::{Serialize, Serializer};

/// Where some picks have led, in words.
#[derive(Clone, Debug, Serialize)]
pub struct View {
    /// The outcome that the marks are about.
    pub outcome: String,
    /// The steps so far.
    pub taken: Vec<Move>,
    /// What the model calls `store`.
    pub store_heading: &'static str,
    /// The pending operations, such as `a: W x=1 {P0}`.
    pub store: Vec<String>,
    /// What the model calls `memory`.
    pub memory_heading: &'static str,
    /// What memory holds, such as `x=1`.
    pub memory: Vec<String>,
    /// The steps that can come next. A pick is a place in this list.
    pub choices: Vec<Choice>,
    /// The pick that keeps the run short, and leads to the outcome if any is known to. There is one until the run is over.
    pub next: Option<usize>,
    /// With no choice left, some sentences on how the run has ended.
    pub ending: Vec<String>,
    /// The picture of the run, once it is over. It is drawn only when it is written as JSON.
    #[serde(serialize_with = "as_svg")]
    picture: Option<Picture>,
}

/// A step in words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Move {
    /// The name of its rule.
    pub rule: String,
    /// Its thread.
    pub thread: u32,
    /// The line of its operation.
    pub line: u32,
    /// That operation, such as `a: W x=1`.
    pub operation: String,
    /// What the step does, and what it overtakes.
    pub action: String,
}

/// A step that can come next.
#[derive(Clone, Debug, Serialize)]
pub struct Choice {
    /// The step.
    #[serde(flatten)]
    pub step: Move,
    /// Whether the outcome can still be reached after it, unless a limit kept that from being known.
    pub leads_there: Option<bool>,
}

/// Takes the steps that `picks` name. Without an `outcome`, the marks are about the test's [`goal`].
pub fn view(
    test: &Test,
    outcome: Option<Prop>,
    picks: &[usize],
    searcher: Searcher<'_>,
) -> Result<View, Error> {
    let outcome = &outcome.or_else(|| goal(test)).unwrap_or(Prop::And(Vec::new()));
    // The search by which `check` goes is far quicker than one from the middle of a run, and is exact on spin loops.
    let answer = Searcher { limits: searcher.limits.first_half(), ..searcher }.ask(test.clone(), outcome)?;
    let is_never =
        matches!(is_bounded(&answer), Ok(false)) && !answer.states.iter().any(|state| state.satisfies);
    let (walker, model) = (Walker { test, outcome, searcher }, searcher.model);
    let picks =
        Picks { taken: Taken::Numbers(picks), aim: if is_never { Aim::Nothing } else { Aim::Outcome } };
    let mut here = walker.walk(picks, &unrolled(searcher.settings.unroll))?;
    let next = walker.advise(&mut here);
    let Crossroads { taken, store, memory, choices, mut end, .. } = here;
    if let Some(Ok(run)) = &mut end {
        in_vain::add_reasons(run, test, model);
    }

    let in_store = store.iter().map(|pending| pending.operation);
    let so_far: Vec<OperationId> = taken.iter().flat_map(operations_of).chain(in_store).collect();
    let letters = Letters::as_they_come(so_far.iter().copied());
    let choice = |(step, reach): &(Step, Reach)| {
        // An operation that has yet to be issued is shown with the letter that it would get.
        let letters = Letters::as_they_come(so_far.iter().copied().chain([step.operation]));
        let leads_there = (*reach != Reach::Unknown).then_some(*reach == Reach::Yes);
        Choice { step: Move::new(test, step, &letters), leads_there }
    };
    let subject = Subject { test, model, outcome, flag: None };
    let whole_run = end.as_ref().and_then(|end| end.as_ref().ok());
    Ok(View {
        picture: whole_run.map(|run| Picture::of_run(subject.title(), text::ending(run), run)),
        outcome: text::outcome(subject),
        taken: taken.iter().map(|step| Move::new(test, step, &letters)).collect(),
        store_heading: model.traits().pending_heading,
        store: store.iter().map(|pending| entry(pending, &letters)).collect(),
        memory_heading: model.traits().memory_heading,
        memory,
        choices: choices.iter().map(choice).collect(),
        next,
        ending: end.map(ending).unwrap_or_default(),
    })
}

/// Settings that leave out no pass of a loop.
fn unrolled(unroll: Option<u32>) -> Settings {
    Settings { unroll, without: vec![Reduction::Passes], ..Settings::default() }
}

/// Takes steps in one test, under several settings for its loops.
struct Walker<'a> {
    test: &'a Test,
    outcome: &'a Prop,
    searcher: Searcher<'a>,
}

impl Walker<'_> {
    fn walk(&self, picks: Picks<'_>, settings: &Settings) -> Result<Crossroads, Error> {
        let Searcher { model, limits, .. } = self.searcher;
        model.step(self.test, self.outcome, picks, settings, limits)
    }

    /// The choice to take next. It also marks the choices that are found on the way to lead to the outcome.
    fn advise(&self, here: &mut Crossroads) -> Option<usize> {
        if !here.has_loops {
            // Every run ends, and soon.
            return first_marked(here).or((!here.choices.is_empty()).then_some(0));
        }
        let has_hope = here.choices.iter().any(|(_, reach)| *reach != Reach::No);
        let short_ways = if has_hope { self.short_ways(here, Aim::Outcome) } else { Vec::new() };
        short_ways.iter().for_each(|&pick| here.choices[pick].1 = Reach::Yes);
        (short_ways.first().copied())
            .or_else(|| first_marked(here))
            .or_else(|| self.short_ways(here, Aim::AnyEnd).first().copied())
            // A run that cannot end goes on to the bound on loops.
            .or((!here.choices.is_empty()).then_some(0))
    }

    /// The choices that lead to `aim` in the first of the guides that knows of any.
    fn short_ways(&self, here: &Crossroads, aim: Aim) -> Vec<usize> {
        let ways_in = |settings: Settings| {
            // It is an error if the steps so far have more passes than this guide.
            let guide = self.walk(Picks { taken: Taken::Steps(&here.taken), aim }, &settings).ok()?;
            let leading = guide.choices.iter().filter(|(_, reach)| *reach == Reach::Yes);
            let pick = |step| here.choices.iter().position(|(choice, _)| choice.is_same_choice(step));
            Some(leading.filter_map(|(step, _)| pick(step)).collect::<Vec<_>>())
                .filter(|ways| !ways.is_empty())
        };
        // Even to prepare a large test again takes a while.
        self.guides().take_while(|_| self.searcher.go_on().is_ok()).find_map(ways_in).unwrap_or_default()
    }

    /// Settings under which the test has only some of its runs, the shortest first. The first has no pass in vain.
    /// The others are for a user who has made some, and allow few more.
    fn guides(&self) -> impl Iterator<Item = Settings> {
        let unroll = self.searcher.settings.unroll.or(self.test.unroll);
        let bounds = [1, 2, 4, 8].into_iter().filter(move |&bound| unroll.is_none_or(|most| bound < most));
        std::iter::once(Settings { unroll, ..Settings::default() }).chain(bounds.map(Some).map(unrolled))
    }
}

fn first_marked(here: &Crossroads) -> Option<usize> {
    here.choices.iter().position(|(_, reach)| *reach == Reach::Yes)
}

fn as_svg<S: Serializer>(picture: &Option<Picture>, serializer: S) -> Result<S::Ok, S::Error> {
    picture.as_ref().map(Picture::svg).serialize(serializer)
}

/// The operations that a step shows, by thread and in program order.
fn operations_of(step: &Step) -> Vec<OperationId> {
    let mut operations: Vec<_> =
        step.store.iter().map(|pending| pending.operation).chain([step.operation]).collect();
    operations.sort_unstable();
    operations
}

fn ending(end: Result<Run, String>) -> Vec<String> {
    let run = match end {
        Ok(run) => run,
        Err(reason) => return vec![format!("No step is left, and there is no final state: {reason}.")],
    };
    let verdict = match &run.ending {
        Ending::State(_, state) if state.satisfies => "That is the outcome.",
        _ => "That is not the outcome.",
    };
    [text::ending(&run), verdict.into()].into_iter().chain(run.reasons).collect()
}

impl Move {
    fn new(test: &Test, step: &Step, letters: &Letters) -> Self {
        Self {
            rule: rule_name(step.rule),
            thread: step.operation.thread,
            line: step.line,
            operation: format!("{}: {}", letters.get(step.operation), step.text),
            action: action(test, step, letters),
        }
    }
}
