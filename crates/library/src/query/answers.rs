//! The iterator over the answers. It starts top-down where it can, and may change to the ground program once.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use loopsat_ground::terms::Warnings;
use loopsat_query::{Input as Texts, Usage};
use loopsat_syntax::{Diagnostic, Sources, Span};

use super::answer::Answer;
use super::fallback::{Fallback, Method};
use super::grounded::GroundAnswers;
use super::options::Options;
use super::texts;
use super::top_down::{Outcome, TopDown};
use crate::context::Context;
use crate::{Citation, Error, Input, Phase, Topic};

/// The answers to a query. Each is searched for when it is asked for, and none is repeated. After an error there are
/// no more.
///
/// A query may have infinitely many answers. Under a three-valued semantics the true ones come first.
///
/// ```
/// let input = loopsat::Input::new().text("nat(0). nat(s(X)) :- nat(X). ?- nat(X).");
/// let mut answers = loopsat::query(input, &Default::default())?;
/// let third = answers.nth(2).expect("there is no last number")?;
/// assert_eq!(third.bindings()[0].to_string(), "X = s(s(0))");
/// assert!(!answers.is_complete());
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct Answers {
    context: Context,
    options: Options,
    texts: Texts,
    usage: Usage,
    /// The sources of `texts`, and the files that they include.
    sources: Arc<Sources>,
    hides_auxiliary: bool,
    requested: Option<u64>,
    state: State,
    fallback: Option<Fallback>,
    /// Whether `fallback` has yet to be returned as an event.
    is_fallback_new: bool,
}

enum State {
    TopDown(Box<TopDown>),
    /// `will_be_complete` says whether no answer is missing once these have been returned.
    Grounded {
        answers: Box<GroundAnswers>,
        will_be_complete: bool,
    },
    Finished {
        is_complete: bool,
    },
}

/// What [`Answers::next_event`] returns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The next answer.
    Answer(Answer),
    /// The program has been grounded, and all further answers come from the ground program.
    Fallback(Fallback),
}

impl Answers {
    pub(super) fn new(input: Input, options: &Options) -> Result<Self, Error> {
        let (context, input) = Context::split(input);
        let hides_auxiliary = input.showing.hides_auxiliary;
        let texts = texts::load(input, options.goal.as_deref(), &context)?;
        let (mut sources, mut warnings) = (texts.sources.clone(), Warnings::default());
        let reading = texts.read(&mut sources, &mut warnings);
        let sources = Arc::new(sources);
        context.warn_about(warnings.new, &sources);
        let reading = reading.map_err(|errors| Error::invalid(errors, &sources))?;
        let mut answers = Self {
            context,
            options: options.clone(),
            texts,
            usage: reading.usage,
            sources,
            hides_auxiliary,
            requested: reading.count,
            state: State::Finished { is_complete: false },
            fallback: None,
            is_fallback_new: false,
        };
        match reading.program {
            Ok(program) => {
                answers.state = State::TopDown(Box::new(TopDown::new(program, options, &answers.context)));
            }
            Err(obstacle) if options.is_top_down_only => {
                let error = Diagnostic::error(format!("{} cannot be run top-down", obstacle.what));
                let error = error.at(obstacle.span).help("without `--top-down` the program is grounded");
                return Err(Error::invalid([error], &answers.sources));
            }
            Err(obstacle) => {
                let ground = answers.ground(answers.context.attach(Input::new()))?;
                answers.fall_back(
                    ground,
                    true,
                    format!("the program has {}", obstacle.what),
                    Some(obstacle.span),
                );
            }
        }
        Ok(answers)
    }

    /// The number of answers that the program's `#compute` asks for, where 0 means all. The iterator does not stop
    /// there by itself.
    pub fn requested(&self) -> Option<u64> {
        self.requested
    }

    /// Whether the iterator has ended and it is known that there are no more answers.
    ///
    /// The iterator can also end because the search cannot decide whether there are more. It then reports a warning.
    pub fn is_complete(&self) -> bool {
        matches!(self.state, State::Finished { is_complete: true })
    }

    /// How the last answer was found, and how the next one will be looked for.
    pub fn method(&self) -> Method {
        self.fallback.as_ref().map_or(Method::GoalDirected, Fallback::method)
    }

