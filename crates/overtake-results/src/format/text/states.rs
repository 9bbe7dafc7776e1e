//! The final states of one test, with a column for each model if there are several.

use crate::states::log_prefix;
use crate::style::{CYAN, FAINT, Palette, Plain, RED, STRONG, grouped};
use crate::{Record, RecordStatus, Values, put};
use ahash::AHashSet;

/// A test with up to this many states shows them all.
const SHOWN_WHOLE: usize = 64;
/// Of more than that, it shows this many.
const SHOWN_OF_MANY: usize = 40;

/// A state that some model has.
struct Line<'a> {
    values: Values<'a>,
    satisfies: bool,
}

/// The states of a test's results, which all have the same places.
struct StateTable<'a> {
    records: &'a [Record],
    /// The states of each result, if there are several to set side by side.
    sets: Vec<AHashSet<Values<'a>>>,
}

/// Writes a line for each state, or for some of them if there are many.
pub fn write(records: &[Record], palette: Palette, text: &mut String) {
    let Some(first) = records.iter().find(|record| !record.states.is_empty()) else { return };
    if first.states.places.is_empty() {
        return;
    }
    let table = StateTable::new(records);
    let (lines, total) = table.lines();
    let prefixes: Vec<String> = first.states.places.iter().map(|place| log_prefix(place).concat()).collect();
    let mut widths = vec![0; prefixes.len()];
    for line in &lines {
        widths.iter_mut().zip(line.values).for_each(|(width, value)| *width = value.len().max(*width));
    }
    let state_text = |line: &Line| {
        let cells = prefixes.iter().zip(line.values).zip(&widths);
        let cells =
            cells.map(|((prefix, value), width)| format!("{prefix}{value};{:1$}", "", width - value.len()));
        cells.collect::<Vec<_>>().join(" ")
    };

    text.push('\n');
    if records.len() > 1 {
        let headings: String =
            records.iter().map(|record| format!("  {:3}", Plain(model_of(record)))).collect();
        let indent = 2 + state_text(&lines[0]).len();
        put!(text, "{:indent$}{}\n", "", palette.paint(STRONG, headings.trim_end()));
    }
    for line in &lines {
        match line.satisfies && first.condition.is_some() {
            true => put!(text, "{}", palette.paint(CYAN, format_args!("* {}", Plain(&state_text(line))))),
            false => put!(text, "  {}", Plain(&state_text(line))),
        }
        if records.len() > 1 {
            for (answer, record) in table.answers(line.values).zip(records) {
                put!(text, "  {answer:0$}", model_of(record).chars().count().max(3));
            }
            if table.differs(line.values) {
                put!(text, "  {}", palette.paint(RED, "<- differ"));
            }
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    if total > lines.len() {
        let rest = format!("and {} more: `--format json` has them all", grouped(total - lines.len()));
        put!(text, "  {}\n", palette.paint(FAINT, rest));
    }
}

fn model_of(record: &Record) -> &str {
    record.model.as_deref().unwrap_or_default()
}

impl<'a> StateTable<'a> {
    fn new(records: &'a [Record]) -> Self {
        let compared = if records.len() > 1 { records } else { &[] };
        Self { records, sets: compared.iter().map(|record| record.states.iter().collect()).collect() }
    }

    /// Whether each model has a state.
    fn answers(&self, values: Values<'a>) -> impl Iterator<Item = &'static str> {
        self.sets.iter().zip(self.records).map(move |(set, record)| match set.contains(&values) {
            true => "yes",
            false if record.status == RecordStatus::Complete => "no",
            false => "?",
        })
    }

    fn differs(&self, values: Values<'a>) -> bool {
        self.answers(values).any(|answer| answer == "no")
    }

    /// The lines to show, sorted, and how many states there are in all.
    fn lines(&self) -> (Vec<Line<'a>>, usize) {
        // States fall in four groups, by whether they satisfy the proposition and whether the models differ on them.
        let mut groups: [Vec<Line>; 4] = Default::default();
        let mut total = 0;
        for (position, record) in self.records.iter().enumerate() {
            for (index, values) in record.states.iter().enumerate() {
                if self.sets[..position].iter().any(|earlier| earlier.contains(&values)) {
                    continue;
                }
                total += 1;
                let satisfies = record.satisfies(index);
                let group = &mut groups[2 * usize::from(satisfies) + usize::from(self.differs(values))];
                if group.len() < SHOWN_WHOLE {
                    group.push(Line { values, satisfies });
                }
            }
        }
        // The groups take turns, so that a rare kind of state is never crowded out.
        let mut ranked: Vec<(usize, Line)> =
            groups.into_iter().flat_map(|group| group.into_iter().enumerate()).collect();
        ranked.sort_by_key(|&(turn, _)| turn);
        ranked.truncate(if total > SHOWN_WHOLE { SHOWN_OF_MANY } else { total });
        let mut lines: Vec<Line> = ranked.into_iter().map(|(_, line)| line).collect();
        lines.sort_by(|one, other| one.values.order(other.values));
        (lines, total)
    }
}
