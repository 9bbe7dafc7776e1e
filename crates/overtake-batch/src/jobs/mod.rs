//! Runs many jobs on all workers, and prints what they give in the order of the input.
//!
//! A worker claims a stretch of jobs, does them with no lock, and hands over all their text at once.
//! Whoever hands over the stretch that is next in order also writes it. When the jobs run out, or too
//! much text waits behind a slow one, a worker goes to help with the large searches.

mod progress;
mod sink;

use crate::session::Session;
use crossbeam_utils::CachePadded;
use overtake_results::style::grouped;
use overtake_results::{Exit, Failure, Page};
use overtake_search::Reservation;
use progress::Progress;
pub use sink::Sink;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Barrier, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A worker claims more jobs at a time until a stretch takes about this long.
const STRETCH_TIME: Duration = Duration::from_millis(1);
const LONGEST_STRETCH: usize = 64;
/// How much text may wait for its turn.
const WINDOW_BYTES: usize = 4 << 20;
const NO_JOB: usize = usize::MAX;
const TICK: Duration = Duration::from_millis(100);

/// The jobs of a run.
pub struct Jobs<'a> {
    /// The workers that do them.
    pub session: &'a Session,
    /// How many there are.
    pub count: usize,
    /// What the progress display calls them.
    pub noun: &'static str,
    /// What it calls the job of an index.
    pub name: &'a (dyn Fn(usize) -> String + Sync),
    /// Whether to do one at a time, with every worker free to help it.
    pub in_turn: bool,
}

impl Jobs<'_> {
    /// Calls `job` with each index, until a call fails or the run is interrupted. Returns the jobs that
    /// an interruption left undone, of which the sink has then been told.
    pub fn run(
        &self,
        sink: &mut Sink,
        job: impl Fn(usize, &mut Page) -> Result<(), Failure> + Sync,
    ) -> Result<Vec<Range<usize>>, Failure> {
        let _only_batch = self.session.running_batch.lock();
        let workers = self.session.pool.current_num_threads();
        let queue = Queue {
            sink,
            waiting: BTreeMap::new(),
            bytes: 0,
            reservation: None,
            next: 0,
            done: 0,
            undone: Vec::new(),
            failure: None,
            was_interrupted: false,
        };
        let run = Schedule {
            jobs: self,
            claimed: AtomicUsize::new(0),
            is_full: AtomicBool::new(false),
            current: (0..workers).map(|_| CachePadded::new(AtomicUsize::new(NO_JOB))).collect(),
            queue: Mutex::new(queue),
        };
        self.session.resources.has_idle_workers.store(false, Relaxed);
        let (alive, ended) = mpsc::channel::<()>();
        let (run_ref, job, start) = (&run, &job, &Barrier::new(workers));
        self.session.pool.in_place_scope(|scope| {
            // Each worker enters its loop before any search begins. Otherwise one that waits within a
            // search could pick up the loop there, and hold that search up until the batch ends.
            scope.spawn_broadcast(move |_, worker| {
                let _alive = &alive;
                start.wait();
                if worker.index() == 0 || !self.in_turn {
                    run_ref.work(job, worker.index(), workers);
                }
                self.session.resources.has_idle_workers.store(true, Relaxed);
            });
            let mut progress = Progress::new(self.count, self.noun, self.name);
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let mut queue = run.lock();
                let flushed = queue.sink.flush();
                queue.note(flushed, self.session);
                if !queue.sink.is_silent {
                    let current =
                        run.current.iter().map(|job| job.load(Relaxed)).filter(|&job| job != NO_JOB);
                    queue.sink.bar = progress.tick(queue.done, self.session.resources.visited(), current);
                }
            }
        });
        let mut queue = run.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        queue.sink.bar.take().inspect(|bar| bar.finish_and_clear());
        match (queue.failure, self.count - queue.done) {
            (Some(failure), _) => {
                // The session may be used again.
                self.session.set_interrupted(queue.was_interrupted);
                queue.sink.flush().and(Err(failure))
            }
            (None, 0) => Ok(Vec::new()),
            (None, left) => {
                let (left, jobs) = (grouped(left), grouped(self.count));
                let mut page = Page::default();
                page.tell(&format!("interrupted: {left} of {jobs} {} were not run", self.noun));
                page.tally.exit = Exit::CutShort;
                queue.sink.take(page)?;
                queue.undone.push(queue.next..self.count);
                queue.undone.sort_unstable_by_key(|jobs| jobs.start);
                Ok(queue.undone)
            }
        }
    }
}

