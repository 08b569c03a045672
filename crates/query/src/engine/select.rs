//! The selection rule, which picks the next literal of a body.
//!
//! The leftmost literal is selected, as in Prolog, with two exceptions. A literal that needs values is delayed until it
//! has them, so a safe rule works in any order. Tests and lookups are moved ahead of a recursive call, so they bound it
//! as they would in grounding.
//!
//! `var/1` and a `findall` with unbound inputs depend on what is bound when they are reached, so no literal is moved
//! ahead of them.

use loopsat_program::{Signature, Symbol};
use loopsat_syntax::Diagnostic;

use super::hypotheses::Key;
use super::lists::{Item, List};
use super::{Halt, Instance, Owner, Search};
use crate::arithmetic::INFINITY;
use crate::primitive::Primitive;
use crate::program::Literal;
use crate::read::unsupported;
use crate::store::{Cell, Term, Unifiability};

/// How soon a literal should be selected. The least rank wins, and the leftmost literal breaks ties.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Now,
    /// An atom that can wait, but must not be overtaken by one that may need its values.
    Next,
    /// A literal whose refutation is a choice.
    Open,
    /// An atom with nothing but variables, that may have infinitely many candidates.
    Infinite,
    /// An operation whose result is known. Solving it for an operand may lead a recursion away from its base cases.
    Solvable,
    /// A negated atom with variables, which takes constructive negation.
    Constructive,
    Blocked,
    /// A literal that depends on what is bound, at a point where the bindings differ from those of left-to-right
    /// execution.
    OrderDependent,
}

impl Search {
    /// The literal to take, and its rank.
    pub(super) fn select(&mut self, instance: Instance, is_refuted: bool) -> Option<(Item, Rank)> {
        let (mut best, mut rest, mut follows_delayed, mut wants_values) = (None, instance.rest, false, false);
        // A refutation and a table must cover all values, so they can neither enumerate an infinite range nor rely on
        // left-to-right order.
        let is_proved = !is_refuted && !matches!(instance.owner, Owner::Table(_));
        while let Some((item, more)) = self.lists.split(rest) {
            let rank = match self.literal(instance, item.literal).0 {
                Literal::Atom { atom, predicate, .. }
                    if self.properties(predicate).is_call
                        && self.store.is_variable(self.store.argument(atom, 0)) =>
                {
                    Rank::Blocked
                }
                Literal::Atom { atom, predicate, is_positive } => {
                    let call = Call { atom, predicate, is_positive, follows_delayed, wants_values };
                    wants_values |= item.is_enumerated && !is_refuted && self.store.ground(atom).is_none();
                    let rank = if is_refuted {
                        self.rank_refuted(instance, item, call)
                    } else {
                        self.rank_proved(instance, item, call)
                    };
                    wants_values |= rank == Rank::Infinite;
                    follows_delayed |= wants_values
                        || rank == Rank::Next
                        || rank == Rank::Open && self.store.ground(atom).is_none();
                    rank
                }
                literal if let Some(term) = self.depends_on_bindings(literal) => {
                    let is_due = is_proved && !self.has_rigid(term);
                    return best.or(Some((item, if is_due { Rank::Now } else { Rank::OrderDependent })));
                }
                Literal::Findall { .. } if follows_delayed => Rank::Next,
                literal if let Some(term) = self.infinite_enumeration(literal) => {
                    match (is_proved && !self.has_rigid(term), best) {
                        (false, _) => Rank::Blocked,
                        (true, None) => Rank::Now,
                        (true, Some(_)) => Rank::Solvable,
                    }
                }
                literal @ Literal::Range { member, .. } if self.store.is_variable(member) => {
                    match self.rank_built_in(instance, literal, is_refuted) {
                        Rank::Now => {
                            return Some((self.test_before(instance, item, more, is_refuted), Rank::Now));
                        }
                        rank => rank,
                    }
                }
                literal => self.rank_built_in(instance, literal, is_refuted),
            };
            if best.is_none_or(|(_, least)| rank < least) {
                best = Some((item, rank));
            }
            if rank == Rank::Now {
                break;
            }
            rest = more;
        }
        best
    }

