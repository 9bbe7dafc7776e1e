//! The progress display, on standard error if that is a terminal.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use overtake_results::style::{Plain, grouped};
use std::collections::VecDeque;
use std::io::IsTerminal;
use std::time::{Duration, Instant};

/// How many ticks the rate is taken over.
const RECENT: usize = 20;
/// The most characters of a line. One that filled 60 columns would be wrapped by the echo of Ctrl-C, and left behind.
const WIDTH: usize = 57;
const TEMPLATE: &str = "{spinner} {bar:10} {prefix}\n{msg}";
/// The characters that come before `prefix` in the first line.
const BAR_WIDTH: usize = 13;
/// How many of the jobs that have run longest are named, and how long they must have run.
const NAMED: usize = 3;
const SLOW: Duration = Duration::from_secs(1);

pub struct Progress<'a> {
    jobs: usize,
    noun: &'static str,
    name: &'a dyn Fn(usize) -> String,
    began: Instant,
    /// Configurations visited, at recent ticks.
    samples: VecDeque<(Instant, u64)>,
    /// The jobs that are under way, each with the first tick that saw it. The oldest come first.
    running: Vec<(usize, Instant)>,
    bar: Option<ProgressBar>,
}

impl<'a> Progress<'a> {
    /// It shows nothing until the first tick, so a short run has none.
    pub fn new(jobs: usize, noun: &'static str, name: &'a dyn Fn(usize) -> String) -> Self {
        let began = Instant::now();
        Self {
            jobs,
            noun,
            name,
            began,
            samples: VecDeque::from([(began, 0)]),
            running: Vec::new(),
            bar: None,
        }
    }

    /// Draws it, given the `current` job of each busy worker. Returns the bar, which other output must step
    /// round. Logs would garble it, so it gives way to them.
    pub fn tick(
        &mut self,
        done: usize,
        visited: u64,
        current: impl Iterator<Item = usize>,
    ) -> Option<ProgressBar> {
        if !std::io::stderr().is_terminal() || tracing::enabled!(tracing::Level::INFO) {
            return None;
        }
        let (heading, details) = self.describe(done, visited, current.collect(), Instant::now());
        let bar = self.bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(self.jobs as u64).with_style(style)
        });
        bar.set_prefix(heading);
        bar.set_message(details);
        bar.set_position(done as u64);
        Some(bar.clone())
    }

    /// What follows the bar, and the lines below it.
    fn describe(&mut self, done: usize, visited: u64, current: Vec<usize>, now: Instant) -> (String, String) {
        let elapsed = now - self.began;
        let time = match done {
            0 => format!("{} s so far", elapsed.as_secs()),
            _ => {
                format!("{:#} left", HumanDuration(elapsed.mul_f64((self.jobs - done) as f64 / done as f64)))
            }
        };
        let heading = format!("{}/{} {}, {time}", grouped(done), grouped(self.jobs), self.noun);

        self.running.retain(|(job, _)| current.contains(job));
        for job in current {
            if self.running.iter().all(|&(known, _)| known != job) {
                self.running.push((job, now));
            }
        }
        let mut lines = vec![format!("  {} configurations/s", grouped(self.rate(visited, now)))];
        for &(job, since) in self.running.iter().take(NAMED).filter(|(_, since)| now - *since >= SLOW) {
            lines.push(cut(
                &format!("  {} s in {}", (now - since).as_secs(), Plain(&(self.name)(job))),
                WIDTH,
            ));
        }
        (cut(&heading, WIDTH - BAR_WIDTH), lines.join("\n"))
    }

    fn rate(&mut self, visited: u64, now: Instant) -> u64 {
        let (since, before) = self.samples[0];
        self.samples.push_back((now, visited));
        if self.samples.len() > RECENT {
            self.samples.pop_front();
        }
        (visited.saturating_sub(before) as f64 / (now - since).as_secs_f64()) as u64
    }
}

fn cut(line: &str, width: usize) -> String {
    match line.chars().count() > width {
        true => line.chars().take(width - 3).chain("...".chars()).collect(),
        false => line.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_jobs_that_have_run_longest_are_named_in_60_columns() {
        let name = |job| format!("job-{job}-{}", "x".repeat(10 * job));
        let mut progress = Progress::new(81_410, "tests", &name);
        let began = progress.began;
        let mut at = |seconds, jobs: &[usize]| {
            progress.describe(20_000, 1 << 40, jobs.into(), began + Duration::from_secs(seconds))
        };
        at(1, &[9, 1]);
        at(5, &[2, 9]);
        let (heading, details) = at(8, &[2, 3, 9]);

        assert_eq!(heading, "20,000/81,410 tests, 25s left");
        let lines: Vec<&str> = details.lines().skip(1).collect();
        assert!(
            lines.len() == 2
                && lines[0].starts_with("  7 s in job-9-")
                && lines[1].starts_with("  3 s in job-2-")
        );
        assert!(details.lines().all(|line| line.len() < 60));
    }
}
