//! More threads, which race for the same answer with other methods.
//!
//! No answer depends on them: the thread that asks is a complete solver by itself. So one that fails is reported, and
//! the search goes on without it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use loopsat_sat::{Assignment, Halt, Lit, Outcome};

use super::player::Player;
use super::{Backend, FailureListener, Formula};

struct Question {
    formula: Arc<Formula>,
    assumptions: Vec<Lit>,
    model: Assignment,
}

pub struct Answer {
    pub outcome: Outcome,
    pub model: Assignment,
    pub backend: Backend,
    /// The number of the thread that has found it.
    pub thread: usize,
}

struct Helper {
    questions: Sender<Question>,
    /// One for each question, sent when the formula has been let go.
    answers: Receiver<Option<Answer>>,
}

/// The threads end when this is dropped.
pub struct Helpers {
    helpers: Vec<Helper>,
    on_failure: FailureListener,
    are_busy: bool,
    /// Raised by the first to answer. Every player must stop then.
    pub is_over: Arc<AtomicBool>,
}

/// `None` if the race is over first. An error says why the player is of no more use.
fn answer(player: &mut Player, thread: usize, question: Question) -> Result<Option<Answer>, String> {
    let Question { formula, assumptions, mut model } = question;
    loop {
        let (backend, mut ticks) = (player.backend(), u64::MAX);
        match player.play(&formula, &assumptions, &mut model, &mut ticks) {
            Ok(None) => {}
            Ok(Some(outcome)) => return Ok(Some(Answer { outcome, model, backend, thread })),
            Err(Halt::GaveUp) => return Ok(None),
            Err(Halt::Failed { message, .. }) => return Err(message),
        }
    }
}

fn unless_panicking<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("it has panicked, which is a bug".into()))
}

impl Helpers {
    pub fn new(on_failure: FailureListener) -> Self {
        Self { helpers: Vec::new(), on_failure, are_busy: false, is_over: Arc::default() }
    }

    /// How many have been started.
    pub fn count(&self) -> usize {
        self.helpers.len()
    }

    /// Starts a thread for each player, as far as the system has threads to spare.
    pub fn hire(&mut self, players: Vec<impl FnOnce() -> Player + Send + 'static>) {
        let wanted = players.len() + 1;
        if let Err(error) = players.into_iter().try_for_each(|player| self.spawn(player)) {
            let started = self.count() + 1;
            self.on_failure
                .tell(format_args!("only {started} of {wanted} threads could be started: {error}"));
        }
    }

    fn spawn(&mut self, player: impl FnOnce() -> Player + Send + 'static) -> std::io::Result<()> {
        let ((questions, asked), (reply, answers)) = (mpsc::channel(), mpsc::channel());
        let (thread, is_over, on_failure) = (self.count() + 1, self.is_over.clone(), self.on_failure.clone());
        let work = move || {
            let served = unless_panicking(|| {
                let mut player = player();
                asked.iter().try_for_each(|question| {
                    let answer = answer(&mut player, thread, question)?;
                    is_over.fetch_or(answer.is_some(), Ordering::Relaxed);
                    _ = reply.send(answer);
                    Ok(())
                })
            });
            if let Err(cause) = served {
                on_failure.tell(format_args!("the search goes on without thread {thread}: {cause}"));
            }
            // The end of `reply` counts as an answer, so a question that still waits must let go of the formula first.
            drop(asked);
            drop(reply);
        };
        std::thread::Builder::new().spawn(work)?;
        self.helpers.push(Helper { questions, answers });
        Ok(())
    }

    /// Sets all to work, unless they are, until [`Self::call_off`].
    pub fn ask(&mut self, formula: &Arc<Formula>, assumptions: &[Lit], model: &Assignment) {
        if std::mem::replace(&mut self.are_busy, true) {
            return;
        }
        for helper in &self.helpers {
            let question = Question {
                formula: formula.clone(),
                assumptions: assumptions.to_vec(),
                model: model.clone(),
            };
            _ = helper.questions.send(question);
        }
    }

    /// Waits for all to stop, and returns an answer if one has any.
    pub fn call_off(&mut self) -> Option<Answer> {
        std::mem::take(&mut self.are_busy).then_some(())?;
        self.is_over.store(true, Ordering::Relaxed);
        let answers: Vec<_> = self.helpers.iter().map(|helper| helper.answers.recv()).collect();
        self.is_over.store(false, Ordering::Relaxed);
        answers.into_iter().flatten().flatten().next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thread_that_panics_is_reported_and_lets_go_of_the_formula() {
        let (sender, failures) = mpsc::channel();
        let mut helpers = Helpers::new(FailureListener::new(move |text| _ = sender.send(text.to_owned())));
        helpers.hire(vec![|| panic!("on purpose")]);
        let formula = Arc::new(Formula::default());
        for _ in 0..2 {
            helpers.ask(&formula, &[], &Assignment(Vec::new()));
            assert!(helpers.call_off().is_none());
            assert_eq!(Arc::strong_count(&formula), 1);
        }
        assert_eq!(
            Vec::from_iter(failures.try_iter()),
            ["the search goes on without thread 1: it has panicked, which is a bug"]
        );
    }
}