struct Schedule<'a> {
    jobs: &'a Jobs<'a>,
    claimed: AtomicUsize,
    is_full: AtomicBool,
    /// The job that each worker is at.
    current: Vec<CachePadded<AtomicUsize>>,
    queue: Mutex<Queue<'a>>,
}

struct Queue<'a> {
    sink: &'a mut Sink,
    /// Finished stretches by their first job, each with its end.
    waiting: BTreeMap<usize, (usize, Page)>,
    bytes: usize,
    /// The share of the memory budget that they take, while they are many.
    reservation: Option<Reservation>,
    /// The first job whose text has not gone to the sink.
    next: usize,
    done: usize,
    /// The ends of the stretches that an interruption cut.
    undone: Vec<Range<usize>>,
    failure: Option<Failure>,
    /// Whether the session had been told to stop before the failure stopped it.
    was_interrupted: bool,
}

impl<'a> Schedule<'a> {
    fn work(&self, job: &impl Fn(usize, &mut Page) -> Result<(), Failure>, worker: usize, workers: usize) {
        let Jobs { session, count: jobs, .. } = *self.jobs;
        let (mut length, mut room) = (1, 0);
        while !session.is_interrupted() {
            if self.is_full.load(Relaxed) {
                if rayon::yield_now() != Some(rayon::Yield::Executed) {
                    std::thread::sleep(STRETCH_TIME);
                }
                continue;
            }
            let first = self.claimed.fetch_add(length, Relaxed);
            if first >= jobs {
                break;
            }
            let stretch = first..jobs.min(first + length);
            let (began, mut page, mut done) = (Instant::now(), Page::with_capacity(room), 0);
            let ending = stretch.clone().take_while(|_| !session.is_interrupted()).try_for_each(|index| {
                done += 1;
                self.current[worker].store(index, Relaxed);
                job(index, &mut page)
            });
            self.current[worker].store(NO_JOB, Relaxed);
            length = if began.elapsed() < STRETCH_TIME { 2 * length } else { length / 2 };
            length = length.min((jobs - stretch.end) / (4 * workers)).clamp(1, LONGEST_STRETCH);
            room = (page.text.len() / stretch.len()).min(1024) * length * 5 / 4;
            self.hand_over(stretch, page, done, ending);
        }
    }

    fn hand_over(&self, stretch: Range<usize>, page: Page, done: usize, ending: Result<(), Failure>) {
        let queue = &mut *self.lock();
        queue.done += done;
        queue.undone.extend((done < stretch.len()).then_some(stretch.start + done..stretch.end));
        queue.bytes += page.bytes();
        queue.waiting.insert(stretch.start, (stretch.end, page));
        queue.note(ending, self.jobs.session);
        while let Some((end, page)) = queue.waiting.remove(&queue.next) {
            queue.next = end;
            queue.bytes -= page.bytes();
            let written = queue.sink.take(page);
            queue.note(written, self.jobs.session);
        }
        let is_full = queue.bytes > WINDOW_BYTES;
        self.is_full.store(is_full, Relaxed);
        queue.reservation = is_full.then(|| self.jobs.session.resources.reserve(queue.bytes));
    }

    fn lock(&self) -> MutexGuard<'_, Queue<'a>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue<'_> {
    /// The first failure stops the run.
    fn note(&mut self, ending: Result<(), Failure>, session: &Session) {
        if let (Err(failure), None) = (ending, &self.failure) {
            self.failure = Some(failure);
            self.was_interrupted = session.set_interrupted(true);
        }
    }
}
