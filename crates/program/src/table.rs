//! A hash table of numbers whose keys are kept elsewhere.
//!
//! Large groundings spend their time waiting for memory. Here each number lies beside its hash, so a search reads one
//! place and then only a key that is all but sure to match, and growing reads no key at all.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

/// The hash of an empty slot.
const EMPTY: u32 = 0;

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Pairs of a hash and a number, placed by linear probing. The length is 0 or a power of two, and a quarter stays empty.
    slots: Vec<(u32, u32)>,
    len: usize,
}

/// The hash of `key`, in the form that the table expects.
#[inline]
pub fn hash(key: impl Hash) -> u32 {
    let bits = FxBuildHasher.hash_one(key);
    ((bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32 | 1
}

impl Table {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The first slot to probe. It comes from the high bits, so that growing the table writes sequentially.
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let mut place = self.home(hash);
        loop {
            match *self.slots.get(place)? {
                (EMPTY, _) => return None,
                (known, number) if known == hash && is_wanted(number) => return Some(number),
                _ => place = (place + 1) & (self.slots.len() - 1),
            }
        }
    }

    /// Adds a number whose key is not in the table yet.
    #[inline]
    pub fn insert(&mut self, hash: u32, number: u32) {
        self.len += 1;
        if 4 * self.len > 3 * self.slots.len() {
            let larger = vec![(EMPTY, 0); (2 * self.slots.len()).max(4)];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|slot| slot.0 != EMPTY).for_each(|slot| self.put(slot));
        }
        self.put((hash, number));
    }

    #[inline]
    fn put(&mut self, slot: (u32, u32)) {
        let mut place = self.home(slot.0);
        while self.slots[place].0 != EMPTY {
            place = (place + 1) & (self.slots.len() - 1);
        }
        self.slots[place] = slot;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn table_agrees_with_a_set_even_if_hashes_collide() {
        let mut random = fastrand::Rng::with_seed(1);
        for classes in [1, 7, u32::MAX] {
            let (mut table, mut set) = (Table::default(), HashSet::new());
            for key in (0..2000).map(|_| random.u32(..1000)) {
                let found = table.find(hash(key % classes), |known| known == key);
                assert_eq!(found, set.replace(key));
                if found.is_none() {
                    table.insert(hash(key % classes), key);
                }
            }
            assert_eq!(table.len(), set.len());
        }
    }
}