    /// Why the program has been grounded, if it has.
    pub fn fallback(&self) -> Option<&Fallback> {
        self.fallback.as_ref()
    }

    /// Like [`Iterator::next`], but also returns when the program has been grounded, before that is solved.
    pub fn next_event(&mut self) -> Result<Option<Event>, Error> {
        loop {
            if std::mem::take(&mut self.is_fallback_new) {
                return Ok(self.fallback.clone().map(Event::Fallback));
            }
            // The state is put back only if the iteration can go on, so an error ends it.
            let found = match std::mem::replace(&mut self.state, State::Finished { is_complete: false }) {
                State::TopDown(search) => self.advance_top_down(search)?,
                State::Grounded { mut answers, will_be_complete } => {
                    let found = answers.next(&self.context)?;
                    self.state = match found {
                        Some(_) => State::Grounded { answers, will_be_complete },
                        None => State::Finished { is_complete: will_be_complete },
                    };
                    found
                }
                finished @ State::Finished { .. } => {
                    self.state = finished;
                    return Ok(None);
                }
            };
            if let Some(found) = found {
                let mut answer = Answer::new(found, &self.sources);
                if self.hides_auxiliary {
                    answer.hide_auxiliary();
                }
                return Ok(Some(Event::Answer(answer)));
            }
        }
    }

    /// Runs the search until it has an answer or the state changes.
    fn advance_top_down(&mut self, mut search: Box<TopDown>) -> Result<Option<loopsat_query::Answer>, Error> {
        match search.advance(&self.context, &self.sources)? {
            Outcome::Answer(answer) => {
                self.state = State::TopDown(search);
                return Ok(Some(answer));
            }
            Outcome::Exhausted => self.state = State::Finished { is_complete: true },
            Outcome::Slow => {
                if !self.try_grounding(&search, "the search meets too many dead ends", None)? {
                    self.context.watch.enter(Phase::Searching);
                    self.state = State::TopDown(search);
                }
            }
            Outcome::Stuck { why, is_error } => {
                let place = why.labels.first().map(|label| label.0);
                if !self.try_grounding(&search, "the search is stuck here", place)? {
                    if is_error {
                        return Err(Error::invalid([why], &self.sources));
                    }
                    self.context.warn_about([Diagnostic { topic: Some(Topic::Other), ..why }], &self.sources);
                }
            }
        }
        Ok(None)
    }

    fn ground(&self, input: Input) -> Result<GroundAnswers, Error> {
        GroundAnswers::new(&self.texts, &self.usage, self.options.semantics, input)
    }

    /// Changes to the ground program for the bindings that `search` has not found. Returns whether that is possible.
    fn try_grounding(&mut self, search: &TopDown, reason: &str, place: Option<Span>) -> Result<bool, Error> {
        if self.options.is_top_down_only || !search.search.can_be_grounded() {
            return Ok(false);
        }
        // The program's warnings were reported when it was read for the search.
        let mut ground = match self.ground(self.context.attach(Input::new()).on_warning(|_| {})) {
            Err(Error::Invalid(_)) => return Ok(false),
            result => result?,
        };
        ground.skip(&search.bindings);
        // The search might have found further partial models for the bindings that are now skipped.
        let will_be_complete = search.bindings.is_empty() || !search.search.tells_models_apart();
        self.fall_back(ground, will_be_complete, reason.into(), place);
        Ok(true)
    }

    fn fall_back(
        &mut self,
        answers: GroundAnswers,
        will_be_complete: bool,
        reason: String,
        place: Option<Span>,
    ) {
        if self.options.wants_justification {
            self.context.warn("an answer found by grounding has no tree; `loopsat explain --atom` gives one");
        }
        let cause = place.map(|span| Citation::new(span, &self.sources));
        (self.fallback, self.is_fallback_new) =
            (Some(Fallback { method: answers.method(), reason, cause }), true);
        self.state = State::Grounded { answers: Box::new(answers), will_be_complete };
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.next_event().transpose()? {
                Ok(Event::Answer(answer)) => return Some(Ok(answer)),
                Ok(Event::Fallback(_)) => {}
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl FusedIterator for Answers {}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = f.debug_struct("Answers");
        fields
            .field("method", &self.method())
            .field("is_complete", &self.is_complete())
            .finish_non_exhaustive()
    }
}
