//! The watcher by itself. Each test plays one thread: it says what the thread issues, and what its one register holds at
//! the head of its loop.

use super::{Assumptions, Growth, Interruption, LoopBound, LoopRules, LoopWatcher, Surroundings};
use crate::barrier::Barriers;
use crate::language::{Action, CodeTraits, Language, Local, Need, Pass, Wait};
use crate::layout::{AccessLog, Layout};
use crate::operation::{Kind, Op};
use crate::term::{Operator, Site, Term, Terms};
use overtake_litmus::Test;

/// The watcher never runs any code itself.
struct NoCode(CodeTraits);

impl Language for NoCode {
    fn start(&self, _: usize) -> Local {
        unreachable!()
    }
    fn step(&self, _: &Terms, _: &mut Local, _: Term) -> Action {
        unreachable!()
    }
    fn resume(&self, _: &Terms, _: &mut Local, _: Term) {}
    fn is_value(&self, _: &Terms, _: &Local) -> bool {
        false
    }
    fn traits(&self) -> &CodeTraits {
        &self.0
    }
}

struct Player {
    terms: Terms,
    layout: Layout,
    assumptions: Assumptions,
    rules: LoopRules,
    watcher: LoopWatcher,
    issued: usize,
}

/// The addresses of a cell that other threads use too, and of one that they do not.
fn cells() -> [Term; 2] {
    [0, 1].map(Term::reference)
}

fn holding(register: Term) -> Local {
    Local { counter: 0, terms: [register].into_iter().collect() }
}

impl Player {
    fn new() -> Self {
        let terms = Terms::default();
        let layout = Layout::new(
            &Test::parse("ML T\n{ shared = 0; own = 0; }\nP0 { () }").unwrap(),
            &terms,
            Default::default(),
        )
        .unwrap();
        let accesses = AccessLog::new(2);
        for thread in [0, 1] {
            accesses.note_use(0, &Op { thread, ..Op::new(Kind::Write, Site(1), cells()[0], Term::ZERO) });
        }
        let assumptions = Assumptions::default().revised(&accesses, &[]).unwrap();
        let rules = LoopRules {
            bound: LoopBound::Usual(2),
            leaves_out_passes: true,
            spare_passes: 0,
            finds_hangs: true,
            cuts_spurious_retries: false,
        };
        Self { terms, layout, assumptions, rules, watcher: LoopWatcher::new(0, true), issued: 0 }
    }

