//! Adds ground rules directly, like the backend of clingo.

use loopsat_program::{self as inner, Cost, External, HeadKind, Heuristic, Modifier, Origin, Program};

use super::ground_program::{GroundProgram, Resolved};
use super::literal::{Atom, Literal};
use super::state::Control;
use super::symbol::Symbol;
use crate::error::Error;

/// Adds ground statements to a program, within [`Control::add_rules`]. clingo calls this the backend.
///
/// Each method fails with [`Error::UnknownLiteral`] for an atom or a literal that the program does not have.
///
/// ```
/// use loopsat::control::Symbol;
/// use loopsat::{Control, Options};
///
/// let mut control = Control::new();
/// control.add_rules(|rules| {
///     let (a, b) = (rules.atom_for(&Symbol::constant("a"))?, rules.atom_for(&Symbol::constant("b"))?);
///     rules.choice(&[a, b], &[])?; // { a; b }.
///     rules.rule(&[], &[a.positive(), b.negative()]) // :- a, not b.
/// })?;
/// assert_eq!(control.solve(&Options::new())?.count(), 3);
/// # Ok::<(), loopsat::Error>(())
/// ```
pub struct RuleBuilder<'a>(pub(super) &'a mut GroundProgram);

impl Control {
    /// Lets `build` add ground statements to the current step, and returns its result.
    ///
    /// Either all statements are added or none. None are added if `build` fails or panics, if they define an atom of an
    /// earlier step that is not external ([`Error::Redefinition`]), or if they close a positive loop through an earlier
    /// step ([`Error::LoopAcrossSteps`]). The atoms that `build` made are then gone too.
    pub fn add_rules<T>(
        &mut self,
        build: impl FnOnce(&mut RuleBuilder) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let value = self.transaction(|control| build(&mut RuleBuilder(&mut control.ground)))?;
        self.publish().map(|()| value)
    }
}

