//! The order of decisions: the variable that took part in the most recent conflicts is first (VSIDS).
//!
//! Those that took part in none come last, by their numbers. They stay out of the heap, so that a large formula with
//! few conflicts is solved in linear time.

const NOT_IN_HEAP: u32 = u32::MAX;
/// The place of a variable that no constraint mentions. It is never decided.
const UNUSED: u32 = u32::MAX - 1;

/// Activities are scaled down when they pass this.
const HIGHEST: f64 = 1e150;

#[derive(Clone, Copy)]
struct Entry {
    activity: f64,
    /// In the heap.
    place: u32,
}

impl Entry {
    const NEW: Entry = Entry { activity: 0.0, place: UNUSED };
}

#[derive(Default)]
pub struct Vsids {
    /// By variable.
    entries: Vec<Entry>,
    /// Every open variable that has an activity, and some others. The most active is first.
    heap: Vec<(f64, u32)>,
    increment: f64,
    /// No variable before this one is open and without activity.
    next_idle: usize,
}

impl Vsids {
    pub fn reserve(&mut self, variables: usize) {
        self.entries.resize(variables, Entry::NEW);
        self.increment = self.increment.max(1.0);
    }

    /// Lets `variable` be decided.
    #[inline]
    pub fn enable(&mut self, variable: usize) {
        if self.entries[variable].place == UNUSED {
            self.entries[variable].place = NOT_IN_HEAP;
            self.next_idle = self.next_idle.min(variable);
        }
    }

    pub fn is_enabled(&self, variable: usize) -> bool {
        self.entries[variable].place != UNUSED
    }

    /// Has the variables that are out no longer decided. They must be open.
    pub fn disable(&mut self, is_out: impl Fn(usize) -> bool) {
        let entries = self.entries.iter_mut().enumerate();
        entries.filter(|(variable, _)| is_out(*variable)).for_each(|(_, entry)| *entry = Entry::NEW);
        self.heap.retain(|entry| !is_out(entry.1 as usize));
        self.heap.sort_by(|a, b| b.0.total_cmp(&a.0));
        (0..self.heap.len()).for_each(|place| self.put(place, self.heap[place]));
    }

    /// `variable` has lost its value.
    #[inline]
    pub fn reinsert(&mut self, variable: usize) {
        let Entry { activity, place } = self.entries[variable];
        if activity == 0.0 {
            self.next_idle = self.next_idle.min(variable);
        } else if place == NOT_IN_HEAP {
            self.heap.push((activity, variable as u32));
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// If `variable` is open, it must be [reopened](Self::reinsert).
    #[inline]
    pub fn bump(&mut self, variable: usize) {
        let entry = &mut self.entries[variable];
        entry.activity += self.increment;
        if entry.place < UNUSED {
            let place = entry.place as usize;
            self.heap[place].0 = entry.activity;
            self.sift_up(place);
        }
    }

    /// Makes all bumps so far count for this share of those to come.
    pub fn decay(&mut self, share: f64) {
        self.increment /= share;
        if self.increment > HIGHEST {
            // Never down to 0, which would say that the variable is outside the heap.
            let scaled = |activity: f64| (activity / HIGHEST).max(activity.min(f64::MIN_POSITIVE));
            self.entries.iter_mut().for_each(|entry| entry.activity = scaled(entry.activity));
            self.heap.iter_mut().for_each(|entry| entry.0 = scaled(entry.0));
            self.increment /= HIGHEST;
        }
    }

    pub fn activity(&self, variable: usize) -> f64 {
        self.entries[variable].activity
    }

    /// The first open variable.
    pub fn first(&mut self, is_unassigned: impl Fn(usize) -> bool) -> Option<usize> {
        while let Some(&(_, variable)) = self.heap.first() {
            if is_unassigned(variable as usize) {
                return Some(variable as usize);
            }
            self.entries[variable as usize].place = NOT_IN_HEAP;
            self.heap.swap_remove(0);
            self.sift_down();
        }
        let is_due = |&variable: &usize| is_unassigned(variable) && self.entries[variable].place != UNUSED;
        let found = (self.next_idle..self.entries.len()).find(is_due);
        self.next_idle = found.unwrap_or(self.entries.len());
        found
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (f64, u32)) {
        self.heap[place] = entry;
        self.entries[entry.1 as usize].place = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize) {
        let entry = self.heap[place];
        while place > 0 && self.heap[(place - 1) / 2].0 < entry.0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    fn sift_down(&mut self) {
        let Some(&entry) = self.heap.first() else { return };
        let (mut place, last) = (0, self.heap.len() - 1);
        while 2 * place < last {
            let left = 2 * place + 1;
            let child = left + usize::from(self.heap[last.min(left + 1)].0 > self.heap[left].0);
            if self.heap[child].0 <= entry.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, entry);
    }
}
