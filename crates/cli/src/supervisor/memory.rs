//! Measures how much memory the run uses, and decides how much it may use.
//!
//! The system is asked for the resident size. Counting allocations would miss CaDiCaL and an external solver, and would
//! count the pages that a vector has reserved and never touched.

use std::time::{Duration, Instant};

use sysinfo::{MemoryRefreshKind, Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

pub const MB: u64 = 1 << 20;

/// How often the machine's free memory and the list of child processes are read again.
const REFRESH_INTERVAL: Duration = Duration::from_millis(250);

/// How much memory a run may use, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// Above this size the run is cancelled.
    pub limit: u64,
    /// How much more it may use while it stops.
    pub margin: u64,
}

impl Budget {
    pub fn with_limit(limit: u64) -> Self {
        Self { limit, margin: limit / 3 }
    }

    /// The default budget: seven eighths of the run's `own` memory plus the `free` memory. It has a lower bound, so that
    /// a small run is not stopped just because other processes have filled the machine.
    fn from_available(own: u64, free: u64, total: u64) -> Self {
        let limit = ((own + free).min(total) / 8 * 7).max((total / 4).min(256 * MB));
        Self { limit, margin: limit / 10 }
    }
}

pub struct Usage {
    /// The resident size of this process.
    pub own: u64,
    /// The same, plus that of an external solver and its descendants.
    pub all: u64,
    pub budget: Budget,
}

pub struct MemoryMeter {
    system: System,
    /// This process, and then its descendants.
    process_tree: Vec<Pid>,
    has_children: bool,
    has_explicit_limit: bool,
    budget: Budget,
    refreshed: Option<Instant>,
}

impl MemoryMeter {
    /// Returns `None` on a system that does not report memory usage.
    pub fn new(limit: Option<u64>, has_children: bool) -> Option<Self> {
        let own = sysinfo::get_current_pid().ok()?;
        let budget = Budget::with_limit(limit.unwrap_or(u64::MAX / 2));
        let (system, has_explicit_limit) = (System::new().ok()?, limit.is_some());
        Some(Self {
            system,
            process_tree: vec![own],
            has_children,
            has_explicit_limit,
            budget,
            refreshed: None,
        })
    }

    pub fn read(&mut self) -> Usage {
        let is_stale = self.refreshed.is_none_or(|time| time.elapsed() > REFRESH_INTERVAL);
        let finds_children = self.has_children && (is_stale || self.process_tree.len() == 1);
        let which =
            if finds_children { ProcessesToUpdate::All } else { ProcessesToUpdate::Some(&self.process_tree) };
        let what = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(which, true, what);
        if finds_children {
            self.find_children();
        }
        let size = |pid: &Pid| self.system.process(*pid).map_or(0, Process::memory);
        let (own, all) = (size(&self.process_tree[0]), self.process_tree.iter().map(size).sum());
        if is_stale {
            self.refreshed = Some(Instant::now());
            if !self.has_explicit_limit {
                self.update_default_budget(all);
            }
        }
        Usage { own, all, budget: self.budget }
    }

    fn find_children(&mut self) {
        self.process_tree.truncate(1);
        let mut next = 0;
        while let Some(&parent) = self.process_tree.get(next) {
            let processes = self.system.processes().values();
            self.process_tree.extend(processes.filter(|of| of.parent() == Some(parent)).map(Process::pid));
            next += 1;
        }
    }

    fn update_default_budget(&mut self, own: u64) {
        self.system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let (mut free, mut total) = (self.system.available_memory(), self.system.total_memory());
        if total == 0 {
            return;
        }
        let container = self.system.process(self.process_tree[0]).and_then(Process::cgroup_limits);
        if let Some(container) = container.or_else(|| self.system.cgroup_limits()) {
            // The container's own `free_memory` would count cached files as used.
            free = free.min(container.total_memory.saturating_sub(container.rss));
            total = total.min(container.total_memory);
        }
        self.budget = Budget::from_available(own, free, total);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn default_budget_is_below_the_available_memory() {
        for (own, free, total) in [(10, 15_000, 16_000), (6000, 2000, 16_000), (5, 95, 100), (900, 900, 1000)]
        {
            let Budget { limit, margin } = Budget::from_available(own * MB, free * MB, total * MB);
            let room = (own + free).min(total) * MB;
            assert!(room * 4 / 5 < limit && limit + margin < room, "{own} {free} {total}");
        }
    }

    #[test]
    fn small_run_goes_on_where_others_have_filled_the_machine() {
        assert_eq!(Budget::from_available(5 * MB, 0, 16_000 * MB).limit, 256 * MB);
    }
}
