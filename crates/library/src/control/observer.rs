//! Observers of the ground program.
//!
//! Each observer has a mark in the append-only program. After every operation, the statements behind the mark are replayed.

use std::any::Any;
use std::io::Write;

use loopsat_program::{self as inner, Body, HeadKind, Mark, Origin, Program, Sink, Symbols};

use super::callback::{CallbackResult, Fault};
use super::literal::{Atom, Literal, Owner};
use super::statement::Statement;
use super::symbol::Symbol;

/// A receiver of the ground program. See [`Control::add_observer`](crate::Control::add_observer).
///
/// ```
/// use loopsat::Control;
/// use loopsat::control::{CallbackResult, Observer, Statement};
///
/// struct Choices(usize);
///
/// impl Observer for Choices {
///     fn observe(&mut self, statement: Statement) -> CallbackResult {
///         if let Statement::Rule { is_choice: true, head, .. } = statement {
///             self.0 += head.len();
///         }
///         Ok(())
///     }
/// }
///
/// let mut control = Control::new();
/// control.add_observer(Choices(0))?;
/// control.add("{ p(1..3) }.")?;
/// control.ground_base()?;
/// assert_eq!(control.observer_mut::<Choices>().map(|choices| choices.0), Some(3));
/// # Ok::<(), loopsat::Error>(())
/// ```
pub trait Observer: Any + Send {
    /// Receives one statement.
    fn observe(&mut self, statement: Statement) -> CallbackResult;
}

/// An [`Observer`] that writes multi-step aspif. It flushes at the end of each step, and does not buffer.
///
/// ```
/// use loopsat::Control;
/// use loopsat::control::AspifWriter;
///
/// let mut control = Control::new();
/// control.add_observer(AspifWriter::new(Vec::<u8>::new()))?;
/// control.add("{ a }.")?;
/// control.ground_base()?;
/// control.end_step()?;
/// let writer = control.observer_mut::<AspifWriter<Vec<u8>>>().expect("it was added");
/// assert_eq!(writer.get_mut(), b"asp 1 0 0 incremental\n1 1 1 1 0 0\n4 1 a 1 1\n0\n");
/// # Ok::<(), loopsat::Error>(())
/// ```
#[derive(Debug)]
pub struct AspifWriter<W>(W);

impl<W> AspifWriter<W> {
    /// An observer that writes to `out`.
    pub fn new(out: W) -> Self {
        Self(out)
    }

    /// The destination.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.0
    }
}

impl<W: Write + Send + 'static> Observer for AspifWriter<W> {
    fn observe(&mut self, statement: Statement) -> CallbackResult {
        match statement {
            Statement::BeginStep => {}
            Statement::EndStep => writeln!(self.0, "{statement}").and_then(|()| self.0.flush())?,
            _ => writeln!(self.0, "{statement}")?,
        }
        Ok(())
    }
}

struct Registration {
    observer: Box<dyn Observer>,
    /// How much of the program the observer has received.
    mark: Mark,
    /// Whether it has received the start of the current step.
    is_in_step: bool,
}

#[derive(Default)]
pub(super) struct Observers(Vec<Registration>);

impl Observers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Passes `program` to a new observer, which is kept unless it fails.
    pub fn add(
        &mut self,
        mut observer: impl Observer,
        program: &Program,
        owner: Owner,
        is_incremental: bool,
    ) -> Result<(), Fault> {
        Fault::catch(|| observer.observe(Statement::Init { is_incremental }))?;
        let mut new = Self(vec![Registration {
            observer: Box::new(observer),
            mark: Mark::default(),
            is_in_step: false,
        }]);
        new.update(program, owner, None).map(|()| self.0.append(&mut new.0))
    }

    /// How much each observer has received, for a caller that removes statements from the program.
    pub fn marks(&mut self) -> impl Iterator<Item = &mut Mark> {
        self.0.iter_mut().map(|registration| &mut registration.mark)
    }

    pub fn find<T: Observer>(&mut self) -> Option<&mut T> {
        self.0
            .iter_mut()
            .find_map(|registration| (&mut *registration.observer as &mut dyn Any).downcast_mut())
    }

    /// Passes on what is new in `program`. With `closing` the step ends, under those assumptions.
    ///
    /// An observer that fails misses the rest of these statements. The others get them all.
    pub fn update(
        &mut self,
        program: &Program,
        owner: Owner,
        closing: Option<&[inner::Literal]>,
    ) -> Result<(), Fault> {
        let mut first_fault = None;
        for Registration { observer, mark, is_in_step } in &mut self.0 {
            let from = std::mem::replace(mark, program.mark());
            if from == *mark && closing.is_none() {
                continue;
            }
            let mut relay = Relay { observer: &mut **observer, owner, fault: None };
            if !std::mem::replace(is_in_step, closing.is_none()) {
                relay.send(Statement::BeginStep);
            }
            program.replay(from, &mut relay);
            if let Some(assumptions) = closing {
                if !assumptions.is_empty() {
                    relay.assume(assumptions, Origin::default());
                }
                relay.send(Statement::EndStep);
            }
            first_fault = first_fault.or(relay.fault);
        }
        first_fault.map_or(Ok(()), Err)
    }
}

