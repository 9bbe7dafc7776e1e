//! The memory budget that the machine allows.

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
