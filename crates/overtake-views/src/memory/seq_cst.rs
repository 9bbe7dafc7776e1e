//! RC11's rule for `seq_cst`, exactly: `psc` has no cycle.
//!
//! ```text
//! scb = po | (po \ loc); hb; (po \ loc) | hb & loc | mo | rb
//! psc = ([SC] | [F]; hb?); scb; ([SC] | hb?; [F])  |  [F]; (hb | hb; eco; hb); [F]        F is a seq_cst fence
//! ```
//!
//! A new event is last in `po | rf`. So an edge that it makes can lead to an old event only by `mo`, `rb` or `eco`, when
//! it takes, or goes in after, a write that is not the last. The edge then ends at a later `seq_cst` write there, or at a
//! fence that knows of a later access there. Only such events are kept, as *nodes*, and only while a message has them
//! among its [`Marks::targets`].
//!
//! No edge is stored. A node stands for all that it reaches in `psc`, itself included, and holds the ways in which any of
//! those can start an edge to an event that is yet to come. An edge from `a` to `b` gives the ways of `b` to each node
//! that reaches `a`. It closes a cycle just if `b` is one of them. A set of nodes is one word.

use super::{Access, Holders, Memory, Obstacle};
use crate::thread::members;
use overtake_ir::Order;

/// The location of an event that is no access.
pub const NOWHERE: u64 = 0;

#[derive(Clone, Default, PartialEq, Eq)]
pub struct SeqCst {
    pub nodes: Vec<Node>,
    /// In order.
    pub accesses: Vec<Reached>,
    /// The location of each thread's last event, as far as that matters.
    pub last_locations: Vec<u64>,
}

/// Each field is about the events that a node reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// The threads that made one of them: `po`.
    pub makers: u64,
    /// The threads that made one, and have been at no other location since.
    pub lingering: u64,
    /// Who knows of an event that follows one in its thread, at another location: `(po \ loc); hb`.
    pub moved_on: Holders,
    /// The threads that knew so before they came to their last location.
    pub knew_on_arrival: u64,
    /// Who knows of one that is a fence: `[F]; hb`.
    pub fenced: Holders,
    /// Whose next fence would follow one: `scb; hb?` and `[F]; hb; eco; hb`.
    pub before_fences: Holders,
}

/// Who knows of an access at `address` that the node reaches, or that follows a fence that it reaches: `hb & loc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reached {
    pub address: u64,
    pub node: u8,
    pub known: Holders,
}

/// The nodes that have to do with one message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// Those that would come before a later write: `mo | rb`.
    pub before_writes: u64,
    /// Those that reach a fence that would come before a read of it: `[F]; hb; eco`.
    pub before_reads: u64,
    /// The same for a read of any later message.
    pub before_later_reads: u64,
    /// The later writes that are `seq_cst`, and the fences that know of a later write.
    pub targets: u64,
    /// The fences that have passed it, which an earlier fence would come before.
    pub fence_targets: u64,
}

impl Marks {
    pub fn sets(&self) -> [u64; 5] {
        [self.before_writes, self.before_reads, self.before_later_reads, self.targets, self.fence_targets]
    }

    fn ways_mut(&mut self) -> [&mut u64; 3] {
        [&mut self.before_writes, &mut self.before_reads, &mut self.before_later_reads]
    }
}

impl Node {
    pub fn thread_sets(&self) -> [u64; 3] {
        [self.makers, self.lingering, self.knew_on_arrival]
    }

    /// Notes that `thread` comes to another location.
    fn move_on(&mut self, thread: usize) {
        let own = 1 << thread;
        self.moved_on.now |= self.lingering & own;
        self.lingering &= !own;
        self.knew_on_arrival |= self.moved_on.now & own;
    }

    fn with(self, other: &Node) -> Node {
        Node {
            makers: self.makers | other.makers,
            lingering: self.lingering | other.lingering,
            moved_on: self.moved_on | other.moved_on,
            knew_on_arrival: self.knew_on_arrival | other.knew_on_arrival,
            fenced: self.fenced | other.fenced,
            before_fences: self.before_fences | other.before_fences,
        }
    }
}

impl SeqCst {
    pub fn holders(&self) -> impl Iterator<Item = &Holders> {
        let of_nodes = self.nodes.iter().flat_map(|node| [&node.moved_on, &node.fenced, &node.before_fences]);
        of_nodes.chain(self.accesses.iter().map(|access| &access.known))
    }

    pub fn holders_mut(&mut self) -> impl Iterator<Item = &mut Holders> {
        let of_nodes = self
            .nodes
            .iter_mut()
            .flat_map(|node| [&mut node.moved_on, &mut node.fenced, &mut node.before_fences]);
        of_nodes.chain(self.accesses.iter_mut().map(|access| &mut access.known))
    }