/// Converts the statements of the program for one observer, until the observer fails.
struct Relay<'a> {
    observer: &'a mut dyn Observer,
    owner: Owner,
    fault: Option<Fault>,
}

impl Relay<'_> {
    fn send(&mut self, statement: Statement) {
        if self.fault.is_none() {
            self.fault = Fault::catch(|| self.observer.observe(statement)).err();
        }
    }

    fn atoms(&self, atoms: &[inner::Atom]) -> Vec<Atom> {
        atoms.iter().map(|&atom| self.owner.atom(atom)).collect()
    }

    fn literals(&self, literals: &[inner::Literal]) -> Vec<Literal> {
        literals.iter().map(|&literal| self.owner.literal(literal)).collect()
    }
}

impl Sink for Relay<'_> {
    fn rule(&mut self, rule: inner::Rule) {
        let (is_choice, head) = (rule.kind == HeadKind::Choice, &self.atoms(rule.head));
        let body = self.literals(rule.body.literals());
        match rule.body {
            Body::Conjunction(_) => self.send(Statement::Rule { is_choice, head, body: &body }),
            Body::Weight { bound, weights, .. } => {
                let body = &Vec::from_iter(body.into_iter().zip(weights.iter().copied()));
                self.send(Statement::WeightRule { is_choice, head, bound, body });
            }
        }
    }

    fn minimize(&mut self, priority: i64, terms: &[(inner::Literal, i64)], _: Origin) {
        let terms =
            &Vec::from_iter(terms.iter().map(|&(literal, weight)| (self.owner.literal(literal), weight)));
        self.send(Statement::Minimize { priority, terms });
    }

    fn project(&mut self, atoms: &[inner::Atom]) {
        self.send(Statement::Project(&self.atoms(atoms)));
    }

    fn output_atom(&mut self, symbols: &Symbols, name: inner::Symbol, atom: inner::Atom) {
        let symbol = &Symbol::from_interned(name, symbols);
        self.send(Statement::OutputAtom { symbol, atom: Some(self.owner.atom(atom)) });
    }

    fn output_fact(&mut self, symbols: &Symbols, name: inner::Symbol) {
        self.send(Statement::OutputAtom { symbol: &Symbol::from_interned(name, symbols), atom: None });
    }

    fn output_term(&mut self, symbols: &Symbols, term: inner::Symbol, condition: Option<inner::Literal>) {
        let (symbol, condition) =
            (&Symbol::from_interned(term, symbols), &self.literals(condition.as_slice()));
        self.send(Statement::OutputTerm { symbol, condition });
    }

    fn external(&mut self, atom: inner::Atom, value: inner::External, _: Origin) {
        self.send(Statement::External { atom: self.owner.atom(atom), value });
    }

    fn assume(&mut self, literals: &[inner::Literal], _: Origin) {
        self.send(Statement::Assume(&self.literals(literals)));
    }

    fn heuristic(&mut self, heuristic: &inner::Heuristic) {
        let inner::Heuristic { atom, modifier, bias, priority, ref condition } = *heuristic;
        let (atom, condition) = (self.owner.atom(atom), &self.literals(condition));
        self.send(Statement::Heuristic { atom, modifier, bias, priority, condition });
    }

    fn edge(&mut self, inner::Edge { from, to, condition }: inner::Edge) {
        self.send(Statement::Edge { from, to, condition: &self.literals(condition.as_slice()) });
    }

    fn theory_term(&mut self, number: u32, term: &inner::TheoryTerm) {
        self.send(Statement::TheoryTerm { number, term });
    }

    fn theory_element(&mut self, number: u32, element: &inner::TheoryElement) {
        let condition = &self.literals(&element.condition);
        self.send(Statement::TheoryElement { number, terms: &element.terms, condition });
    }

    fn theory_atom(&mut self, atom: &inner::TheoryAtom) {
        let inner::TheoryAtom { atom, name, ref elements, guard } = *atom;
        self.send(Statement::TheoryAtom {
            atom: atom.map(|atom| self.owner.atom(atom)),
            name,
            elements,
            guard,
        });
    }
}
