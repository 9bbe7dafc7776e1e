//! Sets of orders in which the operations of several threads may stand in the temporary store.
//!
//! Each thread's own operations keep their order, so an order of the store is a word with a letter for each
//! entry: its thread, the newest first. A set of such words is a decision diagram: a tree of letters in which
//! equal subtrees are stored once. The four million orders of four short threads take a few hundred nodes,
//! and each operation here costs what the nodes do, not what the words would.

use ahash::{AHashMap, RandomState};
use hashbrown::HashTable;
use overtake_search::Natural;

const HASHER: RandomState = RandomState::with_seeds(0x6a09_e667, 0xbb67_ae85, 0x3c6e_f372, 0xa54f_f53a);
const FEWEST_CACHE_LINES: usize = 1 << 8;

/// A set of words with the same letters, by its node. Two sets are equal exactly when their nodes are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Orders(u32);

impl Orders {
    pub const NONE: Self = Self(0);
    /// The one order of an empty store.
    pub const OF_NOTHING: Self = Self(1);
}

/// An entry of the store, in a way that holds in every order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Letter {
    pub thread: u8,
    /// How many entries of its thread are newer.
    pub newer: u8,
}

impl Letter {
    /// The same entry in the rest of a word that starts with `thread`, unless it is that first letter.
    fn past(self, thread: u8) -> Option<Self> {
        Some(Self { newer: self.newer.checked_sub(u8::from(thread == self.thread))?, ..self })
    }
}

/// The words that start with `thread` and go on as one of `rest`, and `others`, which start with later threads.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Node {
    thread: u8,
    rest: Orders,
    others: Orders,
}

/// An operation on a set, as the cache names it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Query {
    Union(Orders),
    Difference(Orders),
    Ahead(Letter, Letter),
    NotBehindItsOwn(Letter),
    Remove(Letter),
}

/// All the sets of one search.
pub struct Diagram {
    nodes: Vec<Node>,
    numbers: HashTable<Orders>,
    /// Recent results. Each query has one line, and pushes out what was there.
    cache: Vec<Option<(Orders, Query, Orders)>>,
    sizes: AHashMap<Orders, Natural>,
}

impl Diagram {
    pub fn new() -> Self {
        let sizes = [(Orders::NONE, 0.into()), (Orders::OF_NOTHING, 1.into())].into();
        Self {
            nodes: vec![Node::default(); 2],
            numbers: HashTable::new(),
            cache: vec![None; FEWEST_CACHE_LINES],
            sizes,
        }
    }

    /// The orders once `thread` has issued one more operation.
    pub fn push(&mut self, set: Orders, thread: u8) -> Orders {
        self.make(Node { thread, rest: set, others: Orders::NONE })
    }

    /// The orders once an entry has left the store.
    pub fn remove(&mut self, set: Orders, entry: Letter) -> Orders {
        self.cached(set, Query::Remove(entry), |this, Node { thread, rest, others }| {
            let first = match entry.past(thread) {
                Some(entry) => {
                    let rest = this.remove(rest, entry);
                    this.push(rest, thread)
                }
                None => rest,
            };
            let others = this.remove(others, entry);
            this.union(first, others)
        })
    }

    /// Those of the orders in which `older` is ahead of `newer`.
    pub fn ahead(&mut self, set: Orders, older: Letter, newer: Letter) -> Orders {
        if older.thread == newer.thread {
            return if older.newer > newer.newer { set } else { Orders::NONE };
        }
        self.cached(set, Query::Ahead(older, newer), |this, Node { thread, rest, others }| {
            // Words start with the newest entry, so the first of the two to come decides.
            let rest = match (older.past(thread), newer.past(thread)) {
                (Some(older), Some(newer)) => this.ahead(rest, older, newer),
                (Some(_), None) => rest,
                (None, _) => Orders::NONE,
            };
            let others = this.ahead(others, older, newer);
            this.make(Node { thread, rest, others })
        })
    }

    /// Those of the orders in which the entry just ahead of `entry` is not of its own thread. It must have an
    /// older one in its thread.
    pub fn not_behind_its_own(&mut self, set: Orders, entry: Letter) -> Orders {
        self.cached(set, Query::NotBehindItsOwn(entry), |this, Node { thread, rest, others }| {
            let rest = match entry.past(thread) {
                Some(entry) => this.not_behind_its_own(rest, entry),
                None => this.not_starting_with(rest, thread),
            };
            let others = this.not_behind_its_own(others, entry);
            this.make(Node { thread, rest, others })
        })
    }

    fn not_starting_with(&mut self, set: Orders, thread: u8) -> Orders {
        let node = self.node(set);
        if set == Orders::NONE || node.thread == thread {
            return node.others;
        }
        let others = self.not_starting_with(node.others, thread);
        self.make(Node { others, ..node })
    }