    fn tell(&mut self, news: impl FnOnce(&mut LoopWatcher, Surroundings<'_>)) -> Option<Interruption> {
        let Self { terms, layout, assumptions, rules, watcher, .. } = self;
        let (barriers, language) = (&Barriers::default(), &NoCode(CodeTraits::default()));
        news(watcher, Surroundings { terms, layout, barriers, language, assumptions, rules: *rules });
        watcher.interruption()
    }

    fn issue(&mut self, kind: Kind, address: Term, value: Term) -> Term {
        let identifier = Term::identifier(0, self.issued);
        self.issued += 1;
        self.tell(|watcher, around| {
            watcher.note_operation(around, &Op::new(kind, Site(1), address, value), identifier)
        });
        identifier
    }

    /// Goes round again because of what it has read. Each branch is at a site of its own, so only heads are compared.
    fn branch_on(&mut self, read: Term) {
        let on = self.terms.operate(Operator::Equal(true), Site(1), read, Term::ZERO);
        let wait = Wait { need: Need::Branch, on, site: Site(self.issued as u32) };
        self.tell(|watcher, around| watcher.note_wait(around, wait, Term::TRUE, &holding(Term::ZERO)));
    }

    /// Makes passes until it is interrupted, each of which gives what its register then holds. Says how many there were.
    fn go_round(&mut self, first: Term, mut pass: impl FnMut(&mut Self) -> Term) -> (u32, Interruption) {
        self.tell(|watcher, around| watcher.note_head(around, 0, Pass::Never, Site(1), &holding(first)));
        let stop = (1..40).find_map(|passes| {
            let local = &holding(pass(self));
            Some((
                passes,
                self.tell(|watcher, around| watcher.note_head(around, 0, Pass::Always, Site(1), local))?,
            ))
        });
        stop.expect("no loop goes on for ever")
    }

    fn poll(&mut self) -> Term {
        let read = self.issue(Kind::Read, cells()[0], Term::NONE);
        self.branch_on(read);
        read
    }
}

fn growth((passes, interruption): (u32, Interruption)) -> (u32, Growth) {
    let Interruption::Cut(cutoff) = interruption else { panic!("{interruption:?}") };
    (passes, cutoff.growth)
}

#[test]
fn a_pass_that_only_reads_is_a_spin_on_that_read() {
    let mut thread = Player::new();
    assert_eq!(thread.go_round(Term::ZERO, |thread| (thread.poll(), Term::ZERO).1), (1, Interruption::Spin));
    assert_eq!(thread.watcher.spin.unwrap().reads, [(cells()[0], Term::identifier(0, 0))]);
}

#[test]
fn spare_passes_are_kept_and_count_towards_no_bound() {
    let mut thread = Player::new();
    thread.rules.spare_passes = 3;
    assert_eq!(thread.go_round(Term::ZERO, |thread| (thread.poll(), Term::ZERO).1), (4, Interruption::Spin));
}

#[test]
fn a_pass_that_hands_on_what_it_read_stands_in_for_the_read_before_the_loop() {
    let mut thread = Player::new();
    let first = thread.issue(Kind::Read, cells()[0], Term::NONE);
    assert_eq!(thread.go_round(first, Player::poll), (1, Interruption::Spin));
    // A read of another cell could not have taken the same write.
    let mut thread = Player::new();
    let first = thread.issue(Kind::Read, cells()[1], Term::NONE);
    assert_eq!(thread.go_round(first, Player::poll), (2, Interruption::Spin));
}

#[test]
fn a_register_that_keeps_changing_is_cut_at_the_bound() {
    let count = |thread: &mut Player| (thread.poll(), thread.terms.int(thread.issued as i64)).1;
    assert_eq!(growth(Player::new().go_round(Term::ZERO, count)), (3, Growth::Local(0, 0)));
}

#[test]
fn a_write_lasts_unless_its_cell_is_private() {
    let writing = |cell| {
        move |thread: &mut Player| (thread.issue(Kind::Write, cell, Term::ZERO), thread.poll(), Term::ZERO).2
    };
    let [shared, own] = cells();
    assert_eq!(growth(Player::new().go_round(Term::ZERO, writing(shared))), (3, Growth::Writes(shared)));
    let mut thread = Player::new();
    assert_eq!(thread.go_round(Term::ZERO, writing(own)), (1, Interruption::Spin));
    assert_eq!(thread.watcher.spin.unwrap().own_cells, [1]);
}

#[test]
fn an_exchange_is_a_repeat_only_if_it_wrote_what_it_read() {
    let exchange = |thread: &mut Player| {
        let old = thread.issue(Kind::Update, cells()[0], Term::TRUE);
        (thread.branch_on(old), Term::ZERO).1
    };
    for (wrote_it_back, verdict) in [(true, Some(Interruption::Spin)), (false, None)] {
        let mut thread = Player::new();
        assert!(matches!(thread.go_round(Term::ZERO, exchange), (1, Interruption::Ask(..))));
        assert_eq!(thread.tell(|watcher, around| watcher.decide(around, wrote_it_back)), verdict);
    }
}

#[test]
fn a_pass_that_failed_for_no_reason_is_no_hang() {
    let fail = |thread: &mut Player| {
        let choice = Wait { need: Need::Choice, on: Term::NONE, site: Site(1) };
        thread.tell(|watcher, around| watcher.note_wait(around, choice, Term::FALSE, &holding(Term::ZERO)));
        (thread.issue(Kind::Failure, Term::NONE, Term::NONE), Term::ZERO).1
    };
    assert_eq!(Player::new().go_round(Term::ZERO, fail), (1, Interruption::Redundant));
}
