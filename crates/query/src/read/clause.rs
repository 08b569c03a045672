//! Lowers rules without pools to clauses. A negation of anything but a single atom gets an auxiliary predicate.

use loopsat_ground::terms::{Constants, Warnings, auxiliary_predicate, unpool};
use loopsat_program::Signature;
use loopsat_syntax::ast::{self, LiteralKind, Name, Relation, Sign, TermKind};
use loopsat_syntax::sasp::{Dialect, Form};
use loopsat_syntax::{Diagnostic, Span, Topic};
use rustc_hash::FxHashMap;

use super::goal::Goal;
use super::library::Copies;
use super::term::Place;
use super::usage::Usage;
use crate::program::{Clause, Literal, Program};
use crate::store::Term;

/// The origin of a rule, which decides how it is read.
#[derive(Clone, Copy)]
pub struct Setting {
    pub dialect: Dialect,
    pub is_query: bool,
    /// Whether it defines a built-in predicate. Then the program's constants and pairs do not apply.
    pub is_built_in: bool,
    /// Whether it is from `library.pl`. The built-in predicates that it calls then inherit its `closure`.
    pub is_in_library: bool,
    /// The functor of the goal that this copy of a built-in predicate is specialised for, such as `p/0` in `maplist(p,L)`.
    pub closure: Option<Signature>,
}

impl Setting {
    pub const BUILT_IN: Self = Self { is_built_in: true, ..Self::of(Dialect::Prolog) };

    /// The setting for a rule of the user's program.
    pub const fn of(dialect: Dialect) -> Self {
        Self { dialect, is_query: false, is_built_in: false, is_in_library: false, closure: None }
    }
}

/// Makes one clause.
pub struct Lowering<'a> {
    pub program: &'a mut Program,
    pub constants: &'a Constants,
    pub warnings: &'a mut Warnings,
    pub usage: &'a Usage,
    pub copies: &'a mut Copies,
    pub setting: Setting,
    pub clause: Clause,
    pub names: FxHashMap<Name, Term>,
    /// The anonymous variables of the current literal.
    pub anonymous: Vec<Term>,
    /// Whether the current term is in an argument of a built-in predicate.
    pub is_in_argument: bool,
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
        (program, copies): (&'a mut Program, &'a mut Copies),
        (constants, usage): (&'a Constants, &'a Usage),
        warnings: &'a mut Warnings,
        setting: Setting,
        span: Span,
    ) -> Self {
        let (cells, variables, body, names, anonymous) = Default::default();
        let clause = Clause { cells, variables, head: None, body, span, is_built_in: setting.is_built_in };
        Self {
            program,
            constants,
            warnings,
            usage,
            copies,
            setting,
            clause,
            names,
            anonymous,
            is_in_argument: false,
        }
    }

    /// Starts a new, empty clause with the same program and setting.
    pub(super) fn fresh(&mut self, span: Span) -> Lowering<'_> {
        Lowering::new(
            (self.program, self.copies),
            (self.constants, self.usage),
            self.warnings,
            self.setting,
            span,
        )
    }

    /// Warns about a construct that clingo and s(ASP) read differently, if the file does not show which system it was
    /// written for.
    pub(super) fn warn_of_dialect(&mut self, span: Span, message: &str) {
        if self.setting.dialect == Dialect::Query {
            self.warnings.add(Topic::Other, span, message);
        }
    }

    /// Adds `head :- goals.` to the program, once for each choice from the pools of the goals. The head has no pool.
    pub fn rules(&mut self, head: Option<&ast::Term>, goals: &[Goal], span: Span) -> Result<(), Diagnostic> {
        for goals in unpool::product(goals, Goal::unpooled) {
            let mut rule = self.fresh(span);
            rule.clause.head = head.map(|head| rule.atom(head)).transpose()?;
            if rule.body(head.as_slice(), &goals)? {
                rule.program.add(rule.clause);
            }
        }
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

    /// Adds a literal to the body. Returns false if it is constantly false.
    pub(super) fn literal(&mut self, literal: &ast::Literal) -> Result<bool, Diagnostic> {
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
            if self.setting.dialect == Dialect::Prolog {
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
    pub(super) fn negation(&mut self, body: &[Literal], span: Span) -> Literal {
        let terms = body.iter().flat_map(|literal| literal.terms());
        let is_shared = |term: &Term| self.clause.is_variable(*term) && !self.anonymous.contains(term);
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
