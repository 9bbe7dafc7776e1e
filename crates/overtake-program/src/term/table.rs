//! The table in which a test's terms are interned, and substitution in them.

use super::{Fault, INT, NODE, Operator, Site, Term, VARIABLE, WRONG, width_of};
use ahash::{AHashMap, AHashSet, RandomState};
use hashbrown::HashTable;
use overtake_litmus::Error;
use std::sync::{Mutex, PoisonError};

const MOST_NODES: usize = 1 << 21;
/// Walks recurse, so [`overtake_engine::settings::STACK_BYTES`] must have room for this many frames.
const MOST_DEPTH: u16 = 12_000;
/// A term that is larger as a tree may share parts, so a walk remembers where it has been.
const SMALL_TREE: u16 = 64;
const SHARDS: usize = 8;
const HASHER: RandomState = RandomState::with_seeds(0x9e37_79b9, 0x7f4a_7c15, 0xf39c_c060, 0x5ced_c834);

/// The kinds of node, with their parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// An integer too large for a handle.
    Int(i64),
    /// The value that this fault leaves.
    Wrong(Fault),
    /// An operator whose operands are not all known: a value that waits.
    Waiting(Operator),
    /// An operator that its language has yet to apply.
    Deferred(Operator),
    /// A function, whose one part sees this many more variables.
    Function(u8),
    /// Any other expression. Only its language knows what the numbers mean.
    Form(u8, u8),
}

impl NodeKind {
    fn binders(self) -> u16 {
        if let NodeKind::Function(binders) = self { binders.into() } else { 0 }
    }
}

/// A compound term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// What it is.
    pub kind: NodeKind,
    /// Where it is in the source.
    pub site: Site,
    /// Its parts. Those that it does not have are [`Term::NONE`].
    pub parts: [Term; 3],
}

struct Entry {
    node: Node,
    /// How many binders it needs around it.
    free: u16,
    depth: u16,
    tree: u16,
    /// What a waiting value must come to, or [`Term::NONE`] as a foreseen result too.
    foreseen: Option<Term>,
}

/// The terms of one test. Every worker may add to it.
#[derive(Default)]
pub struct Terms {
    entries: boxcar::Vec<Entry>,
    shards: [Mutex<HashTable<u32>>; SHARDS],
}

impl Terms {
    #[inline]
    fn entry(&self, term: Term) -> Option<&Entry> {
        self.entries.get(term.payload(NODE)? as usize >> 1)
    }

    /// The node of a compound term.
    #[inline]
    pub fn node(&self, term: Term) -> Option<&Node> {
        self.entry(term).map(|entry| &entry.node)
    }

    /// The term for an integer.
    #[inline]
    pub fn int(&self, number: i64) -> Term {
        let small = Term::tagged(INT, number as u32);
        if small.signed() == number { small } else { self.make(NodeKind::Int(number), Site::default(), &[]) }
    }

    /// Its number, if it is an integer.
    #[inline]
    pub fn as_int(&self, term: Term) -> Option<i64> {
        match term.payload(INT) {
            Some(_) => Some(term.signed()),
            None => match self.node(term)?.kind {
                NodeKind::Int(number) => Some(number),
                _ => None,
            },
        }
    }

    /// Whether it is a function.
    pub fn is_function(&self, term: Term) -> bool {
        self.node(term).is_some_and(|node| node.kind.binders() > 0)
    }

    /// Whether a value is not yet known. A function is known even if it holds identifiers.
    #[inline]
    pub fn is_waiting(&self, value: Term) -> bool {
        value.has_identifiers() && !self.is_function(value)
    }

    /// What a value will be, if that is sure already, as for `xor r3,r1,r1`. It may still turn out wrong.
    #[inline]
    pub fn foresee(&self, value: Term) -> Option<Term> {
        if value.has_identifiers() { self.entry(value)?.foreseen } else { Some(value) }
    }

    /// The value that a fault leaves. If `culprit` comes of an earlier fault, that one is kept.
    pub fn wrong(&self, cause: Fault, site: Site, culprit: Term) -> Term {
        if culprit.is_wrong() {
            return self.only_fault_of(culprit);
        }
        self.wrong_with(cause, site, &[])
    }

    /// The value that a fault leaves, with what is known of it all the same.
    pub(super) fn wrong_with(&self, cause: Fault, site: Site, known: &[Term]) -> Term {
        let index = self.make(NodeKind::Wrong(cause), site, known).payload(NODE);
        index.map_or(Term::TOO_LARGE, |index| Term::tagged(WRONG, index >> 1))
    }

    /// The same fault, without what was known of its value.
    fn only_fault_of(&self, wrong: Term) -> Term {
        match self.node_of_wrong(wrong) {
            Some(&Node { kind: NodeKind::Wrong(cause), site, parts }) if parts[0] != Term::NONE => {
                self.wrong_with(cause, site, &[])
            }
            _ => wrong,
        }
    }

