//! The thread that polls the memory usage and draws the progress line until the process ends.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::memory::{MB, MemoryMeter, Usage};
use super::{Cause, Event, exit};
use crate::failure::OUT_OF_MEMORY;
use crate::{progress, status_line};

/// The delay before the first poll. Most runs end earlier, so polling costs them nothing.
const FIRST_POLL_DELAY: Duration = Duration::from_millis(20);
const MIN_POLL_INTERVAL: Duration = Duration::from_millis(1);
const MAX_POLL_INTERVAL: Duration = Duration::from_millis(100);

/// An upper bound on the bytes that a run can touch in a second. The polling interval is chosen so that a run which
/// grows this fast cannot pass the limit between two polls.
const FASTEST_GROWTH: f64 = 8e9;

/// How long a run goes on before it shows a progress line.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);

/// How long the supervisor has to finish the output after the system has refused an allocation.
const EXIT_DELAY: Duration = Duration::from_secs(1);

/// The bytes of address space that are freed when the system refuses an allocation, so that the final message and the
/// summary can still be written.
const RESERVE: usize = 16 * MB as usize;

pub struct Monitor {
    /// The limit in bytes. `Some(0)` means no limit, and `None` derives one from the free memory of the machine.
    limit: Option<u64>,
    has_children: bool,
    events: Sender<Event>,
    reserve: Vec<u8>,
    /// Once the limit is passed, the size at which the process is ended at once.
    ceiling: Option<u64>,
}

impl Monitor {
    pub fn new(megabytes: Option<u64>, has_children: bool, events: Sender<Event>) -> Self {
        let limit = megabytes.map(|count| count.saturating_mul(MB).min(u64::MAX / 2));
        let reserve = std::hint::black_box(Vec::with_capacity(RESERVE));
        Self { limit, has_children, events, reserve, ceiling: None }
    }

    pub fn run(mut self) {
        let (start, mut next_line) = (Instant::now(), PROGRESS_DELAY);
        if self.limit.is_none() {
            std::thread::sleep(FIRST_POLL_DELAY);
        }
        let mut meter =
            if self.limit == Some(0) { None } else { MemoryMeter::new(self.limit, self.has_children) };
        while !loopsat_alloc::was_refused() {
            let usage = meter.as_mut().map(MemoryMeter::read);
            let interval = usage.as_ref().map_or(MAX_POLL_INTERVAL, |usage| self.enforce_limit(usage));
            let time = start.elapsed();
            if time >= next_line {
                next_line = time + MAX_POLL_INTERVAL;
                status_line::draw(|| {
                    let memory = usage.map(|usage| format!(", {} MB", usage.all / MB)).unwrap_or_default();
                    Some(format!("[{} s{memory}] {}", time.as_secs(), progress::line()?))
                });
            }
            std::thread::sleep(interval);
        }
        self.reserve = Vec::new();
        for event in [Event::Stop(Cause::Refused), Event::Abandon] {
            _ = self.events.send(event);
        }
        std::thread::sleep(EXIT_DELAY);
        exit(OUT_OF_MEMORY);
    }

    /// Stops the run if it uses too much memory. Returns the time until the next poll.
    fn enforce_limit(&mut self, &Usage { own, all, budget }: &Usage) -> Duration {
        if all > budget.limit {
            let cause =
                self.limit.map_or(Cause::MachineIsFull(all / MB), |limit| Cause::MemoryLimit(limit / MB));
            _ = self.events.send(Event::Stop(cause));
        }
        // Only our own memory is a reason to abandon the command. An external solver must be ended by the command, which
        // checks the cancellation flag while it waits for that solver.
        let excess = own.saturating_sub(budget.limit);
        if excess > budget.margin / 4 {
            _ = self.events.send(Event::Abandon);
        }
        if excess > 0 {
            // With a tiny limit, the first poll is already past the margin. Leave some room to print the message.
            let least = own + (budget.margin / 4).max(RESERVE as u64 / 2);
            if own > *self.ceiling.get_or_insert(least.max(budget.limit + budget.margin)) {
                exit(OUT_OF_MEMORY);
            }
        }
        let room = budget.limit.saturating_sub(all) as f64;
        Duration::from_secs_f64(room / FASTEST_GROWTH).clamp(MIN_POLL_INTERVAL, MAX_POLL_INTERVAL)
    }
}
