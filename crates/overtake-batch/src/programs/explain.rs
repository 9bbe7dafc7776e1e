//! `explain` and `replay` for programs.

use super::{Compiled, Model, model_named, name_of};
use crate::search::with_faults;
use crate::sources::{Sources, line_of};
use overtake_engine::Goal;
use overtake_engines::{Completion, Ending, Engine, Explanation, NoAnswer, Run, Settings};
use overtake_explain::picture::Picture;
use overtake_litmus::{Error, Name, Position};
use overtake_results::format::program_summary;
use overtake_results::style::{Palette, Plain};
use overtake_results::{Failure, Record, Source, put, thread_name};
use overtake_search::Limits;
use overtake_views::{Move, Story};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

/// The version of [`ProgramWitness`] that is written and read.
const VERSION: u32 = 1;
/// Where a long run is told, its middle is left out.
const FIRST_LINES: usize = 20;
const LAST_LINES: usize = 180;

/// A run to a fault, as it is stored. It names no compiler and no flag, since a replay must never take those from a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProgramWitness {
    version: u32,
    program: Name,
    model: Name,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unroll: Option<u32>,
    fault: Name,
    moves: Vec<Move>,
    /// What the moves do, in words. A replay checks these too.
    events: Vec<String>,
}

/// What a search for a run to a fault has found.
pub struct Explained<'c> {
    compiled: &'c Compiled,
    model: Model,
    unroll: Option<u32>,
    record: Record,
    story: Option<Story>,
    /// Why the search ended.
    pub status: Completion,
}

fn events_of(story: &Story) -> Vec<String> {
    story.lines.iter().map(|line| format!("{} {}", thread_name(line.thread), line.text)).collect()
}

impl Compiled {
    /// Searches it, and finds a short run to its fault if it has one.
    pub fn explain(
        &self,
        model: Model,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explained<'_>, Failure> {
        let failure = |error| self.failure(&error);
        let answer = model.check(&self.program, settings, limits).map_err(failure)?;
        let find_run = |_| model.explain(&self.program, Goal::Fault, settings, limits);
        let story = match answer.fault.as_ref().map(find_run).transpose().map_err(failure)? {
            Some(Explanation::Run(story)) => Some(*story),
            _ => None,
        };
        let record = Record {
            name: name_of(&self.path),
            model: Some(model.name().into()),
            ..with_faults(&answer, self)
        };
        Ok(Explained { compiled: self, model, unroll: settings.unroll, record, story, status: answer.status })
    }

    /// Checks a witness. Gives the run in words if it is one, and otherwise says why not.
    pub fn replay(
        &self,
        witness: &ProgramWitness,
        limits: Limits<'_>,
    ) -> Result<Result<String, String>, Failure> {
        let (model, settings) =
            (model_named(Some(&witness.model))?, Settings { unroll: witness.unroll, ..Settings::default() });
        let refuse = |reason: String| Ok(Err(format!("The witness is refused: {}.\n", Plain(&reason))));
        let story = match model.replay(&self.program, &witness.moves, &(), &settings, limits) {
            Ok(Ok(story)) => story,
            Ok(Err(refusal)) => {
                return refuse(format!("after {} of its moves, {}", refusal.step, refusal.reason));
            }
            Err(NoAnswer::Error(error)) => return Err(self.failure(&error)),
            Err(NoAnswer::CutShort(status)) => return refuse(overtake_explain::text::limit(status).into()),
        };
        let events = events_of(&story);
        let differing = (0..events.len().max(witness.events.len()))
            .find(|&step| events.get(step) != witness.events.get(step));
        match differing {
            Some(step) => refuse(format!(
                "at step {}, {}",
                step + 1,
                events.get(step).map_or("the run is over", String::as_str)
            )),
            None if witness.fault != story.fault.kind.name() => {
                refuse(format!("its fault is `{}`", story.fault.kind.name()))
            }
            None => Ok(Ok(format!(
                "The witness is accepted: {} allows this run.\n\n{}",
                model.name(),
                self.tell(&story)
            ))),
        }
    }