    pub(super) fn node_of_wrong(&self, wrong: Term) -> Option<&Node> {
        self.entries.get(wrong.payload(WRONG)? as usize).map(|entry| &entry.node)
    }

    fn origin(&self, wrong: Term) -> Option<(Site, Fault)> {
        match *self.node_of_wrong(wrong)? {
            Node { kind: NodeKind::Wrong(cause), site, .. } => Some((site, cause)),
            _ => None,
        }
    }

    /// Of two faults, the one that is first in the source, so that no report depends on the search.
    pub fn first_fault(&self, fault: Option<Term>, other: Term) -> Option<Term> {
        let rank = |&wrong: &Term| (self.origin(wrong).is_none(), self.origin(wrong));
        fault.into_iter().chain([other]).min_by_key(rank)
    }

    /// The report of a fault. There is none for [`Term::TOO_LARGE`].
    pub fn error(&self, wrong: Term) -> Option<Error> {
        self.origin(wrong).map(|(site, cause)| cause.error(site))
    }

    /// Applies an operator, or gives a value that waits for its operands.
    #[inline]
    pub fn operate(&self, operator: Operator, site: Site, left: Term, right: Term) -> Term {
        if self.is_waiting(left) || self.is_waiting(right) {
            self.make(NodeKind::Waiting(operator), site, &[left, right])
        } else if left.is_wrong() || right.is_wrong() {
            self.on_known_bits(operator, site, left, right)
                .unwrap_or_else(|| self.only_fault_of(if left.is_wrong() { left } else { right }))
        } else {
            operator.apply(self, left, right).unwrap_or_else(|cause| {
                self.on_known_bits(operator, site, left, right)
                    .unwrap_or_else(|| self.wrong(cause, site, Term::NONE))
            })
        }
    }

    /// What a write of so many bytes stores of a value.
    #[inline]
    pub fn truncated(&self, value: Term, bytes: u8, site: Site) -> Term {
        // A false dependency such as `1 + (r xor r)` is known to fit, and needs no larger term.
        match self.foresee(value).and_then(|sure| self.as_int(sure)) {
            Some(number) if width_of(number) <= bytes => value,
            _ => self.operate(Operator::Truncate(bytes), site, value, Term::ZERO),
        }
    }

    /// Interns a node.
    pub fn make(&self, kind: NodeKind, site: Site, given: &[Term]) -> Term {
        if given.contains(&Term::TOO_LARGE) {
            return Term::TOO_LARGE;
        }
        let mut parts = [Term::NONE; 3];
        parts[..given.len()].copy_from_slice(given);
        let entry = self.measure(Node { kind, site, parts });
        let hash = HASHER.hash_one(entry.node);
        let shard = &self.shards[(hash >> 32) as usize % SHARDS];
        let mut shard = shard.lock().unwrap_or_else(PoisonError::into_inner);
        let node_at = |&index: &u32| self.entries[index as usize].node;
        let index = match shard.find(hash, |index| node_at(index) == entry.node) {
            Some(&index) => index,
            None if entry.depth > MOST_DEPTH || self.entries.count() >= MOST_NODES => return Term::TOO_LARGE,
            None => {
                let index = self.entries.push(entry) as u32;
                shard.insert_unique(hash, index, |index| HASHER.hash_one(node_at(index)));
                index
            }
        };
        Term::tagged(NODE, index << 1 | u32::from(parts.iter().any(|part| part.has_identifiers())))
    }

    fn measure(&self, node: Node) -> Entry {
        let mut entry = Entry { node, free: 0, depth: 1, tree: 1, foreseen: None };
        for part in node.parts {
            entry.free = entry.free.max(self.free(part).saturating_sub(node.kind.binders()));
            if let Some(inner) = self.entry(part) {
                entry.depth = entry.depth.max(inner.depth + 1);
                entry.tree = entry.tree.saturating_add(inner.tree);
            }
        }
        if let (NodeKind::Waiting(operator), [left, right, _]) = (node.kind, node.parts) {
            entry.foreseen = match (operator, self.foresee(left), self.foresee(right)) {
                (Operator::After | Operator::Pick, left, _) => left,
                (Operator::Matching, _, Some(Term::NONE)) => Some(Term::NONE),
                (_, Some(left), Some(right)) => Some(self.operate(operator, node.site, left, right)),
                _ => operator.on_equals(self).filter(|_| self.bare(left) == self.bare(right)),
            };
        }
        entry
    }

    /// A term with the same value, without the dependencies that were only added to it.
    pub fn bare(&self, mut term: Term) -> Term {
        while let Some(Node { kind: NodeKind::Waiting(Operator::After | Operator::Pick), parts, .. }) =
            self.node(term)
        {
            term = parts[0];
        }
        term
    }

