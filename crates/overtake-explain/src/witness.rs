//! A run as a JSON file, and checking such a file against a test.

use crate::letters::Letters;
use crate::text::chain;
use crate::{Cause, Finding, Subject};
use overtake_engines::Engine;
use overtake_engines::{
    Completion, Edge, Ending, Event, Explanation, Goal, Link, Model, NoAnswer, Reading, Refusal, Refutation,
    Run, Settings, Step,
};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Position, Test};
use overtake_search::{Limits, Resources};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The version of the format that is written, wherever it will do.
const VERSION: u64 = 1;

/// In the outcome of version 1, the address `v[4]` lies four bytes past `v`. From this version on it is that of an element.
const VERSION_WITH_ELEMENTS: u64 = 2;

/// The bytes of a witness file.
pub const MOST_BYTES: u64 = 256 << 20;

/// A replay searches only to confirm a run whose steps are in an older order, and gives up here.
const MOST_CONFIGURATIONS_TO_CONFIRM: u32 = 5_000_000;

/// All that a replay needs, besides the test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    version: u64,
    /// The name of the test that it was made from. A replay does not look at it.
    pub test: String,
    /// The name of the model.
    pub model: String,
    /// The text of the model's file, unless it is built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model_text: Option<String>,
    /// The names after `--variant`, for a built-in model.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variants: Vec<String>,
    /// The bound on loops, if one was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unroll: Option<u32>,
    /// The proposition that holds at the end, unless the run ends in a fault or hangs.
    pub outcome: String,
    reachable: bool,
    /// The steps.
    pub steps: Vec<Step>,
    /// How the run ends.
    pub end: End,
    /// What the run needs, for people. A replay does not look at it.
    #[serde(default)]
    pub reasons: Vec<String>,
}

/// How a run ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum End {
    /// With these values in the observed places.
    State(BTreeMap<String, String>),
    /// In this type error, bad access or deadlock.
    Fault(String),
    /// With these threads spinning for ever.
    Hang(Vec<u32>),
}

impl End {
    fn of(ending: &Ending) -> Self {
        match ending {
            Ending::State(places, state) => End::State(
                places
                    .iter()
                    .zip(&state.values)
                    .map(|(place, value)| (format!("{place:#}"), value.to_string()))
                    .collect(),
            ),
            Ending::Fault(fault) => End::Fault(fault.message.clone()),
            Ending::Hang(loops) => End::Hang(loops.iter().map(|&(thread, _)| thread).collect()),
        }
    }

    fn phrase(&self) -> String {
        match self {
            End::State(values) => {
                let values: Vec<String> =
                    values.iter().map(|(place, value)| format!("{place}={value};")).collect();
                format!("`{}`", values.join(" "))
            }
            End::Fault(message) => format!("a fault ({message})"),
            End::Hang(threads) => {
                let threads: Vec<String> = threads.iter().map(|thread| format!("P{thread}")).collect();
                format!("a hang of {}", threads.join(", "))
            }
        }
    }
}

/// What `explain` found, as JSON: a witness, or else an object whose `reachable` is false or null.
pub fn json(subject: Subject<'_>, finding: &Finding, settings: &Settings) -> String {
    let (reachable, allowed_without) = match finding {
        Finding::Run(run) => return pretty(&Witness::new(subject, run, settings)),
        Finding::Impossible(Cause::Guards { sets, .. }, _) => (Some(false), Some(&sets[..])),
        Finding::Impossible(Cause::Model { .. }, _) => (Some(false), Some(&[][..])),
        Finding::Impossible(Cause::Unknown(_), _) => (Some(false), None),
        Finding::NoSuchRun(Completion::Complete) => (Some(false), None),
        Finding::Unknown(_) | Finding::NoSuchRun(_) => (None, None),
    };
    let mut object = json!({
        "version": VERSION,
        "test": subject.test.name.as_str(),
        "model": subject.model.name(),
        "outcome": format!("{:#}", subject.outcome),
        "reachable": reachable,
        "allowed_without": allowed_without,
    });
    if let Finding::Impossible(_, refutations) = finding {
        object["cycles"] = refutations.found.iter().map(cycle).collect();
        object["all_cycles"] = refutations.is_all.into();
    }
    pretty(&object)
}

