//! More threads, which race for the same answer with other methods.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use loopsat_sat::{Assignment, Lit, Outcome};

use super::player::Player;
use super::{Backend, Formula};

struct Question {
    formula: Arc<Formula>,
    assumptions: Vec<Lit>,
    model: Assignment,
}

pub struct Answer {
    pub outcome: Outcome,
    pub model: Assignment,
    pub backend: Backend,
}

struct Helper {
    questions: Sender<Question>,
    /// One for each question, sent when the formula has been let go.
    answers: Receiver<Option<Answer>>,
}

/// The threads end when this is dropped.
#[derive(Default)]
pub struct Helpers {
    helpers: Vec<Helper>,
    are_busy: bool,
    /// Raised by the first to answer. Every player must stop then.
    pub is_over: Arc<AtomicBool>,
}

fn answer(player: &mut Player, Question { formula, assumptions, mut model }: Question) -> Option<Answer> {
    loop {
        let (backend, mut ticks) = (player.backend(), u64::MAX);
        if let Some(outcome) = player.play(&formula, &assumptions, &mut model, &mut ticks).ok()? {
            return Some(Answer { outcome, model, backend });
        }
    }
}

impl Helpers {
    /// If the system has no thread to spare, the others do without it.
    pub fn hire(&mut self, player: impl FnOnce() -> Player + Send + 'static) {
        let ((questions, asked), (reply, answers)) = (mpsc::channel(), mpsc::channel());
        let is_over = self.is_over.clone();
        let work = move || {
            let mut player = player();
            for question in asked {
                let answer = answer(&mut player, question);
                is_over.fetch_or(answer.is_some(), Ordering::Relaxed);
                _ = reply.send(answer);
            }
        };
        if std::thread::Builder::new().spawn(work).is_ok() {
            self.helpers.push(Helper { questions, answers });
        }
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