    pub fn last_location(&self, thread: usize) -> u64 {
        self.last_locations.get(thread).copied().unwrap_or(NOWHERE)
    }

    /// Whether it rules out no run that `other` allows. The two differ only by events of `thread`.
    pub fn is_within(&self, other: &SeqCst, thread: usize) -> bool {
        let is_in_other = |own: &Reached| {
            other.accesses.iter().any(|its| {
                (own.address, own.node) == (its.address, its.node) && own.known.is_within(&its.known)
            })
        };
        // If the thread is at two locations, the worst is that it moves on from this one, and stays at the other.
        let is_elsewhere = self.last_location(thread) != other.last_location(thread);
        let is_below = |(mut own, its): (Node, &Node)| {
            if is_elsewhere {
                own.move_on(thread);
            }
            own.with(its) == *its
        };
        self.nodes.len() <= other.nodes.len()
            && self.nodes.iter().copied().zip(&other.nodes).all(is_below)
            && self.accesses.iter().all(is_in_other)
    }

    /// Notes that `thread` begins an event of any kind. Returns the nodes that reach a fence of which it knows.
    pub fn begin(&mut self, thread: usize, location: u64) -> u64 {
        let (own, has_moved) = (1 << thread, location == NOWHERE || location != self.last_location(thread));
        if self.last_locations.len() <= thread {
            self.last_locations.resize(thread + 1, NOWHERE);
        }
        self.last_locations[thread] = location;
        for node in &mut self.nodes {
            if has_moved {
                node.move_on(thread);
            }
            node.before_fences.now |= node.makers & own;
        }
        self.those(|node| node.fenced.has(thread))
    }

    fn those(&self, test: impl Fn(&Node) -> bool) -> u64 {
        self.nodes.iter().enumerate().fold(0, |set, (index, node)| set | u64::from(test(node)) << index)
    }

    fn change(&mut self, nodes: u64, change: impl Fn(&mut Node)) {
        members(nodes).for_each(|index| change(&mut self.nodes[index]));
    }

    fn add_node(&mut self) -> Result<u64, Obstacle> {
        self.nodes.push(Node::default());
        1u64.checked_shl(self.nodes.len() as u32 - 1).ok_or(Obstacle::Full)
    }

    fn add_access(&mut self, nodes: u64, address: u64, known: Holders) {
        for node in members(nodes).map(|node| node as u8) {
            match self.accesses.binary_search_by_key(&(address, node), |access| (access.address, access.node))
            {
                Ok(index) => self.accesses[index].known |= known,
                Err(index) => self.accesses.insert(index, Reached { address, node, known }),
            }
        }
    }
}

/// The nodes from which the edges by way of one access start.
struct Sources {
    /// Those that reach it, or reach a fence that happens before it.
    all: u64,
    /// The latter alone.
    fences: u64,
}

impl Memory {
    pub(super) fn order_read(&mut self, access: &Access, fences_before: u64) -> Result<(), Obstacle> {
        let marks = self.messages[access.index].marks;
        self.seq_cst.change(marks.before_reads, |node| node.before_fences.now |= 1 << access.thread);
        let sources = self.order_access(access, fences_before, 0)?;
        for (later, message) in self.messages[access.index..access.location.end].iter_mut().enumerate() {
            message.marks.before_writes |= sources.all;
            message.marks.before_later_reads |= sources.fences;
            message.marks.before_reads |= if later > 0 { sources.fences } else { 0 };
        }
        Ok(())
    }

    /// The write's message must be in place, as a copy of the one before.
    pub(super) fn order_write(&mut self, access: &Access, fences_before: u64) -> Result<(), Obstacle> {
        let earlier = self.messages[access.index].marks.before_writes;
        self.seq_cst.change(earlier, |node| node.before_fences.now |= 1 << access.thread);
        let own = if access.order == Order::SeqCst { self.seq_cst.add_node()? } else { 0 };
        let sources = self.order_access(access, fences_before, earlier | own)?;
        let (older, newer) = self.messages[..=access.location.end].split_at_mut(access.index + 1);
        older[access.location.start..].iter_mut().for_each(|message| message.marks.targets |= own);
        newer[0].marks.before_reads |= newer[0].marks.before_later_reads;
        for message in newer {
            message.marks.before_writes |= sources.all;
            message.marks.before_reads |= sources.fences;
        }
        Ok(())
    }

