//! The portfolio workers on other threads, which race with the calling thread for the same answer.
//!
//! No answer depends on them, because the calling thread is a complete solver by itself. So a thread that fails is
//! reported, and the search goes on without it. The exception is the failure of a theory, which ends the search.
//!
//! A worker moves to its thread with each query and comes back with the reply, so the calling thread can use all workers
//! between two races.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use loopsat_sat::{Assignment, Halt, Lit, Outcome};

use super::backend::{Backend, FailureListener};
use super::formula::Formula;
use super::worker::Worker;

struct Query {
    worker: Box<Worker>,
    formula: Arc<Formula>,
    assumptions: Vec<Lit>,
    model: Assignment,
    on_failure: FailureListener,
}

pub struct Answer {
    pub outcome: Outcome,
    pub model: Assignment,
    /// If there is no model: some of the assumptions that are enough for that, if the engine can tell.
    pub core: Option<Vec<Lit>>,
    pub backend: Backend,
    /// The number of the thread that has found it.
    pub thread: usize,
}

/// A thread replies once to each query, after it has dropped its reference to the formula.
#[derive(Default)]
struct Reply {
    /// It is `None` if the worker cannot be used again.
    worker: Option<Box<Worker>>,
    /// It is `None` if the race has ended first, and an error if a theory has failed.
    answer: Option<Result<Answer, Halt>>,
}

struct Thread {
    queries: Sender<Query>,
    replies: Receiver<Reply>,
    is_searching: bool,
}

/// The threads end when this is dropped.
pub struct Threads {
    /// The workers from number 1 on. One is `None` while it is racing, and for good if it has failed. There are more
    /// workers than threads if some have theories and the current call does not need them.
    workers: Vec<Option<Box<Worker>>>,
    threads: Vec<Thread>,
    on_failure: FailureListener,
    /// The number of the solve call of the last race.
    call: u64,
    are_searching: bool,
    /// The first worker with an answer raises this flag, and all others stop.
    is_race_over: Arc<AtomicBool>,
}

fn search(thread: usize, query: Query) -> Result<Reply, String> {
    let Query { mut worker, formula, assumptions, mut model, .. } = query;
    worker.note_change();
    let answer = loop {
        let (backend, mut ticks) = (worker.backend(), u64::MAX);
        match worker.run_slice(&formula, &assumptions, &mut model, &mut ticks) {
            Ok(None) => {}
            Ok(Some(outcome)) => {
                let core = (outcome == Outcome::Unsatisfiable).then(|| worker.core(backend)).flatten();
                break Some(Ok(Answer { outcome, model, core, backend, thread }));
            }
            Err(Halt::GaveUp) => break None,
            Err(halt) if worker.theories > 0 => break Some(Err(halt)),
            Err(Halt::Failed { message, .. }) => return Err(message),
        }
    };
    Ok(Reply { worker: Some(worker), answer })
}

fn reply(thread: usize, query: Query) -> Reply {
    let on_failure = query.on_failure.clone();
    let searched = catch_unwind(AssertUnwindSafe(|| search(thread, query)));
    searched.unwrap_or_else(|_| Err("it has panicked, which is a bug".into())).unwrap_or_else(|cause| {
        on_failure.tell(format_args!("the search goes on without thread {thread}: {cause}"));
        Reply::default()
    })
}

impl Threads {
    /// No thread and no worker. The workers must stop when `is_race_over` is raised.
    pub fn new(is_race_over: Arc<AtomicBool>) -> Self {
        let (workers, threads, on_failure) = Default::default();
        Self { workers, threads, on_failure, call: 0, are_searching: false, is_race_over }
    }

    /// Starts or ends threads until there are `count`, as far as the system allows.
    pub fn set_count(&mut self, count: usize, on_failure: FailureListener) {
        self.on_failure = on_failure;
        self.threads.truncate(count);
        if let Err(error) = (self.count()..count).try_for_each(|_| self.spawn()) {
            let (started, wanted) = (self.count() + 1, count + 1);
            self.on_failure
                .tell(format_args!("only {started} of {wanted} threads could be started: {error}"));
        }
    }

    /// How many threads have been started.
    pub fn count(&self) -> usize {
        self.threads.len()
    }