impl RuleBuilder<'_> {
    /// A new atom without a symbol.
    pub fn atom(&mut self) -> Result<Atom, Error> {
        let atom = self.program()?.add_atom(None);
        Ok(self.0.owner.atom(atom))
    }

    /// The atom with this symbol, which is added if it is new. Later grounding can match it.
    ///
    /// The symbol must be a function term with a name.
    pub fn atom_for(&mut self, symbol: &Symbol) -> Result<Atom, Error> {
        let interned = symbol.intern(&mut self.program()?.symbols);
        let atom = self.0.grounder_mut().and_then(|grounder| grounder.declare(interned));
        Ok(self.0.owner.atom(atom.ok_or_else(|| Error::plain(format_args!("`{symbol}` is not an atom")))?))
    }

    /// Adds a rule whose head is a disjunction. With one head atom it is a normal rule, and with none a constraint.
    pub fn rule(&mut self, head: &[Atom], body: &[Literal]) -> Result<(), Error> {
        self.add_rule(HeadKind::Disjunction, head, body)
    }

    /// Adds a choice rule.
    pub fn choice(&mut self, head: &[Atom], body: &[Literal]) -> Result<(), Error> {
        self.add_rule(HeadKind::Choice, head, body)
    }

    /// Adds a rule whose body holds if the weights of its true literals add up to at least `bound`.
    ///
    /// The weights must not be negative, and their sum must fit in 64 bits.
    pub fn weight_rule(&mut self, head: &[Atom], bound: i64, body: &[(Literal, i64)]) -> Result<(), Error> {
        self.add_weight_rule(HeadKind::Disjunction, head, bound, body)
    }

    /// Adds a choice rule with a body like that of [`Self::weight_rule`].
    pub fn weight_choice(&mut self, head: &[Atom], bound: i64, body: &[(Literal, i64)]) -> Result<(), Error> {
        self.add_weight_rule(HeadKind::Choice, head, bound, body)
    }

    /// Adds weighted literals to the objective. Higher priorities are minimised first.
    pub fn minimize(&mut self, priority: i64, terms: &[(Literal, i64)]) -> Result<(), Error> {
        // A priority without literals is still a level of the objective.
        let terms = self.weighted(if terms.is_empty() { &[(Literal::FALSE, 0)] } else { terms })?;
        let cost = |(literal, weight)| Cost { literal, weight, priority, origin: Origin::default() };
        self.program()?.costs.extend(terms.into_iter().map(cost));
        Ok(())
    }

    /// Adds atoms to the projection, as `#project` does.
    pub fn project(&mut self, atoms: &[Atom]) -> Result<(), Error> {
        // A fact tells no models apart, but says that there is a projection.
        let atoms = if atoms.is_empty() { &[Literal::TRUE.atom()] } else { atoms };
        let literals = self.literals(atoms.iter().map(|atom| atom.positive()))?;
        self.program()?.projection.extend(literals.into_iter().map(inner::Literal::atom));
        Ok(())
    }

    /// Shows `term` in the models in which all literals of `condition` hold, as `#show term : condition.` does.
    pub fn show(&mut self, term: &Symbol, condition: &[Literal]) -> Result<(), Error> {
        let (condition, program) = (self.conjunction(condition)?, self.program()?);
        let term = term.intern(&mut program.symbols);
        program.shown_terms.push((term, condition));
        Ok(())
    }

    /// Declares an atom of this step external, or changes the value of an external atom.
    ///
    /// Any other atom gives [`Error::UnknownExternal`].
    pub fn external(&mut self, atom: Atom, value: External) -> Result<(), Error> {
        if let Resolved::Literal(literal) = self.0.resolve(atom.positive())? {
            let externals = &mut self.program()?.externals;
            externals.set(literal.atom(), value, Origin::default());
            if externals.value(literal.atom()) == Some(value) {
                return Ok(());
            }
        }
        Err(Error::UnknownExternal(atom.into()))
    }

    /// Adds assumptions for the next solve call only.
    pub fn assume(&mut self, literals: &[Literal]) -> Result<(), Error> {
        let literals = self.literals(literals.iter().copied())?;
        self.program()?.assumptions.extend(literals.into_iter().map(|literal| (literal, Origin::default())));
        Ok(())
    }

    /// Adds a `#heuristic` statement. Observers receive it, but the search ignores it.
    pub fn heuristic(
        &mut self,
        atom: Atom,
        modifier: Modifier,
        bias: i64,
        priority: u32,
        condition: &[Literal],
    ) -> Result<(), Error> {
        let (atom, condition) =
            (self.literal(atom.positive())?.atom(), self.literals(condition.iter().copied())?);
        self.program()?.heuristics.push(Heuristic {
            atom,
            modifier,
            bias,
            priority: priority.into(),
            condition,
        });
        Ok(())
    }

    /// Adds an edge that is present if all literals of `condition` hold. In a model the edges form no cycle.
    ///
    /// The nodes are the integer terms of `#edge` statements.
    pub fn edge(&mut self, from: i64, to: i64, condition: &[Literal]) -> Result<(), Error> {
        let (condition, program) = (self.conjunction(condition)?, self.program()?);
        let ends = [from, to].map(|node| program.symbols.integer(node));
        program.add_edge(ends, condition);
        Ok(())
    }

    pub(super) fn program(&mut self) -> Result<&mut Program, Error> {
        if self.0.program().is_nearly_full() {
            return Err(Error::plain(
                "the ground program passes the limit of 2^28 atoms, as many rules, or 7 GiB of terms",
            ));
        }
        Ok(self.0.program_mut())
    }

    pub(super) fn literal(&mut self, literal: Literal) -> Result<inner::Literal, Error> {
        self.0.resolve(literal).map(|resolved| self.0.materialise(resolved))
    }

    pub(super) fn literals(
        &mut self,
        literals: impl Iterator<Item = Literal>,
    ) -> Result<Vec<inner::Literal>, Error> {
        literals.map(|literal| self.literal(literal)).collect()
    }

    fn weighted(&mut self, terms: &[(Literal, i64)]) -> Result<Vec<(inner::Literal, i64)>, Error> {
        terms.iter().map(|&(literal, weight)| Ok((self.literal(literal)?, weight))).collect()
    }

    /// One literal for a conjunction, unless it is empty.
    fn conjunction(&mut self, literals: &[Literal]) -> Result<Option<inner::Literal>, Error> {
        let literals = self.literals(literals.iter().copied())?;
        if literals.len() < 2 {
            return Ok(literals.first().copied());
        }
        let program = self.program()?;
        let atom = program.add_atom(None);
        program.add_rule(HeadKind::Disjunction, &[atom], &literals, Origin::default());
        Ok(Some(atom.positive()))
    }

    /// The head without facts, or `None` if it is a disjunction that a fact satisfies.
    fn head(&self, kind: HeadKind, head: &[Atom]) -> Result<Option<Vec<inner::Atom>>, Error> {
        let mut atoms = Vec::with_capacity(head.len());
        for atom in head {
            if let Resolved::Literal(literal) = self.0.resolve(atom.positive())? {
                atoms.push(literal.atom());
            }
        }
        Ok((kind == HeadKind::Choice || atoms.len() == head.len()).then_some(atoms))
    }

    fn add_rule(&mut self, kind: HeadKind, head: &[Atom], body: &[Literal]) -> Result<(), Error> {
        if let (Some(head), body) = (self.head(kind, head)?, self.literals(body.iter().copied())?) {
            self.program()?.add_rule(kind, &head, &body, Origin::default());
        }
        Ok(())
    }

    fn add_weight_rule(
        &mut self,
        kind: HeadKind,
        head: &[Atom],
        bound: i64,
        body: &[(Literal, i64)],
    ) -> Result<(), Error> {
        if body.iter().any(|&(_, weight)| weight < 0) {
            return Err(Error::plain("a weight in the body of a rule is negative"));
        }
        let (Some(head), body) = (self.head(kind, head)?, self.weighted(body)?) else { return Ok(()) };
        self.program()?.add_weight_rule(kind, &head, bound, &body, Origin::default()).map_err(Error::plain)
    }
}
