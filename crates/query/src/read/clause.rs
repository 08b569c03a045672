//! Rules without pools to clauses. What is more than an atom under `not` gets an auxiliary predicate.

use loopsat_ground::terms::{Constants, Warnings, auxiliary_predicate};
use loopsat_program::Signature;
use loopsat_syntax::ast::{self, LiteralKind, Name, Relation, Sign, TermKind};
use loopsat_syntax::sasp::{Dialect, Form};
use loopsat_syntax::{Diagnostic, Span, Topic};
use rustc_hash::FxHashMap;

use super::term::Place;
use crate::program::{Clause, Literal, Program};
use crate::store::{Cell, Term};

/// Makes one clause.
pub struct Lowering<'a> {
    pub program: &'a mut Program,
    pub constants: &'a Constants,
    warnings: &'a mut Warnings,
    pub dialect: Dialect,
    pub clause: Clause,
    pub names: FxHashMap<Name, Term>,
    /// The variables that are written `_`, since the literal began.
    pub anonymous: Vec<Term>,
}

fn relate(terms: [Term; 2], relation: Relation) -> Literal {
    match relation {
        Relation::Equal => Literal::Unify(terms),
        Relation::NotEqual => Literal::Differ(terms),
        _ => Literal::Compare(terms, relation),
    }
}

impl<'a> Lowering<'a> {
    pub fn new(
        program: &'a mut Program,
        constants: &'a Constants,
        warnings: &'a mut Warnings,
        (dialect, span): (Dialect, Span),
    ) -> Self {
        let clause = Clause { cells: Vec::new(), variables: Vec::new(), head: None, body: Vec::new(), span };
        Self {
            program,
            constants,
            warnings,
            dialect,
            clause,
            names: FxHashMap::default(),
            anonymous: Vec::new(),
        }
    }

    /// Where clingo and s(ASP) read a construct differently, and the file does not show which it was written for.
    pub(super) fn warn_of_dialect(&mut self, span: Span, message: &str) {
        if self.dialect == Dialect::Query {
            self.warnings.add(Topic::Other, span, message);
        }
    }

    /// Adds `head :- body.` to the program.
    pub fn rule(mut self, head: Option<&ast::Term>, body: &[ast::Literal]) -> Result<(), Diagnostic> {
        self.clause.head = head.map(|head| self.atom(head)).transpose()?;
        for literal in body {
            if !self.literal(literal)? {
                return Ok(());
            }
        }
        self.program.add(self.clause);
        Ok(())
    }

    /// Adds `atom :- not not atom.`
    pub fn abducible(mut self, atom: &ast::Term) -> Result<(), Diagnostic> {
        let (term, predicate) = self.atom(atom)?;
        self.clause.head = Some((term, predicate));
        self.anonymous.clear();
        let denial = self.negation(&[Literal::Atom { atom: term, predicate, is_positive: false }], atom.span);
        self.clause.body.push((denial, atom.span));
        self.program.add(self.clause);
        Ok(())
    }

    /// Adds `:- -p(X), p(X).`
    pub fn exclusion(mut self, predicates: [Signature; 2]) {
        let variables =
            Vec::from_iter((0..self.program.symbols.arity(predicates[0])).map(|_| self.variable()));
        for predicate in predicates {
            let atom = self.compound(predicate, &variables);
            self.clause.body.push((Literal::Atom { atom, predicate, is_positive: true }, self.clause.span));
        }
        self.program.add(self.clause);
    }

    /// Adds `p(X).`
    pub fn tautology(mut self, predicate: Signature) {
        let variables = Vec::from_iter((0..self.program.symbols.arity(predicate)).map(|_| self.variable()));
        self.clause.head = Some((self.compound(predicate, &variables), predicate));
        self.program.add(self.clause);
    }

    /// Adds a literal to the body, unless it is false.
    fn literal(&mut self, literal: &ast::Literal) -> Result<bool, Diagnostic> {
        let (is_negated, span) = (literal.sign == Sign::Negative, literal.span);
        let signed = |relation: Relation| if is_negated { relation.negated() } else { relation };
        self.anonymous.clear();
        let literals = match &literal.kind {
            LiteralKind::Boolean(truth) => return Ok(*truth != is_negated),
            LiteralKind::Comparison(first, links) => {
                let place = Place::of(links);
                let (mut left, mut chain) = (self.term(first, place)?, Vec::new());
                for link in links {
                    let right = self.term(&link.term, place)?;
                    let relation = if links.len() == 1 { signed(link.relation) } else { link.relation };
                    chain.push(relate([std::mem::replace(&mut left, right), right], relation));
                }
                if is_negated && links.len() > 1 { vec![self.negation(&chain, span)] } else { chain }
            }
            LiteralKind::Atom(atom) => vec![match &atom.kind {
                TermKind::Function(name, sides) if Form::named(name) == Some(Form::Is) => relate(
                    [self.term(&sides[0], Place::Data)?, self.number(&sides[1])?],
                    signed(Relation::Equal),
                ),
                TermKind::Function(name, sides)
                    if matches!(Form::named(name), Some(Form::Same | Form::Different)) =>
                {
                    let relation =
                        if **name == *Form::Same.name() { Relation::Equal } else { Relation::NotEqual };
                    Literal::Compare([self.number(&sides[0])?, self.number(&sides[1])?], signed(relation))
                }
                _ => self.signed_atom(atom, literal.sign, span)?,
            }],
        };
        self.clause.body.extend(literals.into_iter().map(|literal| (literal, span)));
        Ok(true)
    }

    fn signed_atom(&mut self, atom: &ast::Term, sign: Sign, span: Span) -> Result<Literal, Diagnostic> {
        let (atom, predicate) = self.atom(atom)?;
        let mut literal = Literal::Atom { atom, predicate, is_positive: sign == Sign::Positive };
        if sign != Sign::Positive && !self.anonymous.is_empty() {
            if self.dialect == Dialect::Prolog {
                let message = "as in s(ASP), this asks for some value of `_` that fails, and not that all do";
                self.warnings.add(Topic::Other, span, message);
                self.anonymous.clear();
            } else {
                self.warn_of_dialect(
                    span,
                    "as in clingo, this asks that all values of `_` fail, and not for some",
                );
                literal = self.negation(&[Literal::Atom { atom, predicate, is_positive: true }], span);
            }
        }
        Ok(if sign == Sign::DoubleNegative { self.negation(&[literal], span) } else { literal })
    }

    /// The literal which says that `body` holds for no value of its anonymous variables.
    fn negation(&mut self, body: &[Literal], span: Span) -> Literal {
        let terms = body.iter().flat_map(|literal| match *literal {
            Literal::Atom { atom, .. } => vec![atom],
            Literal::Unify(terms) | Literal::Differ(terms) | Literal::Compare(terms, _) => terms.to_vec(),
            Literal::Compute { .. } | Literal::Range { .. } => unreachable!("these stay outside a negation"),
        });
        let is_shared = |term: &Term| {
            matches!(*term, Term::Cell(cell) if matches!(self.clause.cells[cell as usize], Cell::Free(_)))
                && !self.anonymous.contains(term)
        };
        let variables: Vec<Term> = terms
            .flat_map(|term| self.clause.subterms(term, &self.program.symbols))
            .filter(is_shared)
            .collect();
        let predicate = auxiliary_predicate(variables.len(), &mut self.program.symbols);
        let atom = self.compound(predicate, &variables);
        let body = body.iter().map(|&literal| (literal, span)).collect();
        self.program.add(Clause { head: Some((atom, predicate)), body, ..self.clause.clone() });
        Literal::Atom { atom, predicate, is_positive: false }
    }
}
