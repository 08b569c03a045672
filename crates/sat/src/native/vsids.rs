//! The decision order: variable state independent decaying sum (VSIDS).
//!
//! A variable gains *activity* whenever it takes part in a conflict, and all activities decay. The search branches on
//! the most active variable, and so stays with the part of the problem that it has not solved yet (Moskewicz,
//! Madigan, Zhao, Zhang and Malik, 2001). As in MiniSat, the decay is implemented by growing the increment.
//!
//! Variables without activity come last, in the order of their numbers. They stay out of the heap, so that a large
//! formula with few conflicts is solved in linear time.

const NOT_IN_HEAP: u32 = u32::MAX;
/// The heap index of a variable that is not a decision variable, because no constraint mentions it.
const DISABLED: u32 = u32::MAX - 1;

/// Activities are scaled down when they pass this.
const RESCALE_LIMIT: f64 = 1e150;

#[derive(Clone, Copy)]
struct Entry {
    activity: f64,
    /// Its index in the heap, or `NOT_IN_HEAP`, or `DISABLED`.
    index: u32,
}

impl Entry {
    const NEW: Entry = Entry { activity: 0.0, index: DISABLED };
}

#[derive(Default)]
pub struct Vsids {
    /// This is indexed by variable.
    entries: Vec<Entry>,
    /// A binary max-heap of every unassigned variable that has an activity, and of some assigned ones.
    heap: Vec<(f64, u32)>,
    increment: f64,
    /// All decision variables before this one are assigned or are in the heap.
    next_inactive: usize,
}

impl Vsids {
    pub fn reserve(&mut self, variables: usize) {
        self.entries.resize(variables, Entry::NEW);
        self.increment = self.increment.max(1.0);
    }

    /// Makes `variable` a decision variable.
    #[inline]
    pub fn enable(&mut self, variable: usize) {
        if self.entries[variable].index == DISABLED {
            self.entries[variable].index = NOT_IN_HEAP;
            self.next_inactive = self.next_inactive.min(variable);
        }
    }

    pub fn is_enabled(&self, variable: usize) -> bool {
        self.entries[variable].index != DISABLED
    }

    /// Stops branching on the variables for which `is_out` holds, and resets their activities.
    pub fn disable(&mut self, is_out: impl Fn(usize) -> bool) {
        let entries = self.entries.iter_mut().enumerate();
        entries.filter(|(variable, _)| is_out(*variable)).for_each(|(_, entry)| *entry = Entry::NEW);
        self.heap.retain(|entry| !is_out(entry.1 as usize));
        self.heap.sort_by(|a, b| b.0.total_cmp(&a.0));
        (0..self.heap.len()).for_each(|index| self.put(index, self.heap[index]));
    }

    /// Makes a variable that has been unassigned available again.
    #[inline]
    pub fn reinsert(&mut self, variable: usize) {
        let Entry { activity, index } = self.entries[variable];
        if activity == 0.0 {
            self.next_inactive = self.next_inactive.min(variable);
        } else if index == NOT_IN_HEAP {
            self.heap.push((activity, variable as u32));
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// Raises the activity of `variable`. If it is unassigned, it must be [reinserted](Self::reinsert) afterwards.
    #[inline]
    pub fn bump(&mut self, variable: usize) {
        let entry = &mut self.entries[variable];
        entry.activity += self.increment;
        if entry.index < DISABLED {
            let index = entry.index as usize;
            self.heap[index].0 = entry.activity;
            self.sift_up(index);
        }
    }

    /// Multiplies all activities by `factor`, relative to future bumps.
    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_LIMIT {
            // An activity must not become 0, which would mean that the variable is outside the heap.
            let scaled = |activity: f64| (activity / RESCALE_LIMIT).max(activity.min(f64::MIN_POSITIVE));
            self.entries.iter_mut().for_each(|entry| entry.activity = scaled(entry.activity));
            self.heap.iter_mut().for_each(|entry| entry.0 = scaled(entry.0));
            self.increment /= RESCALE_LIMIT;
        }
    }

    pub fn activity(&self, variable: usize) -> f64 {
        self.entries[variable].activity
    }

    /// Returns the first unassigned decision variable.
    pub fn first(&mut self, is_unassigned: impl Fn(usize) -> bool) -> Option<usize> {
        while let Some(&(_, variable)) = self.heap.first() {
            if is_unassigned(variable as usize) {
                return Some(variable as usize);
            }
            self.entries[variable as usize].index = NOT_IN_HEAP;
            self.heap.swap_remove(0);
            self.sift_down();
        }
        let is_candidate =
            |&variable: &usize| is_unassigned(variable) && self.entries[variable].index != DISABLED;
        let found = (self.next_inactive..self.entries.len()).find(is_candidate);
        self.next_inactive = found.unwrap_or(self.entries.len());
        found
    }

    #[inline]
    fn put(&mut self, index: usize, entry: (f64, u32)) {
        self.heap[index] = entry;
        self.entries[entry.1 as usize].index = index as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut index: usize) {
        let entry = self.heap[index];
        while index > 0 && self.heap[(index - 1) / 2].0 < entry.0 {
            self.put(index, self.heap[(index - 1) / 2]);
            index = (index - 1) / 2;
        }
        self.put(index, entry);
    }

    fn sift_down(&mut self) {
        let Some(&entry) = self.heap.first() else { return };
        let (mut index, last) = (0, self.heap.len() - 1);
        while 2 * index < last {
            let left = 2 * index + 1;
            let child = left + usize::from(self.heap[last.min(left + 1)].0 > self.heap[left].0);
            if self.heap[child].0 <= entry.0 {
                break;
            }
            self.put(index, self.heap[child]);
            index = child;
        }
        self.put(index, entry);
    }
}
