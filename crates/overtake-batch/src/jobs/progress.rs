//! The progress display, on standard error if that is a terminal.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use overtake_results::style::grouped;
use std::collections::VecDeque;
use std::io::IsTerminal;
use std::time::Instant;

/// How many ticks the rate is taken over.
const RECENT: usize = 20;

pub struct Progress {
    jobs: usize,
    noun: &'static str,
    began: Instant,
    /// Configurations visited, at recent ticks.
    samples: VecDeque<(Instant, u64)>,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// It shows nothing until the first tick, so a short run has none.
    pub fn new(jobs: usize, noun: &'static str) -> Self {
        let began = Instant::now();
        Self { jobs, noun, began, samples: VecDeque::from([(began, 0)]), bar: None }
    }

    /// Draws it. Returns the bar, which other output must step round. Logs would garble it, so it gives
    /// way to them.
    pub fn tick(&mut self, done: usize, visited: u64) -> Option<ProgressBar> {
        if !std::io::stderr().is_terminal() || tracing::enabled!(tracing::Level::INFO) {
            return None;
        }
        let (since, before) = *self.samples.front()?;
        let rate = ((visited - before) as f64 / since.elapsed().as_secs_f64()) as u64;
        self.samples.push_back((Instant::now(), visited));
        if self.samples.len() > RECENT {
            self.samples.pop_front();
        }
        let (jobs, elapsed) = (self.jobs, self.began.elapsed());
        let time = match done {
            0 => format!("{} s so far", elapsed.as_secs()),
            _ => format!("{:#} left", HumanDuration(elapsed.mul_f64((jobs - done) as f64 / done as f64))),
        };
        let (noun, done_text, jobs_text, rate) = (self.noun, grouped(done), grouped(jobs), grouped(rate));
        let bar = self.bar.get_or_insert_with(|| {
            // A bar that filled the line would be wrapped by the echo of Ctrl-C, and left behind.
            let style = ProgressStyle::with_template("{spinner} {bar:12} {msg}");
            ProgressBar::new(jobs as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        bar.set_message(format!("{done_text}/{jobs_text} {noun}, {rate} configurations/s, {time}"));
        bar.set_position(done as u64);
        Some(bar.clone())
    }
}