/// One way to a forbidden outcome. An event is named as in the text and the picture.
fn cycle(Refutation { execution, check, cycle }: &Refutation) -> Value {
    let letters = Letters::of_events(execution);
    let name = |operation| letters.label(operation, execution);
    let link = |link: &Link| json!({ "from": name(link.from), "to": name(link.to), "relation": link.relation, "names": link.names });
    let event = |event: &Event| json!({ "name": name(event.operation), "thread": event.operation.thread, "line": event.line });
    let edge = |edge: &Edge| json!({ "from": name(edge.from), "to": name(edge.to), "relation": edge.relation.name() });
    json!({
        "check": check.name,
        "place": check.place,
        "text": chain(cycle, execution).join(" "),
        "edges": Value::from_iter(cycle.iter().map(link)),
        "execution": {
            "events": Value::from_iter(execution.events.iter().map(event)),
            "edges": Value::from_iter(execution.edges.iter().map(edge)),
        },
    })
}

fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every key is a string") + "\n"
}

impl Witness {
    /// The witness of `run`.
    pub fn new(subject: Subject<'_>, run: &Run, settings: &Settings) -> Self {
        let model = subject.model;
        let is_builtin = overtake_engines::models::builtin_in(model.name(), model.reading())
            .is_some_and(|builtin| builtin.source() == model.source());
        let outcome = format!("{:#}", subject.outcome);
        Self {
            version: if outcome == offsets_as_bytes(&outcome) { VERSION } else { VERSION_WITH_ELEMENTS },
            test: subject.test.name.to_string(),
            model: model.name().to_owned(),
            model_text: model.source().filter(|_| !is_builtin).map(str::to_owned),
            variants: model.reading().variants(),
            unroll: settings.unroll,
            outcome,
            reachable: true,
            steps: run.steps.clone(),
            end: End::of(&run.ending),
            reasons: run.reasons.clone(),
        }
    }

    /// Reads a witness.
    pub fn parse(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Head {
            version: u64,
            reachable: Option<bool>,
        }
        let head: Head = serde_json::from_str(text).map_err(malformed)?;
        if !(VERSION..=VERSION_WITH_ELEMENTS).contains(&head.version) {
            let message = format!(
                "this witness has version {}, and the latest known is {VERSION_WITH_ELEMENTS}",
                head.version
            );
            return Err(Error::new(Position::default(), message).with_help("use a later overtake"));
        }
        if head.reachable != Some(true) {
            return Err(Error::new(Position::default(), "this file holds no run to replay"));
        }
        let mut witness: Self = serde_json::from_str(text).map_err(malformed)?;
        // A stored witness may call the write of RISC-V's `sc.aq` an acquire, which it is not.
        for step in &mut witness.steps {
            let texts = step.store.iter_mut().map(|pending| &mut pending.text).chain([&mut step.text]);
            texts
                .filter(|text| text.starts_with("W* "))
                .for_each(|text| *text = text.replace(" (acquire)", ""));
        }
        Ok(witness)
    }

    /// The model that it names or holds.
    pub fn model(&self) -> Result<Model, Error> {
        let error = |message| Error::new(Position::default(), message);
        match &self.model_text {
            Some(text) => overtake_engines::models::from_source(text, &self.model)
                .map_err(|cause| error(format!("in `model_text`, {cause}"))),
            None => overtake_engines::models::builtin_in(&self.model, Reading::of(&self.variants))
                .ok_or_else(|| {
                    error(format!("`{}` is no built-in model", self.model))
                        .suggesting(&self.model, overtake_engines::models::BUILTIN)
                }),
        }
    }

