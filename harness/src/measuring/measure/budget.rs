//! Admits jobs so that each has its cores to itself, and their forecast memory stays within a budget.

use std::sync::{Condvar, Mutex, PoisonError};

use super::lock::lock;

pub(super) struct Budget {
    memory: u64,
    /// A slot stands for a core. There are more slots only if more jobs are to run at once.
    slots: usize,
    is_oversubscribed: bool,
    /// Held by the next job in line, so that small jobs cannot starve a large one.
    turn: Mutex<()>,
    free: Mutex<Share>,
    released: Condvar,
}

struct Share {
    memory: u64,
    /// In rising order.
    slots: Vec<usize>,
}

/// Returns its share when dropped.
pub(super) struct Reservation<'a> {
    budget: &'a Budget,
    share: Share,
}

impl Budget {
    pub(super) fn new(memory: u64, cores: usize, jobs_at_once: usize) -> Self {
        let slots: usize = cores.max(jobs_at_once);
        Self {
            memory,
            slots,
            is_oversubscribed: slots > cores,
            turn: Mutex::new(()),
            free: Mutex::new(Share { memory, slots: (0..slots).collect() }),
            released: Condvar::new(),
        }
    }

    pub(super) fn slots(&self) -> usize {
        self.slots
    }

    /// Waits for room. A job larger than the whole budget runs alone, and so does one that needs several
    /// cores where a slot is less than a core.
    pub(super) fn reserve(&self, memory: u64, cores: usize) -> Reservation<'_> {
        let memory: u64 = memory.min(self.memory);
        let is_alone: bool = cores > 1 && self.is_oversubscribed;
        let slots: usize = if is_alone { self.slots } else { cores.min(self.slots) };
        let _turn = lock(&self.turn);
        let is_short = |free: &mut Share| free.memory < memory || free.slots.len() < slots;
        let free = self.released.wait_while(lock(&self.free), is_short);
        let mut free = free.unwrap_or_else(PoisonError::into_inner);
        free.memory -= memory;
        let share = Share { memory, slots: free.slots.drain(..slots).collect() };
        Reservation { budget: self, share }
    }
}

impl Reservation<'_> {
    pub(super) fn slots(&self) -> &[usize] {
        &self.share.slots
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        let mut free = lock(&self.budget.free);
        free.memory += self.share.memory;
        free.slots.append(&mut self.share.slots);
        free.slots.sort_unstable();
        self.budget.released.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::thread;

    use super::*;

    #[test]
    fn a_job_takes_the_first_cores_that_are_free() {
        let budget = Budget::new(100, 4, 3);
        let (first, second) = (budget.reserve(1, 1), budget.reserve(1, 2));
        assert_eq!((first.slots(), second.slots()), (&[0][..], &[1, 2][..]));
        drop(first);
        assert_eq!(budget.reserve(1, 2).slots(), [0, 3]);
    }

    #[test]
    fn where_jobs_outnumber_cores_only_one_of_several_threads_runs_alone() {
        let budget = Budget::new(100, 2, 5);
        assert_eq!([1, 2].map(|cores| budget.reserve(1, cores).slots().len()), [1, 5]);
    }

    #[test]
    fn no_core_is_ever_held_twice() {
        let (budget, held) = (Budget::new(100, 4, 4), [(); 4].map(|()| AtomicBool::new(false)));
        let jobs = |cores: usize| {
            for _ in 0..200 {
                let reservation = budget.reserve(40, cores);
                let own = || reservation.slots().iter().map(|&slot| &held[slot]);
                assert_eq!(own().filter(|it| !it.swap(true, Ordering::SeqCst)).count(), cores);
                thread::yield_now();
                own().for_each(|it| it.store(false, Ordering::SeqCst));
            }
        };
        thread::scope(|scope| (1..=4).for_each(|cores| _ = scope.spawn(move || jobs(cores))));
    }
}