    fn tell(&self, story: &Story) -> String {
        let mut sources = BTreeMap::new();
        let is_told =
            |&(index, _): &(usize, _)| index < FIRST_LINES || index + LAST_LINES >= story.lines.len();
        let rows = story.lines.iter().enumerate().filter(is_told).map(|(index, line)| {
            let source = sources.entry(line.place.file).or_insert_with(|| self.source(line.place.file));
            let file = source.path.file_name().unwrap_or_default().to_string_lossy();
            let quoted = line_of(source, line.place.line).unwrap_or_default();
            (index, thread_name(line.thread), format!("{file}:{}", line.place.line), &line.text, quoted)
        });
        let rows: Vec<_> = rows.collect();
        let [threads, places] =
            [0, 1].map(|column| rows.iter().map(|row| [&row.1, &row.2][column].len()).max().unwrap_or(0));
        let (mut text, mut last) = (String::new(), None);
        for (index, thread, place, words, quoted) in &rows {
            if *index > FIRST_LINES && index + LAST_LINES == story.lines.len() {
                text.push_str("      ...\n");
            }
            // A line of the source is quoted once, above all that it does.
            if last.replace((thread, place)) != Some((thread, place)) {
                let heading =
                    format!("{thread:threads$}  {:places$}  {}", Plain(place), Plain(quoted.trim()));
                put!(&mut text, "{}\n", heading.trim_end());
            }
            put!(&mut text, "{:>1$}. {2}\n", index + 1, threads + places + 5, Plain(words));
        }
        text.push('\n');
        story.reasons.iter().for_each(|reason| put!(&mut text, "{}\n", Plain(reason)));
        format!("{text}\n{}", self.quoted(&story.fault).render(Palette::default()))
    }
}

impl Explained<'_> {
    /// Whether there is a run to show.
    pub fn has_run(&self) -> bool {
        self.story.is_some()
    }

    /// The kind of the fault that the run ends in.
    pub fn kind_of_fault(&self) -> Option<&'static str> {
        self.story.as_ref().map(|story| story.fault.kind.name())
    }

    /// The run step by step, or else what the search says.
    pub fn text(&self) -> String {
        match &self.story {
            Some(story) => {
                format!("{} has a fault, in this run:\n\n{}", Plain(&self.title()), self.compiled.tell(story))
            }
            None => program_summary(&self.record),
        }
    }

    /// The witness that a replay reads, or `null` if there is no run.
    pub fn json(&self) -> String {
        let witness = self.story.as_ref().map(|story| ProgramWitness {
            version: VERSION,
            program: self.record.name.clone(),
            model: self.model.name().into(),
            unroll: self.unroll,
            fault: story.fault.kind.name().into(),
            moves: story.moves.clone(),
            events: events_of(story),
        });
        serde_json::to_string_pretty(&witness).expect("it has only strings as keys") + "\n"
    }

    /// The picture of the run. With no run, it has only a caption.
    pub fn picture(&self) -> Picture {
        let caption = self
            .story
            .as_ref()
            .map_or("No run to a fault was found".into(), |story| story.fault.error.message.clone());
        let execution = self.story.as_ref().map(|story| story.execution.clone()).unwrap_or_default();
        let (steps, reasons, unordered) = Default::default();
        let ending = Ending::Fault(Error::new(Position::default(), &caption));
        Picture::of_run(self.title(), caption, &Run { steps, execution, reasons, unordered, ending })
    }

    fn title(&self) -> String {
        format!("{} in {}", self.record.name, self.model.name())
    }
}

impl ProgramWitness {
    /// Reads what [`Explained::json`] wrote. `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let text = Source::read_up_to(path, super::MOST_BYTES)?.text;
        let wrong = |cause: serde_json::Error| {
            Failure::in_file(path, format!("this is no witness of a program: {cause}"))
        };
        match serde_json::from_str::<Versioned>(&text).map_err(wrong)?.version {
            VERSION => serde_json::from_str(&text).map_err(wrong),
            other => Err(Failure::in_file(
                path,
                format!("it is in version {other} of the format, and this overtake reads {VERSION}"),
            )),
        }
    }
}