    /// Checks each step against the rules of `model`, and then the end. An error is about the test.
    pub fn replay(
        &self,
        test: &Test,
        model: &Model,
        limits: Limits<'_>,
    ) -> Result<Result<Run, Refusal>, NoAnswer> {
        let at_end = |reason| Ok(Err(Refusal { step: self.steps.len(), reason }));
        let text =
            if self.version == VERSION { offsets_as_bytes(&self.outcome) } else { self.outcome.clone() };
        let outcome = match Prop::parse(&text, test) {
            Ok(outcome) => outcome,
            Err(error) => return at_end(format!("its outcome does not fit this test: {}", error.message)),
        };
        let settings = Settings { unroll: self.unroll, ..Settings::default() };
        let run = match model.replay(test, &self.steps, &outcome, &settings, limits)? {
            Ok(run) => run,
            Err(refusal) => match self.replay_in_herd7s_order(test, model, &outcome, &settings, limits)? {
                Some(run) => run,
                None => return Ok(Err(refusal)),
            },
        };
        let end = End::of(&run.ending);
        match (&run.ending, &self.end) {
            // The wording of a fault may change between releases.
            (Ending::Fault(_), End::Fault(_)) => Ok(Ok(run)),
            _ if end != self.end => {
                at_end(format!("the run ends in {}, not in {}", end.phrase(), self.end.phrase()))
            }
            (Ending::State(_, state), _) if !state.satisfies => {
                at_end(format!("the run ends in {}, which is not the outcome `{outcome:#}`", end.phrase()))
            }
            _ => Ok(Ok(run)),
        }
    }
}

impl Witness {
    /// In herd7's reading of a machine, steps may overtake a conditional write that the manual's makes them wait
    /// for, and stored witnesses do. Such a run still stands if the model has another with the same end.
    fn replay_in_herd7s_order(
        &self,
        test: &Test,
        model: &Model,
        outcome: &Prop,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Option<Run>, NoAnswer> {
        let lax = overtake_engines::models::builtin_in(model.name(), Reading::Herd7)
            .filter(|lax| lax.reading() != model.reading() && model.source().is_none());
        let run = match lax.map(|lax| lax.replay(test, &self.steps, outcome, settings, limits)) {
            Some(Ok(Ok(run))) => run,
            Some(Err(limit @ NoAnswer::CutShort(_))) => return Err(limit),
            _ => return Ok(None),
        };
        let goal = match run.ending {
            Ending::State(..) => Goal::State(outcome),
            Ending::Fault(_) => Goal::Fault,
            Ending::Hang(_) => Goal::Hang,
        };
        let mut resources = Resources::new(MOST_BYTES as usize).for_at_most(MOST_CONFIGURATIONS_TO_CONFIRM);
        (resources.interrupt, resources.gauge) = (limits.resources.interrupt.clone(), limits.resources.gauge);
        let in_haste = Settings { first: true, ..settings.clone() };
        match model.explain(test, goal, &in_haste, Limits { resources: &resources, ..limits }) {
            Ok(Explanation::Run(_)) => Ok(Some(run)),
            Ok(Explanation::Unknown(limit)) if limit != Completion::Bounded => Err(NoAnswer::CutShort(limit)),
            _ => Ok(None),
        }
    }
}

/// An outcome with `v+4` for each address `v[4]`. Only there does a bracket follow `=` and a name.
fn offsets_as_bytes(outcome: &str) -> String {
    let respell = |part: &str| {
        let (name, rest) = part.split_once('[')?;
        let (number, rest) = rest.split_once(']')?;
        (!name.is_empty() && !name.contains([' ', '(', ')'])).then(|| format!("{name}+{number}{rest}"))
    };
    let mut parts: Vec<String> = outcome.split('=').map(str::to_owned).collect();
    for part in parts.iter_mut().skip(1) {
        respell(part).into_iter().for_each(|respelt| *part = respelt);
    }
    parts.join("=")
}

fn malformed(cause: serde_json::Error) -> Error {
    let text = cause.to_string();
    let message = text.rsplit_once(" at line ").map_or(&*text, |(message, _)| message);
    Error::new(
        Position { line: cause.line() as u32, column: cause.column() as u32 },
        format!("this is no witness: {message}"),
    )
    .with_help("`overtake explain --format json` writes one")
}
