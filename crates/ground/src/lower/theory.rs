//! Lowers each theory atom to an atom of an auxiliary predicate, and records its [`Occurrence`].

use loopsat_syntax::ast::{self, BodyItem, Name, Sign, TermKind, TheoryAtom};
use loopsat_syntax::{Diagnostic, Span};

use super::body::{unpool_body, variable_terms};
use super::scope::Scope;
use super::state::{Lowered, Lowering};
use super::unpool;
use super::variables::Variables;
use crate::rule::{AtomTerm, Head, auxiliary_predicate};
use crate::term::Term;
use crate::theory::{Element, Occurrence, Operators, Place, Template};

/// A theory atom whose name and guard are lowered. Its elements wait until all global variables are known.
pub struct Opened<'a> {
    atom: &'a TheoryAtom,
    place: Place,
    operators: &'a Operators,
    /// The name, and the leaves of the guard.
    terms: Vec<Term>,
    guard: Option<(Name, Template)>,
}

impl<'l> Lowering<'l> {
    pub(super) fn theory_rule(&mut self, atom: &TheoryAtom, body: &[BodyItem]) -> Lowered {
        for body in unpool_body(body) {
            for name in unpool::term(&atom.name) {
                let mut scope = Scope::default();
                let opened = self.open_theory_atom(atom, &name, Some(!body.is_empty()), &mut scope)?;
                self.body(&body, &mut scope)?;
                let head = self.occurrence(opened, &mut scope)?;
                self.add_rule(Head::Disjunction(vec![head]), scope);
            }
        }
        Ok(())
    }

    /// Checks `atom` against its definition, and adds the variables of `name` and of the guard to `scope`.
    ///
    /// For a head, `has_body` says whether its rule has a body.
    pub(super) fn open_theory_atom<'a>(
        &mut self,
        atom: &'a TheoryAtom,
        name: &ast::Term,
        has_body: Option<bool>,
        scope: &mut Scope,
    ) -> Result<Opened<'a>, Diagnostic>
    where
        'l: 'a,
    {
        let mut terms = vec![self.term(name, scope)];
        let (word, arity) = self.theory_signature(name, &terms[0])?;
        let defined = self.settings.theories.find(word, arity, name.span)?;
        let place = defined.place(has_body.is_none(), has_body == Some(true), atom.span)?;
        let (operators, mut guard) = (defined.element_operators(atom)?, None);
        if let Some(ast::TheoryGuard { operator, term, span }) = &atom.guard {
            let template =
                Template::new(std::slice::from_ref(term), defined.guard_operators(operator, *span)?)?;
            terms.extend(term.leaves().map(|leaf| self.term(leaf, scope)));
            guard = Some((operator.clone(), template));
        }
        Ok(Opened { atom, place, operators, terms, guard })
    }

    /// The name and the arity under which a theory atom is defined. As in gringo, a constant can replace a bare name.
    fn theory_signature<'a>(
        &'a self,
        name: &'a ast::Term,
        lowered: &Term,
    ) -> Result<(&'a str, usize), Diagnostic> {
        match (&name.kind, lowered) {
            (TermKind::Function(word, arguments), _) if !arguments.is_empty() => Ok((word, arguments.len())),
            (_, &Term::Constant(value))
                if let Some((signature, arguments)) = self.symbols.as_function(value)
                    && !self.symbols.is_negated(signature) =>
            {
                Ok((self.symbols.name(signature), arguments.len()))
            }
            _ => {
                let error =
                    Diagnostic::error("the name of this theory atom is no function term").at(name.span);
                Err(error.help("a constant or a parameter of the same name replaces it"))
            }
        }
    }

    /// Adds the goals for the theory atoms of a body whose other goals are in `scope` and are safe.
    pub(super) fn theory_literals(&mut self, literals: Vec<(Sign, Opened)>, scope: &mut Scope) -> Lowered {
        let Some(span) = literals.first().map(|(_, opened)| opened.atom.span) else { return Ok(()) };
        let (mut signs, mut atoms) = (Vec::new(), Vec::new());
        for (sign, opened) in literals {
            signs.push(sign);
            atoms.push(self.occurrence(opened, scope)?);
        }
        // A declaration makes only its last atom a fact, so the theory atoms stay undecided.
        let last = AtomTerm { predicate: auxiliary_predicate(0, self.symbols), arguments: [].into() };
        let head = Head::Declare(atoms.iter().cloned().chain([last]).collect());
        self.add_auxiliary_rule(head, scope.goals.clone(), scope.len(), span);
        signs.into_iter().zip(atoms).for_each(|(sign, atom)| self.push_atom(sign, atom, scope));
        Ok(())
    }

    /// Records the occurrence, and returns the atom that stands for it.
    fn occurrence(&mut self, opened: Opened, scope: &mut Scope) -> Result<AtomTerm, Diagnostic> {
        let Opened { atom, place, operators, terms, guard } = opened;
        let inside =
            Variables::of(|found| atom.elements.iter().for_each(|element| found.theory_element(element)));
        let globals = scope.globals_among(inside);
        let mut elements = Vec::new();
        for element in &atom.elements {
            let tuple = Template::new(&element.terms, operators)?;
            for condition in unpool::product(&element.condition, unpool::literal) {
                elements.push(self.theory_element(&element.terms, tuple.clone(), &condition, &globals)?);
            }
        }
        let arguments = [variable_terms(&globals, scope), terms].concat();
        let predicate = auxiliary_predicate(arguments.len(), self.symbols);
        let (globals, span) = (globals.len(), atom.span);
        self.rules.theory_atoms.push(Occurrence { predicate, globals, place, elements, guard, span });
        Ok(AtomTerm { predicate, arguments: arguments.into() })
    }

    fn theory_element(
        &mut self,
        terms: &[ast::TheoryTerm],
        tuple: Template,
        condition: &[ast::Literal],
        globals: &[(&str, Span)],
    ) -> Result<Element, Diagnostic> {
        let mut scope = Scope::inside(globals);
        let leaves =
            terms.iter().flat_map(|term| term.leaves()).map(|leaf| self.term(leaf, &mut scope)).collect();
        condition.iter().for_each(|literal| self.literal(literal, false, &mut scope));
        scope.make_safe(self.symbols)?;
        Ok(Element { tuple, leaves, slots: scope.len(), condition: scope.goals })
    }
}