    /// Adds the edges that reads and writes have in common. If the access is `seq_cst`, `more` reach it too.
    fn order_access(&mut self, access: &Access, fences_before: u64, more: u64) -> Result<Sources, Obstacle> {
        let (thread, message, order) = (access.thread, self.messages[access.index], &mut self.seq_cst);
        let here =
            order.accesses.iter().filter(|other| other.address == message.address && other.known.has(thread));
        let at_this_location = here.fold(0, |set, other| set | 1 << other.node);
        order.change(at_this_location, |node| node.before_fences.now |= 1 << thread);
        let fences = order.those(|node| node.fenced.has(thread));
        let mut all = fences;
        if access.order == Order::SeqCst {
            let by_program_order =
                order.those(|node| (node.makers | node.knew_on_arrival) >> thread & 1 != 0);
            let reaching = by_program_order | fences_before | at_this_location | more;
            order.change(reaching, |node| {
                node.makers |= 1 << thread;
                node.lingering |= 1 << thread;
            });
            all |= reaching;
        }
        order.add_access(all, message.address, Holders::now(thread));
        order.change(all, |node| node.before_fences |= message.overwritten);
        order.change(fences, |node| node.before_fences |= message.passed);
        self.add_edges(all, message.marks.targets)?;
        self.add_edges(fences, message.marks.fence_targets)?;
        Ok(Sources { all, fences })
    }

    fn add_edges(&mut self, sources: u64, targets: u64) -> Result<(), Obstacle> {
        if sources & targets != 0 {
            return Err(Obstacle::Cycle);
        }
        if sources == 0 || targets == 0 {
            return Ok(());
        }
        let order = &mut self.seq_cst;
        let ways = members(targets).fold(Node::default(), |ways, target| ways.with(&order.nodes[target]));
        order.change(sources, |node| *node = node.with(&ways));
        let reached: Vec<Reached> =
            order.accesses.iter().filter(|access| targets >> access.node & 1 != 0).copied().collect();
        reached.into_iter().for_each(|access| order.add_access(sources, access.address, access.known));
        let sets = self.messages.iter_mut().flat_map(|message| message.marks.ways_mut());
        sets.filter(|set| **set & targets != 0).for_each(|set| *set |= sources);
        Ok(())
    }

    pub(super) fn order_fence(&mut self, thread: usize) -> Result<(), Obstacle> {
        let mut reaching =
            self.seq_cst.those(|node| node.fenced.has(thread) || node.before_fences.has(thread));
        if self.messages.iter().any(|message| message.passed.has(thread)) {
            let own = self.seq_cst.add_node()?;
            for message in &mut self.messages {
                message.marks.targets |= if message.overwritten.has(thread) { own } else { 0 };
                message.marks.fence_targets |= if message.passed.has(thread) { own } else { 0 };
            }
            reaching |= own;
        }
        self.seq_cst.change(reaching, |node| node.fenced.now |= 1 << thread);
        Ok(())
    }

    /// Drops the nodes to which no edge can lead any more, and numbers the others as the messages name them.
    pub fn forget_nodes(&mut self) {
        let order = &mut self.seq_cst;
        let (mut kept, mut seen) = (Vec::new(), 0);
        for targets in self
            .messages
            .iter()
            .rev()
            .flat_map(|message| [message.marks.targets, message.marks.fence_targets])
        {
            kept.extend(members(targets & !seen));
            seen |= targets;
        }
        if !kept.iter().copied().eq(0..order.nodes.len()) {
            let mut numbers = [0u8; 64];
            (0..).zip(&kept).for_each(|(new, &old)| numbers[old] = new);
            let renumber =
                |set: &mut u64| *set = members(*set & seen).fold(0, |new, old| new | 1 << numbers[old]);
            for marks in self.messages.iter_mut().map(|message| &mut message.marks) {
                marks.ways_mut().into_iter().for_each(renumber);
                [&mut marks.targets, &mut marks.fence_targets].into_iter().for_each(renumber);
            }
            order.nodes = kept.iter().map(|&old| order.nodes[old]).collect();
            order.accesses.retain(|access| seen >> access.node & 1 != 0);
            order.accesses.iter_mut().for_each(|access| access.node = numbers[usize::from(access.node)]);
            order.accesses.sort_unstable();
        }
        let (running, mut undecided) = (self.roster.running, 0);
        for node in &mut order.nodes {
            [&mut node.makers, &mut node.lingering, &mut node.knew_on_arrival]
                .into_iter()
                .for_each(|set| *set &= running);
            undecided |= node.lingering | node.moved_on.now & !node.knew_on_arrival;
        }
        for (thread, location) in order.last_locations.iter_mut().enumerate() {
            *location = if undecided >> thread & 1 != 0 { *location } else { NOWHERE };
        }
        while order.last_locations.pop_if(|location| *location == NOWHERE).is_some() {}
    }
}