    fn spawn(&mut self) -> std::io::Result<()> {
        let ((queries, inbox), (outbox, replies)) = (mpsc::channel::<Query>(), mpsc::channel());
        let (thread, is_race_over) = (self.count() + 1, self.is_race_over.clone());
        std::thread::Builder::new().spawn(move || {
            for query in inbox {
                let reply = reply(thread, query);
                is_race_over.fetch_or(reply.answer.is_some(), Ordering::Relaxed);
                _ = outbox.send(reply);
            }
        })?;
        self.threads.push(Thread { queries, replies, is_searching: false });
        Ok(())
    }

    /// Drops all workers.
    pub fn clear_workers(&mut self) {
        self.workers.clear();
    }

    /// Adds the worker with the [next number](Self::next_number).
    pub fn push_worker(&mut self, worker: Worker) {
        self.workers.push(Some(Box::new(worker)));
    }

    pub fn next_number(&self) -> usize {
        self.workers.len() + 1
    }

    /// The worker with this number, unless it is racing or has failed.
    pub fn worker(&mut self, number: usize) -> Option<&mut Worker> {
        self.workers.get_mut(number.checked_sub(1)?)?.as_deref_mut()
    }

    /// The workers that are not racing and have not failed.
    pub fn workers(&mut self) -> impl Iterator<Item = &mut Worker> {
        self.workers.iter_mut().flatten().map(|worker| &mut **worker)
    }

    /// How many of the first workers lack none of so many theories.
    pub fn with_theories(&self, theories: usize) -> usize {
        self.workers.iter().take_while(|of| of.as_ref().is_none_or(|of| of.theories == theories)).count()
    }

    /// Has all threads search until [`Self::end_race`], unless they do so already.
    pub fn start_race(&mut self, formula: &Arc<Formula>, assumptions: &[Lit], model: &Assignment, call: u64) {
        if std::mem::replace(&mut self.are_searching, true) {
            return;
        }
        let is_new_call = std::mem::replace(&mut self.call, call) != call;
        for (thread, worker) in self.threads.iter_mut().zip(&mut self.workers) {
            let Some(mut worker) = worker.take() else { continue };
            if is_new_call {
                worker.restart_schedule();
            }
            let (formula, assumptions, model) = (formula.clone(), assumptions.to_vec(), model.clone());
            let query = Query { worker, formula, assumptions, model, on_failure: self.on_failure.clone() };
            thread.is_searching = thread.queries.send(query).is_ok();
        }
    }

    /// Waits for all threads to stop. Returns the failure of a theory if there is one, and otherwise an answer if any
    /// thread has one.
    pub fn end_race(&mut self) -> Option<Result<Answer, Halt>> {
        std::mem::take(&mut self.are_searching).then_some(())?;
        self.is_race_over.store(true, Ordering::Relaxed);
        let mut answers = Vec::new();
        for (thread, worker) in self.threads.iter_mut().zip(&mut self.workers) {
            if std::mem::take(&mut thread.is_searching) {
                let reply = thread.replies.recv().unwrap_or_default();
                *worker = reply.worker;
                answers.extend(reply.answer);
            }
        }
        self.is_race_over.store(false, Ordering::Relaxed);
        answers.into_iter().min_by_key(Result::is_ok)
    }
}

/// A panic of a callback on the calling thread can leave a race running.
impl Drop for Threads {
    fn drop(&mut self) {
        self.end_race();
    }
}

#[cfg(test)]
mod tests {
    use super::super::backend::Engines;
    use super::super::schedule::Schedule;
    use super::super::worker::Configuration;
    use super::*;

    #[test]
    fn thread_that_panics_is_reported_and_drops_the_formula() {
        let (sender, failures) = mpsc::channel();
        let listener = FailureListener::new(move |text| _ = sender.send(text.to_owned()));
        let configuration = Configuration {
            schedule: Schedule::new(&Engines::default(), 1),
            seed: 0,
            exchange: None,
            is_stopped: Arc::new(|| panic!("on purpose")),
            counters: Default::default(),
        };
        let mut threads = Threads::new(Arc::default());
        threads.push_worker(Worker::new(configuration, Default::default()));
        threads.set_count(1, listener);
        let formula = Arc::new(Formula::default());
        for _ in 0..2 {
            threads.start_race(&formula, &[], &Assignment(Vec::new()), 0);
            assert!(threads.end_race().is_none());
            assert_eq!(Arc::strong_count(&formula), 1);
        }
        assert_eq!(
            Vec::from_iter(failures.try_iter()),
            ["the search goes on without thread 1: it has panicked, which is a bug"]
        );
    }
}
