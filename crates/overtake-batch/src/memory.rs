//! The memory budget that the machine allows.

use crate::heap::heap_bytes;
use overtake_engines::STACK_BYTES;
use overtake_search::Gauge;
use std::fs;
use std::path::Path;

/// Three quarters of the memory that is free, or that the cgroup allows if that is less.
pub fn default_budget() -> usize {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let room = machine.into_iter().chain(cgroup_limit(&groups, Path::new("/sys/fs/cgroup"))).min();
    usize::try_from(room.unwrap_or(4 << 30) / 4 * 3).unwrap_or(usize::MAX / 2)
}

/// What a process holds besides its heap, once it has run a small test. Most is its own code.
const IDLE_BYTES: usize = 10 << 20;
/// The part of that, at most, which is no file's.
const IDLE_DATA_BYTES: usize = 4 << 20;

/// The gauge for a run that starts now. It has room for about the `budget`, less what the heap does not hold.
pub(crate) fn gauge(budget: usize) -> Gauge {
    /// With less than this, even a small test could not be read and answered.
    const LEAST_ROOM: usize = 11 << 20;
    let room = budget.saturating_add(budget / 16).saturating_sub(IDLE_BYTES).max(LEAST_ROOM);
    Gauge { read: heap_bytes, ceiling: heap_bytes().saturating_add(room), margin: room / 8 }
}

/// What a `budget` for the whole process leaves for searches, once a large baseline or archive has been read.
pub fn less_what_is_held(budget: usize) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let held = 1024 * number_after(&status, "RssAnon:").unwrap_or(0);
    budget.saturating_sub(held.saturating_sub(IDLE_DATA_BYTES)).max(budget / 10)
}

/// The first number on the line of `text` that starts with `heading`.
fn number_after(text: &str, heading: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(heading))?.split_whitespace().next()?.parse().ok()
}

/// What is left under `ulimit -v` or `ulimit -d`. These count memory that is only reserved, and to pass one aborts
/// the process, so they bound even a budget that the user gives.
#[derive(Debug, PartialEq)]
pub struct Ulimit {
    room: usize,
    /// What a worker reserves before it searches at all.
    per_worker: usize,
}

/// The addresses that glibc reserves for the heap of each thread.
const HEAP_BYTES: usize = 64 << 20;

impl Ulimit {
    /// Those of this process, on Linux.
    pub fn all() -> Vec<Ulimit> {
        let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
        Self::read(&limits, || fs::read_to_string("/proc/self/status").unwrap_or_default())
    }

    fn read(limits: &str, status: impl Fn() -> String) -> Vec<Ulimit> {
        let kinds = [("Max address space", "VmSize:", HEAP_BYTES), ("Max data size", "VmData:", 0)];
        let limit = |(heading, usage, heap): (&str, &str, usize)| {
            let limit = number_after(limits, heading)?;
            let used = 1024 * number_after(&status(), usage).unwrap_or(0);
            Some(Ulimit { room: limit.saturating_sub(used), per_worker: STACK_BYTES + heap })
        };
        kinds.into_iter().filter_map(limit).collect()
    }

    /// How many workers leave half of the room for their searches.
    pub fn most_workers(&self) -> usize {
        (self.room / 2 / self.per_worker).max(1)
    }

    /// The largest budget for that many workers. A table that grows reserves twice what it uses, so it is half
    /// of what they leave.
    pub fn budget(&self, workers: usize) -> usize {
        (self.room.saturating_sub(workers * self.per_worker) / 2).max(1 << 20)
    }
}

/// The least limit of the `groups` that the process is in, and of those above them. A batch system such
/// as Slurm sets it part of the way up.
fn cgroup_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group: &Path| fs::read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ulimit_leaves_what_is_not_yet_used() {
        let limits =
            "Max data size   unlimited  unlimited  bytes\nMax address space  1073741824  unlimited  bytes\n";
        let [limit] = &Ulimit::read(limits, || "VmSize:\t  24576 kB\n".into())[..] else { panic!() };
        assert_eq!((limit.most_workers(), limit.budget(2)), (6, 420 << 20));
    }

    #[test]
    fn the_least_limit_on_the_way_up_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "3000\n"),
            ("memory.max", "9000\n"),
            ("memory/old/memory.limit_in_bytes", "2000\n"),
        ];
        for (file, text) in files {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        assert_eq!(cgroup_limit("0::/job/step\n", mount.path()), Some(3000));
        assert_eq!(cgroup_limit("5:cpu:/job\n4:memory:/old\n", mount.path()), Some(2000));
        assert_eq!(cgroup_limit("5:cpu:/job\n", mount.path()), None);
    }
}