    fn has_rigid(&mut self, term: Term) -> bool {
        self.store.has(term, |kind| matches!(kind, Cell::Rigid(_)))
    }

    /// The term with variables that makes the result of `literal` depend on when it is taken, if there is one.
    fn depends_on_bindings(&mut self, literal: Literal) -> Option<Term> {
        match literal {
            Literal::Findall { inputs, .. } => self.store.ground(inputs).is_none().then_some(inputs),
            Literal::Primitive(primitive, terms) if primitive.is_metalogical() => {
                (!self.is_ready(primitive, terms)).then_some(terms[0])
            }
            _ => None,
        }
    }

    /// The variable for which `literal` would enumerate infinitely many values, as in `length(L,N)` and
    /// `between(1,inf,N)`.
    fn infinite_enumeration(&mut self, literal: Literal) -> Option<Term> {
        match literal {
            Literal::Primitive(Primitive::Length, terms) if !self.is_ready(Primitive::Length, terms) => {
                Some(self.store.tuple([self.store.spine(terms[0]).1, terms[1]].into_iter()))
            }
            Literal::Range { bounds, member } if self.store.is_variable(member) => {
                let [first, last] = self.symbols(bounds);
                (self.store.symbols.as_integer(first.and(last)?) == Some(INFINITY)).then_some(member)
            }
            _ => None,
        }
    }

    /// An equation or an operation right after the `interval` that is ready, or else the interval. With `I = 1..n`, a known
    /// value of `I` or of `I+1` must be tested, and not searched for.
    fn test_before(&mut self, instance: Instance, interval: Item, mut rest: List, is_refuted: bool) -> Item {
        while let Some((item, more)) = self.lists.split(rest)
            && let literal @ (Literal::Unify(_) | Literal::Compute { .. }) =
                self.literal(instance, item.literal).0
        {
            if self.rank_built_in(instance, literal, is_refuted) == Rank::Now {
                return item;
            }
            rest = more;
        }
        interval
    }

    /// The component of the head, if the rule can be on a cycle.
    fn cycle(&self, instance: Instance) -> Option<u32> {
        let properties = self.properties(self.program.clauses[instance.clause as usize].head?.1);
        properties.is_recursive.then_some(properties.component)
    }

    pub(super) fn is_recursive_call(&self, instance: Instance, predicate: Signature) -> bool {
        self.cycle(instance) == Some(self.properties(predicate).component)
    }

    /// Whether the call is to facts or to a non-recursive view of facts, and has a bound argument to look them up by.
    fn is_lookup(&mut self, call: Call) -> bool {
        let arity = self.store.symbols.arity(call.predicate);
        let properties = self.properties(call.predicate);
        (properties.is_data
            || properties.is_bounded && properties.has_fixed_values && !properties.is_recursive)
            && (arity == 0
                || call.wants_values
                || (0..arity).any(|index| self.store.ground(self.store.argument(call.atom, index)).is_some()))
    }

    fn rank_proved(&mut self, instance: Instance, item: Item, call: Call) -> Rank {
        if !call.is_positive && self.store.ground(call.atom).is_none() {
            return Rank::Constructive;
        }
        let is_due = if call.follows_delayed {
            self.is_lookup(call)
        } else {
            !item.is_enumerated && !self.is_recursive_call(instance, call.predicate)
        };
        if is_due { Rank::Now } else { Rank::Next }
    }

    fn rank_refuted(&mut self, instance: Instance, item: Item, call: Call) -> Rank {
        let mut is_universal = false;
        let ground = self.store.visit(call.atom, |_, kind| is_universal |= kind == Cell::Universal);
        let is_cheap = self.properties(call.predicate).has_fixed_values
            && !self.is_recursive_call(instance, call.predicate);
        match ground {
            Some(_) if is_cheap => Rank::Now,
            Some(atom) if self.is_assumed(call.predicate, atom, !call.is_positive) => Rank::Now,
            Some(_) => Rank::Open,
            None if is_universal && (item.is_enumerated || !call.is_positive) => Rank::Blocked,
            None if !call.is_positive => Rank::Constructive,
            None if is_universal
                && !self.properties(call.predicate).is_finite
                && self.store.arguments(call.atom).all(|of| self.store.is_variable(of)) =>
            {
                Rank::Infinite
            }
            None if is_cheap && (!call.follows_delayed || self.is_lookup(call)) => Rank::Now,
            None if is_universal => Rank::Next,
            None => Rank::Open,
        }
    }

