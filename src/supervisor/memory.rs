//! How much memory the run has, and how much it may have.
//!
//! The system is asked for the resident size. Counting allocations would miss CaDiCaL and an external solver, and would
//! count the pages that a vector has reserved and never touched.

use std::time::{Duration, Instant};

use sysinfo::{MemoryRefreshKind, Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

pub const MB: u64 = 1 << 20;

/// How long what is known of the machine, and of which processes there are, counts as true.
const SHELF_LIFE: Duration = Duration::from_millis(250);

/// What a run may have, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allowance {
    /// Here it is asked to stop.
    pub limit: u64,
    /// What it may take on top of that, while it stops.
    pub margin: u64,
}

impl Allowance {
    pub fn of(limit: u64) -> Self {
        Self { limit, margin: limit / 3 }
    }

    /// Without a limit of the user's: most of what the run has and what is `free` of `total`. A small run is not stopped
    /// because others have filled the machine.
    fn within(own: u64, free: u64, total: u64) -> Self {
        let limit = ((own + free).min(total) / 8 * 7).max((total / 4).min(256 * MB));
        Self { limit, margin: limit / 10 }
    }
}

pub struct Usage {
    pub own: u64,
    /// With an external solver, and whatever that has started.
    pub all: u64,
    pub allowance: Allowance,
}

pub struct Gauge {
    system: System,
    /// This process, and then its descendants.
    family: Vec<Pid>,
    has_children: bool,
    is_fixed: bool,
    allowance: Allowance,
    surveyed: Option<Instant>,
}

impl Gauge {
    /// `None` on a system that does not tell.
    pub fn new(limit: Option<u64>, has_children: bool) -> Option<Self> {
        let own = sysinfo::get_current_pid().ok()?;
        let allowance = Allowance::of(limit.unwrap_or(u64::MAX / 2));
        let (system, is_fixed) = (System::new().ok()?, limit.is_some());
        Some(Self { system, family: vec![own], has_children, is_fixed, allowance, surveyed: None })
    }

    pub fn read(&mut self) -> Usage {
        let is_stale = self.surveyed.is_none_or(|time| time.elapsed() > SHELF_LIFE);
        let finds_children = self.has_children && (is_stale || self.family.len() == 1);
        let which =
            if finds_children { ProcessesToUpdate::All } else { ProcessesToUpdate::Some(&self.family) };
        let what = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(which, true, what);
        if finds_children {
            self.find_children();
        }
        let size = |pid: &Pid| self.system.process(*pid).map_or(0, Process::memory);
        let (own, all) = (size(&self.family[0]), self.family.iter().map(size).sum());
        if is_stale {
            self.surveyed = Some(Instant::now());
            if !self.is_fixed {
                self.survey_machine(all);
            }
        }
        Usage { own, all, allowance: self.allowance }
    }

    fn find_children(&mut self) {
        self.family.truncate(1);
        let mut next = 0;
        while let Some(&parent) = self.family.get(next) {
            let processes = self.system.processes().values();
            self.family.extend(processes.filter(|of| of.parent() == Some(parent)).map(Process::pid));
            next += 1;
        }
    }

    fn survey_machine(&mut self, own: u64) {
        self.system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        let (mut free, mut total) = (self.system.available_memory(), self.system.total_memory());
        if total == 0 {
            return;
        }
        let container = self.system.process(self.family[0]).and_then(Process::cgroup_limits);
        if let Some(container) = container.or_else(|| self.system.cgroup_limits()) {
            // Its `free_memory` takes cached files for used.
            free = free.min(container.total_memory.saturating_sub(container.rss));
            total = total.min(container.total_memory);
        }
        self.allowance = Allowance::within(own, free, total);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn default_allowance_ends_before_the_memory_does() {
        for (own, free, total) in [(10, 15_000, 16_000), (6000, 2000, 16_000), (5, 95, 100), (900, 900, 1000)]
        {
            let Allowance { limit, margin } = Allowance::within(own * MB, free * MB, total * MB);
            let room = (own + free).min(total) * MB;
            assert!(room * 4 / 5 < limit && limit + margin < room, "{own} {free} {total}");
        }
    }

    #[test]
    fn small_run_goes_on_where_others_have_filled_the_machine() {
        assert_eq!(Allowance::within(5 * MB, 0, 16_000 * MB).limit, 256 * MB);
    }
}
