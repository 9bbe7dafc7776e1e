//! A run, in the form in which a page shows it.

use crate::letters::Letters;
use crate::picture::Picture;
use crate::{Finding, Subject, text};
use overtake_engines::{Pending, Step};
use serde::Serialize;

/// A run in words, with its picture.
#[derive(Serialize)]
pub struct Walk {
    picture: String,
    steps: Vec<Frame>,
    /// What the model calls the operations in `Frame::store`.
    pending: &'static str,
    ending: String,
    reasons: Vec<String>,
}

#[derive(Serialize)]
struct Frame {
    rule: String,
    thread: u32,
    index: u32,
    line: u32,
    letter: String,
    text: String,
    action: String,
    /// The letters of the operations that it overtakes.
    overtakes: Vec<String>,
    /// The letter, the text and the visibility of each pending operation.
    store: Vec<(String, String, Vec<u32>)>,
}

impl Walk {
    /// The run of a finding, if it has one.
    pub fn new(subject: Subject<'_>, finding: &Finding) -> Option<Self> {
        let Finding::Run(run) = finding else { return None };
        let letters = Letters::of(run);
        let entry = |pending: &Pending| {
            (letters.get(pending.operation), pending.text.clone(), pending.visibility.clone())
        };
        let frame = |step: &Step| Frame {
            rule: text::rule_name(step.rule),
            thread: step.operation.thread,
            index: step.operation.index,
            line: step.line,
            letter: letters.get(step.operation),
            text: step.text.clone(),
            action: text::action(subject.test, step, &letters),
            overtakes: step.overtakes.iter().map(|&operation| letters.get(operation)).collect(),
            store: step.store.iter().map(entry).collect(),
        };
        Some(Self {
            picture: Picture::new(subject, finding).svg(),
            steps: run.steps.iter().map(frame).collect(),
            pending: subject.model.traits().pending_heading,
            ending: text::ending(run),
            reasons: run.reasons.clone(),
        })
    }
}