    pub fn union(&mut self, one: Orders, other: Orders) -> Orders {
        if one == other || one == Orders::NONE || other == Orders::NONE {
            return Orders(one.0.max(other.0));
        }
        let (one, other) =
            if self.node(one).thread <= self.node(other).thread { (one, other) } else { (other, one) };
        self.cached(one, Query::Union(other), |this, Node { thread, rest, others }| {
            let (other_rest, other_others) = this.split(other, thread);
            let (rest, others) = (this.union(rest, other_rest), this.union(others, other_others));
            this.make(Node { thread, rest, others })
        })
    }

    pub fn difference(&mut self, set: Orders, less: Orders) -> Orders {
        if set == less || less == Orders::NONE {
            return if set == less { Orders::NONE } else { set };
        }
        self.cached(set, Query::Difference(less), |this, Node { thread, rest, others }| {
            let (less_rest, less_others) = this.split(less, thread);
            let (rest, others) = (this.difference(rest, less_rest), this.difference(others, less_others));
            this.make(Node { thread, rest, others })
        })
    }

    /// How the words that start with `thread` go on, and the words that start with later threads.
    fn split(&self, set: Orders, thread: u8) -> (Orders, Orders) {
        match self.node(set) {
            node if set == Orders::NONE || node.thread == thread => (node.rest, node.others),
            node if node.thread < thread => self.split(node.others, thread),
            _ => (Orders::NONE, set),
        }
    }

    /// How many orders a set has.
    pub fn size(&mut self, set: Orders) -> Natural {
        if let Some(size) = self.sizes.get(&set) {
            return size.clone();
        }
        let Node { rest, others, .. } = self.node(set);
        let mut size = self.size(rest);
        size += self.size(others);
        self.sizes.insert(set, size.clone());
        size
    }

    /// The memory held, with room for the largest table to double.
    pub fn bytes(&self) -> usize {
        let tables = [
            self.nodes.capacity() * size_of::<Node>(),
            self.numbers.allocation_size(),
            size_of_val(self.cache.as_slice()),
            self.sizes.capacity() / 7 * 8 * (size_of::<(Orders, Natural)>() + 1),
        ];
        tables.iter().sum::<usize>() + 2 * tables.into_iter().max().unwrap_or(0)
    }

    /// Whether the numbers for nodes are near their end.
    pub fn is_full(&self) -> bool {
        self.nodes.len() > u32::MAX as usize / 2
    }

    fn node(&self, set: Orders) -> Node {
        self.nodes[set.0 as usize]
    }

    fn make(&mut self, node: Node) -> Orders {
        if node.rest == Orders::NONE {
            return node.others;
        }
        let nodes = &mut self.nodes;
        let entry = self.numbers.entry(
            HASHER.hash_one(node),
            |known| nodes[known.0 as usize] == node,
            |known| HASHER.hash_one(nodes[known.0 as usize]),
        );
        let add = || {
            nodes.push(node);
            Orders(nodes.len() as u32 - 1)
        };
        *entry.or_insert_with(add).get()
    }

    /// The result of `query` on `set`. Each query leaves an empty set empty.
    #[inline]
    fn cached(
        &mut self,
        set: Orders,
        query: Query,
        work_out: impl FnOnce(&mut Self, Node) -> Orders,
    ) -> Orders {
        if set == Orders::NONE {
            return set;
        }
        let hash = HASHER.hash_one((set, query)) as usize;
        match self.cache[hash & (self.cache.len() - 1)] {
            Some((known_set, known_query, result)) if (known_set, known_query) == (set, query) => {
                return result;
            }
            _ => {}
        }
        let result = work_out(self, self.node(set));
        // A cache that is small beside the diagram would let a query walk a shared subtree again and again.
        if self.cache.len() < 4 * self.nodes.len() {
            self.cache = vec![None; 4 * self.cache.len()];
        }
        let line = hash & (self.cache.len() - 1);
        self.cache[line] = Some((set, query, result));
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set_of(diagram: &mut Diagram, words: &[&str]) -> Orders {
        words.iter().fold(Orders::NONE, |set, word| {
            let word = word.bytes().fold(Orders::OF_NOTHING, |word, digit| diagram.push(word, digit - b'0'));
            diagram.union(set, word)
        })
    }

    /// The words here are written oldest first, as a store is.
    #[test]
    fn each_operation_gives_the_words_that_it_should() {
        let diagram = &mut Diagram::new();
        let all = set_of(diagram, &["0011", "0101", "0110", "1001", "1010", "1100"]);
        let [old_0, new_0, old_1] = [(0, 1), (0, 0), (1, 1)].map(|(thread, newer)| Letter { thread, newer });
        assert!(matches!(diagram.size(all), Natural::Small(6)));

        let ahead = diagram.ahead(all, old_0, old_1);
        assert_eq!(ahead, set_of(diagram, &["0011", "0101", "0110"]));
        assert_eq!(diagram.difference(all, ahead), set_of(diagram, &["1001", "1010", "1100"]));
        assert_eq!(diagram.not_behind_its_own(all, new_0), set_of(diagram, &["0101", "0110", "1010"]));
        assert_eq!(diagram.remove(ahead, old_1), set_of(diagram, &["001", "010"]));
        assert_eq!(diagram.ahead(all, new_0, old_0), Orders::NONE);
    }
}
