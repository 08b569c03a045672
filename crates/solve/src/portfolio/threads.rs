//! The portfolio workers on other threads, which race with the calling thread for the same answer.
//!
//! No answer depends on them, because the calling thread is a complete solver by itself. So a thread that fails is
//! reported, and the search goes on without it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use loopsat_sat::{Assignment, Halt, Lit, Outcome};

use super::backend::{Backend, FailureListener};
use super::formula::Formula;
use super::worker::Worker;

struct Query {
    formula: Arc<Formula>,
    assumptions: Vec<Lit>,
    model: Assignment,
    /// The number of the solve call that it belongs to.
    call: u64,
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

struct Thread {
    queries: Sender<Query>,
    /// The thread replies once to each query, after it has dropped its reference to the formula.
    answers: Receiver<Option<Answer>>,
}

/// The threads end when this is dropped.
pub struct Threads {
    threads: Vec<Thread>,
    on_failure: FailureListener,
    are_searching: bool,
    /// The first worker with an answer raises this flag, and all others stop.
    is_race_over: Arc<AtomicBool>,
}

/// Returns `None` if the race ends first. An error says why the worker cannot be used again.
fn answer(worker: &mut Worker, thread: usize, query: Query) -> Result<Option<Answer>, String> {
    let Query { formula, assumptions, mut model, .. } = query;
    worker.note_change();
    loop {
        let (backend, mut ticks) = (worker.backend(), u64::MAX);
        match worker.run_slice(&formula, &assumptions, &mut model, &mut ticks) {
            Ok(None) => {}
            Ok(Some(outcome)) => {
                let core = (outcome == Outcome::Unsatisfiable).then(|| worker.core(backend)).flatten();
                return Ok(Some(Answer { outcome, model, core, backend, thread }));
            }
            Err(Halt::GaveUp) => return Ok(None),
            Err(Halt::Failed { message, .. }) => return Err(message),
        }
    }
}

fn unless_panicking<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("it has panicked, which is a bug".into()))
}

impl Threads {
    /// Starts a thread for each worker, as far as the system allows. The workers must stop when `is_race_over` is raised.
    pub fn spawn(
        workers: Vec<impl FnOnce() -> Worker + Send + 'static>,
        is_race_over: Arc<AtomicBool>,
        on_failure: FailureListener,
    ) -> Self {
        let mut threads = Self { threads: Vec::new(), on_failure, are_searching: false, is_race_over };
        let wanted = workers.len() + 1;
        if let Err(error) = workers.into_iter().try_for_each(|worker| threads.spawn_one(worker)) {
            let started = threads.count() + 1;
            let message = format_args!("only {started} of {wanted} threads could be started: {error}");
            threads.on_failure.tell(message);
        }
        threads
    }

    /// How many threads have been started.
    pub fn count(&self) -> usize {
        self.threads.len()
    }

    fn spawn_one(&mut self, worker: impl FnOnce() -> Worker + Send + 'static) -> std::io::Result<()> {
        let ((queries, inbox), (reply, answers)) = (mpsc::channel::<Query>(), mpsc::channel());
        let (thread, is_race_over) = (self.count() + 1, self.is_race_over.clone());
        let on_failure = self.on_failure.clone();
        let work = move || {
            let served = unless_panicking(|| {
                let (mut worker, mut call) = (worker(), 0);
                inbox.iter().try_for_each(|query| {
                    if std::mem::replace(&mut call, query.call) != query.call {
                        worker.restart_schedule();
                    }
                    let answer = answer(&mut worker, thread, query)?;
                    is_race_over.fetch_or(answer.is_some(), Ordering::Relaxed);
                    _ = reply.send(answer);
                    Ok(())
                })
            });
            if let Err(cause) = served {
                on_failure.tell(format_args!("the search goes on without thread {thread}: {cause}"));
            }
            // Closing `reply` counts as an answer, so a query that still waits must drop the formula first.
            drop(inbox);
            drop(reply);
        };
        std::thread::Builder::new().spawn(work)?;
        self.threads.push(Thread { queries, answers });
        Ok(())
    }

    /// Has all threads search until [`Self::end_race`], unless they do so already.
    pub fn start_race(&mut self, formula: &Arc<Formula>, assumptions: &[Lit], model: &Assignment, call: u64) {
        if std::mem::replace(&mut self.are_searching, true) {
            return;
        }
        for thread in &self.threads {
            let (formula, assumptions, model) = (formula.clone(), assumptions.to_vec(), model.clone());
            _ = thread.queries.send(Query { formula, assumptions, model, call });
        }
    }

    /// Waits for all threads to stop, and returns an answer if any of them has one.
    pub fn end_race(&mut self) -> Option<Answer> {
        std::mem::take(&mut self.are_searching).then_some(())?;
        self.is_race_over.store(true, Ordering::Relaxed);
        let answers: Vec<_> = self.threads.iter().map(|thread| thread.answers.recv()).collect();
        self.is_race_over.store(false, Ordering::Relaxed);
        answers.into_iter().flatten().flatten().next()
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
    use super::*;

    #[test]
    fn thread_that_panics_is_reported_and_drops_the_formula() {
        let (sender, failures) = mpsc::channel();
        let listener = FailureListener::new(move |text| _ = sender.send(text.to_owned()));
        let mut threads = Threads::spawn(vec![|| panic!("on purpose")], Arc::default(), listener);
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
