//! The thread that looks at the memory and draws the progress line, until the process ends.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use super::memory::{Gauge, MB, Usage};
use super::{Cause, Event, leave};
use crate::failure::OUT_OF_MEMORY;
use crate::{progress, status_line};

/// Most runs are over before the first look, and pay nothing for it.
const FIRST_NAP: Duration = Duration::from_millis(20);
const SHORTEST_NAP: Duration = Duration::from_millis(1);
const LONGEST_NAP: Duration = Duration::from_millis(100);

/// The bytes that a run can touch in a second, at most. A nap is too short to pass the limit in.
const FASTEST_GROWTH: f64 = 8e9;

const FIRST_LINE: Duration = Duration::from_secs(1);

/// After the system has refused memory, the process ends this soon.
const LAST_MOMENT: Duration = Duration::from_secs(1);

/// Address space that is given back when the system refuses memory, so that there is some for the last words.
const BALLAST: usize = 16 * MB as usize;

pub struct Monitor {
    /// In bytes. `Some(0)` is no limit, and `None` that of the machine.
    limit: Option<u64>,
    has_children: bool,
    events: Sender<Event>,
    ballast: Vec<u8>,
    /// Once the limit is passed, the size at which the process is ended at once.
    ceiling: Option<u64>,
}

impl Monitor {
    pub fn new(megabytes: Option<u64>, has_children: bool, events: Sender<Event>) -> Self {
        let limit = megabytes.map(|count| count.saturating_mul(MB).min(u64::MAX / 2));
        let ballast = std::hint::black_box(Vec::with_capacity(BALLAST));
        Self { limit, has_children, events, ballast, ceiling: None }
    }

    pub fn run(mut self) {
        let (start, mut next_line) = (Instant::now(), FIRST_LINE);
        if self.limit.is_none() {
            std::thread::sleep(FIRST_NAP);
        }
        let mut gauge = if self.limit == Some(0) { None } else { Gauge::new(self.limit, self.has_children) };
        while !loopsat_alloc::was_refused() {
            let usage = gauge.as_mut().map(Gauge::read);
            let nap = usage.as_ref().map_or(LONGEST_NAP, |usage| self.judge(usage));
            let time = start.elapsed();
            if time >= next_line {
                next_line = time + LONGEST_NAP;
                status_line::draw(|| {
                    let memory = usage.map(|usage| format!(", {} MB", usage.all / MB)).unwrap_or_default();
                    Some(format!("[{} s{memory}] {}", time.as_secs(), progress::line()?))
                });
            }
            std::thread::sleep(nap);
        }
        self.ballast = Vec::new();
        for event in [Event::Stop(Cause::Refused), Event::Hurry] {
            _ = self.events.send(event);
        }
        std::thread::sleep(LAST_MOMENT);
        leave(OUT_OF_MEMORY);
    }

    /// Returns how long the next look can wait.
    fn judge(&mut self, &Usage { own, all, allowance }: &Usage) -> Duration {
        if all > allowance.limit {
            let cause =
                self.limit.map_or(Cause::MachineIsFull(all / MB), |limit| Cause::MemoryLimit(limit / MB));
            _ = self.events.send(Event::Stop(cause));
        }
        // A child has to be ended by the command, which hears the flag while it waits for one.
        let excess = own.saturating_sub(allowance.limit);
        if excess > allowance.margin / 4 {
            _ = self.events.send(Event::Hurry);
        }
        if excess > 0 {
            // Under a tiny limit the first look is past the margin already, and the message must still get out.
            let least = own + (allowance.margin / 4).max(BALLAST as u64 / 2);
            if own > *self.ceiling.get_or_insert(least.max(allowance.limit + allowance.margin)) {
                leave(OUT_OF_MEMORY);
            }
        }
        let room = allowance.limit.saturating_sub(all) as f64;
        Duration::from_secs_f64(room / FASTEST_GROWTH).clamp(SHORTEST_NAP, LONGEST_NAP)
    }
}