    fn free(&self, term: Term) -> u16 {
        match term.payload(VARIABLE) {
            Some(index) => index as u16 + 1,
            None => self.entry(term).map_or(0, |entry| entry.free),
        }
    }

    /// Replaces each identifier by what `answer` gives for it, and applies the operators that then can.
    #[inline]
    pub fn substitute(&self, term: Term, answer: impl Fn(Term) -> Term) -> Term {
        if !term.has_identifiers() {
            term
        } else if term.as_identifier().is_some() {
            answer(term)
        } else {
            let leaf = |term: Term, _| match term.as_identifier() {
                Some(_) => Some(answer(term)),
                None => (!term.has_identifiers()).then_some(term),
            };
            self.rewrite(term, 0, &leaf, &mut None)
        }
    }

    /// The body of a closed function, with closed `values` for its variables, the innermost first.
    pub fn instantiate(&self, body: Term, values: &[Term]) -> Term {
        let leaf = |term: Term, binders: u16| match term.payload(VARIABLE) {
            _ if self.free(term) <= binders => Some(term),
            index => index.map(|index| values[index as usize - usize::from(binders)]),
        };
        self.rewrite(body, 0, &leaf, &mut None)
    }

    /// The term as it is written under `added` more binders.
    pub fn under_binders(&self, term: Term, added: usize) -> Term {
        let leaf = |term: Term, binders: u16| match term.payload(VARIABLE) {
            _ if self.free(term) <= binders => Some(term),
            index => index.map(|index| Term::variable(index as usize + added)),
        };
        self.rewrite(term, 0, &leaf, &mut None)
    }

    fn rewrite(
        &self,
        term: Term,
        binders: u16,
        leaf: &impl Fn(Term, u16) -> Option<Term>,
        done: &mut Option<AHashMap<(Term, u16), Term>>,
    ) -> Term {
        if let Some(result) = leaf(term, binders) {
            return result;
        }
        let Some(&Entry { node, tree, .. }) = self.entry(term) else { return term };
        if let Some(&result) = done.as_ref().and_then(|done| done.get(&(term, binders))) {
            return result;
        }
        let mut parts = node.parts;
        for part in &mut parts {
            *part = self.rewrite(*part, binders + node.kind.binders(), leaf, done);
        }
        let result = match node.kind {
            _ if parts == node.parts => term,
            NodeKind::Waiting(operator) => self.operate(operator, node.site, parts[0], parts[1]),
            kind => self.make(kind, node.site, &parts),
        };
        if tree > SMALL_TREE {
            done.get_or_insert_default().insert((term, binders), result);
        }
        result
    }

    /// Calls `visit` with the thread and number of each identifier in `term`, perhaps more than once.
    #[inline]
    pub fn identifiers(&self, term: Term, visit: &mut impl FnMut(usize, usize)) {
        if term.has_identifiers() {
            self.walk(term, true, visit, &mut None);
        }
    }

    /// The same, without those that only pick.
    pub fn identifiers_but_picks(&self, term: Term, visit: &mut impl FnMut(usize, usize)) {
        self.walk(term, false, visit, &mut None);
    }

    /// Whether `leaf` occurs in `term`.
    pub fn mentions(&self, term: Term, leaf: Term) -> bool {
        let (mut rest, mut seen) = (vec![term], AHashSet::new());
        while let Some(term) = rest.pop() {
            if term == leaf {
                return true;
            } else if let Some(node) = self.node(term).filter(|_| seen.insert(term)) {
                rest.extend(node.parts);
            }
        }
        false
    }

    /// The location that an address which waits must lie in, if it is one plus an offset.
    pub fn base_of(&self, mut address: Term) -> Option<usize> {
        loop {
            if let Some((location, _)) = address.as_address() {
                return Some(location);
            }
            let &Node { kind: NodeKind::Waiting(operator), parts: [left, right, _], .. } =
                self.node(address)?
            else {
                return None;
            };
            // Two addresses cannot be added, so if either side of a sum is one, the other is the offset.
            address = match operator {
                Operator::Add if right.as_address().is_some() => right,
                Operator::Add | Operator::Element | Operator::After | Operator::Matching => left,
                Operator::Truncate(_) | Operator::Extend(_) => left,
                _ => return None,
            };
        }
    }

    fn walk(
        &self,
        term: Term,
        with_picks: bool,
        visit: &mut impl FnMut(usize, usize),
        seen: &mut Option<AHashSet<Term>>,
    ) {
        if let Some((thread, number)) = term.as_identifier() {
            visit(thread, number);
        } else if let Some(entry) = self.entry(term).filter(|_| term.has_identifiers())
            && (with_picks || entry.node.kind != NodeKind::Waiting(Operator::Pick))
            && (entry.tree <= SMALL_TREE || seen.get_or_insert_default().insert(term))
        {
            entry.node.parts.iter().for_each(|&part| self.walk(part, with_picks, visit, seen));
        }
    }
}
