//! Two-phase commit, as in Gray and Lamport's "Consensus on Transaction Commit". Both checkers get the same
//! states and the same steps, and check the same invariant.

use overtake_search::{Key, Successors, System};

const MOST_MANAGERS: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Phase {
    #[default]
    Working,
    Prepared,
    Committed,
    Aborted,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    managers: [Phase; MOST_MANAGERS],
    /// A bit for each resource manager that has said that it is prepared, and for each that has been heard.
    said: u16,
    heard: u16,
    /// Its decision is also its message to the managers.
    coordinator: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Decide(bool),
    Hear(usize),
    Prepare(usize),
    GiveUp(usize),
    Obey(usize),
}

/// The protocol, for this many resource managers.
pub struct Commit(usize);

impl Commit {
    pub fn new(managers: usize) -> Option<Self> {
        (1..=MOST_MANAGERS).contains(&managers).then_some(Self(managers))
    }

    fn enabled(&self, state: &State, mut take: impl FnMut(Action)) {
        let is_undecided = state.coordinator == Phase::Working;
        if is_undecided {
            take(Action::Decide(false));
            if state.heard.count_ones() as usize == self.0 {
                take(Action::Decide(true));
            }
        }
        for manager in 0..self.0 {
            if !is_undecided {
                take(Action::Obey(manager));
            } else if state.said >> manager & 1 == 1 {
                take(Action::Hear(manager));
            }
            if state.managers[manager] == Phase::Working {
                take(Action::Prepare(manager));
                take(Action::GiveUp(manager));
            }
        }
    }
}

impl State {
    fn after(mut self, action: Action) -> Self {
        match action {
            Action::Decide(true) => self.coordinator = Phase::Committed,
            Action::Decide(false) => self.coordinator = Phase::Aborted,
            Action::Hear(manager) => self.heard |= 1 << manager,
            Action::Prepare(manager) => {
                self.managers[manager] = Phase::Prepared;
                self.said |= 1 << manager;
            }
            Action::GiveUp(manager) => self.managers[manager] = Phase::Aborted,
            Action::Obey(manager) => self.managers[manager] = self.coordinator,
        }
        self
    }

    fn is_consistent(&self) -> bool {
        !(self.managers.contains(&Phase::Committed) && self.managers.contains(&Phase::Aborted))
    }
}

impl System for Commit {
    type Config = State;

    /// A part for each half of the managers.
    fn pack(&self, state: &State, key: &mut Key) {
        let (phases, half) = (state.managers.map(|phase| phase as u8), self.0 / 2);
        let first_half = (1 << half) - 1;
        key.bytes(&phases[..half]);
        key.bytes(&[
            (state.said & first_half) as u8,
            (state.heard & first_half) as u8,
            state.coordinator as u8,
        ]);
        key.cut();
        key.bytes(&phases[half..self.0]);
        key.bytes(&[(state.said >> half) as u8, (state.heard >> half) as u8]);
    }

    fn expand(&self, state: &State, next: &mut dyn Successors<State>) {
        if !state.is_consistent() {
            next.end(&[], state);
        }
        self.enabled(state, |action| next.step(&state.after(action)));
    }
}

impl stateright::Model for Commit {
    type State = State;
    type Action = Action;

    fn init_states(&self) -> Vec<State> {
        vec![State::default()]
    }

    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        self.enabled(state, |action| actions.push(action));
    }

    fn next_state(&self, state: &State, action: Action) -> Option<State> {
        Some(state.after(action))
    }

    fn properties(&self) -> Vec<stateright::Property<Self>> {
        vec![stateright::Property::always("consistent", |_, state: &State| state.is_consistent())]
    }
}