    /// Whether a ground literal that may depend on the model is a hypothesis or a lemma.
    pub(super) fn is_assumed(&self, predicate: Signature, atom: Symbol, is_positive: bool) -> bool {
        !self.is_determinate(predicate)
            && (self.hypotheses.find(Key::Identity(atom, is_positive)).is_some()
                || self.is_lemma(atom, is_positive))
    }

    fn rank_built_in(&mut self, instance: Instance, literal: Literal, is_refuted: bool) -> Rank {
        let now_if = |is_ready: bool| if is_ready { Rank::Now } else { Rank::Blocked };
        match literal {
            Literal::Atom { .. } | Literal::Unify(_) | Literal::Findall { .. } => Rank::Now,
            Literal::Primitive(primitive, terms) => now_if(self.is_ready(primitive, terms)),
            Literal::Compare(pair, _) | Literal::Range { bounds: pair, .. } => {
                now_if(!self.symbols(pair).contains(&None))
            }
            Literal::Differ(pair) if !self.symbols(pair).contains(&None) => Rank::Now,
            // A table keeps no constraints.
            Literal::Differ(_) if matches!(instance.owner, Owner::Table(_)) => Rank::Blocked,
            Literal::Differ([left, right]) if !is_refuted => now_if(!self.store.links_variables(left, right)),
            Literal::Differ(pair)
                if pair.iter().any(|&of| self.store.has(of, |kind| kind == Cell::Universal)) =>
            {
                Rank::Blocked
            }
            Literal::Differ([left, right]) => match self.store.unifiability(left, right) {
                Unifiability::Open(_) => Rank::Constructive,
                _ => Rank::Now,
            },
            Literal::Compute { operation, operands, result, is_invertible } => {
                let known = self.symbols(operands);
                let is_solvable = |search: &mut Self| {
                    operation.unknown(known, &search.store.symbols).is_some()
                        && search.store.ground(result).is_some()
                };
                match known.contains(&None) {
                    true if !is_invertible || !is_solvable(self) => Rank::Blocked,
                    true if self.cycle(instance).is_some() => Rank::Solvable,
                    _ => Rank::Now,
                }
            }
        }
    }

    /// The error for a literal that needs values which no remaining literal can bind.
    pub(super) fn blocked(&self, instance: Instance, literal: u32, is_refuted: bool) -> Halt {
        let (literal, span) = self.literal(instance, literal);
        let symbols = &self.store.symbols;
        let message = match literal {
            Literal::Primitive(Primitive::Unsupported(predicate), _) => {
                return Halt::Invalid(vec![unsupported(
                    symbols.name(predicate),
                    symbols.arity(predicate),
                    span,
                )]);
            }
            Literal::Atom { .. } => "a goal must be known to be called, but a variable is unbound:",
            Literal::Primitive(..) | Literal::Findall { .. } => {
                "this predicate needs values, but a variable is unbound:"
            }
            Literal::Differ(_) => "two unbound variables cannot be disunified:",
            Literal::Compare(..) => "a comparison needs values, but a variable is unbound:",
            _ => "arithmetic needs values, but a variable is unbound:",
        };
        let help = match is_refuted {
            false => "bind it in the query, or by an atom of this rule",
            true => {
                "this rule is being refuted, for all values; let an atom with finitely many instances bind the variable"
            }
        };
        Halt::Stuck(Diagnostic::error(message).at(span).help(help))
    }
}

#[derive(Clone, Copy)]
struct Call {
    atom: Term,
    predicate: Signature,
    is_positive: bool,
    /// Whether an earlier atom of the body is delayed.
    follows_delayed: bool,
    /// Whether a delayed atom has variables that its candidates do not bind to finitely many values.
    wants_values: bool,
}
