//! Translates the sentences into clingo's language, for a query that is answered by grounding.

use loopsat_ground::terms::Warnings;
use loopsat_syntax::ast::{
    Aggregate, BinaryOp, BodyItem, Conditional, Elements, Guard, Head, Literal, LiteralKind, Name, Relation,
    Sign, Statement, StatementKind, Term, TermKind, UnaryOp,
};
use loopsat_syntax::sasp::{Dialect, Form, Query, Sentence, conjuncts};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, MAX_NESTING, Sources};

use super::goal::{Goal, Goals, valid_goals};
use super::plain::{self, unsupported};
use super::term::Place;
use super::{Input, Usage, applied, is_falsum, variables};
use crate::arithmetic::{Operation, function};

/// The predicate whose atoms are the answers. Its arguments are the variables of the query, followed by the arguments
/// of the atoms that the query negates.
pub const ANSWER: &str = "?answer";

/// A program with a rule for [`ANSWER`].
pub struct Grounded {
    /// The statements, which are not yet ground.
    pub statements: loopsat_ground::Input,
    /// The variables of the query.
    pub variables: Vec<Name>,
    /// The name and the arity of each atom that the query has under `not`.
    pub denied: Vec<(String, usize)>,
}

fn atom(atom: Term) -> Conditional {
    let span = atom.span;
    Conditional {
        literal: Literal { sign: Sign::Positive, kind: LiteralKind::Atom(atom), span },
        condition: Vec::new(),
    }
}

impl Input {
    /// Reads the texts for the grounder. `usage` comes from [`Self::read`].
    pub fn for_grounding(&self, sources: &mut Sources, usage: &Usage) -> Result<Grounded, Vec<Diagnostic>> {
        if let Some(&(_, span)) = usage.pairs.first() {
            return Err(vec![
                unsupported("an operator that makes a pair", span).help("write a pair as `(K,V)`"),
            ]);
        }
        let (mut statements, mut result) = (loopsat_ground::Input::default(), Err(Vec::new()));
        statements.add_from(|take| {
            let mut add = |sentence, dialects| {
                translate(sentence, dialects, usage)?.into_iter().try_for_each(&mut *take)
            };
            let add_sentence =
                |sentence, dialect| add(usage.directive(&sentence).unwrap_or(sentence), [dialect; 2]);
            result = self.sentences(sources, &mut Warnings::default(), add_sentence).and_then(
                |(definitions, query)| {
                    let (Query { goals, span, .. }, dialect) = query;
                    let variables = variables(&goals, usage).map_err(|error| vec![error])?;
                    let denied = denied(&goals, usage);
                    let mut arguments = applied(ANSWER, &variables, span).children().to_vec();
                    arguments.extend(denied.iter().flat_map(|of| of.1.iter().cloned()));
                    let head = atom(Term { kind: TermKind::Function(ANSWER.into(), arguments.into()), span });
                    let denied =
                        denied.into_iter().map(|(name, arguments)| (name, arguments.len())).collect();
                    let kind = StatementKind::Rule(Head::Disjunction(vec![head]), goals);
                    add(Sentence::Statement(Statement { kind, span }), [dialect, usage.dialect])
                        .map_err(|error| vec![error])?;
                    Ok((definitions, variables, denied))
                },
            );
        });
        let (definitions, variables, denied) = result?;
        definitions.into_iter().for_each(|(definition, span)| statements.define(definition, span));
        Ok(Grounded { statements, variables, denied })
    }
}

/// The names, with their signs, and the arguments of the single atoms that `goals` have under `not`.
fn denied(body: &[BodyItem], usage: &Usage) -> Vec<(String, Box<[Term]>)> {
    let varies =
        |kind: &TermKind| matches!(kind, TermKind::Anonymous | TermKind::Interval(_) | TermKind::Pool(_));
    let mut atoms = Vec::new();
    for goal in valid_goals(body, usage, usage.dialect) {
        if let Goal::Literal(Literal { sign: Sign::Negative, kind: LiteralKind::Atom(atom), .. }) = &goal
            && let (sign, inner) =
                if let TermKind::Unary(_, inner) = &atom.kind { ("-", &**inner) } else { ("", atom) }
            && let TermKind::Function(name, arguments) = &inner.kind
            && Form::named(name).is_none()
            && !atom.any(&varies)
        {
            atoms.push((format!("{sign}{name}"), arguments.clone()));
        }
    }
    atoms
}

/// Translates one sentence. `dialect` decides what the operators mean, and `vocabulary` decides which predicates are
/// built in.
fn translate(
    sentence: Sentence,
    [dialect, vocabulary]: [Dialect; 2],
    usage: &Usage,
) -> Result<Vec<Statement>, Diagnostic> {
    let Statement { mut kind, span } = match sentence {
        Sentence::Statement(statement) => statement,
        Sentence::Abducible(terms) => {
            let span = terms[0].span;
            let choice = Aggregate {
                elements: Elements::Set(terms.into_iter().map(atom).collect()),
                guards: Vec::new(),
                span,
            };
            Statement { kind: StatementKind::Rule(Head::Aggregate(choice), Vec::new()), span }
        }
        Sentence::Dynamic(signatures, span) => {
            return Ok(signatures
                .into_iter()
                .map(|of| Statement { kind: StatementKind::Defined(of), span })
                .collect());
        }
        Sentence::Description(_) | Sentence::Hint => return Ok(Vec::new()),
        Sentence::Show(items, span) => {
            let kind = |(sign, of)| StatementKind::ShowSignature(Some(of).filter(|_| sign == Sign::Positive));
            return Ok(items.into_iter().map(|item| Statement { kind: kind(item), span }).collect());
        }
        Sentence::Query(_) => unreachable!("queries are taken out as they are read"),
    };
    match &mut kind {
        // These play no part in a query.
        StatementKind::Minimize(_)
        | StatementKind::ShowTerm(..)
        | StatementKind::Heuristic { .. }
        | StatementKind::ProjectAtom(..)
        | StatementKind::ProjectSignature(_) => return Ok(Vec::new()),
        StatementKind::Rule(Head::Disjunction(head), _) => head.retain(|of| !is_falsum(&of.literal, dialect)),
        _ => {}
    }
    let mut kinds = plain::statements(kind, &mut Goals::new(Some(usage), vocabulary), span)?;
    for kind in &mut kinds {
        if dialect == Dialect::Prolog {
            terms_outside_literals(kind)?;
        }
        plain::for_each_literal(kind, &mut |of| literal(of, dialect))?;
    }
    Ok(kinds.into_iter().map(|kind| Statement { kind, span }).collect())
}

fn terms_outside_literals(kind: &mut StatementKind) -> Result<(), Diagnostic> {
    let body = match kind {
        StatementKind::Const(definition) => return data(&mut definition.value),
        StatementKind::External { atom, body, .. } => data(atom).map(|()| body)?,
        StatementKind::Edge(pairs, body) => pairs.iter_mut().flatten().try_for_each(data).map(|()| body)?,
        StatementKind::Rule(Head::Disjunction(_), body) => body,
        StatementKind::Rule(Head::Aggregate(head), body) => aggregate(head).map(|()| body)?,
        _ => return Ok(()),
    };
    body.iter_mut()
        .try_for_each(|item| if let BodyItem::Aggregate(_, of) = item { aggregate(of) } else { Ok(()) })
}

fn aggregate(aggregate: &mut Aggregate) -> Result<(), Diagnostic> {
    aggregate.guards.iter_mut().try_for_each(|guard| data(&mut guard.term))?;
    match &mut aggregate.elements {
        Elements::Set(_) => Ok(()),
        Elements::Tuples(_, elements) => {
            elements.iter_mut().flat_map(|element| &mut element.tuple).try_for_each(data)
        }
    }
}

fn literal(literal: &mut Literal, dialect: Dialect) -> Result<(), Diagnostic> {
    let is_evaluation =
        |atom: &Term| matches!(&atom.kind, TermKind::Function(name, _) if Form::named(name).is_some());
    match &mut literal.kind {
        LiteralKind::Boolean(_) => Ok(()),
        LiteralKind::Comparison(..) if dialect != Dialect::Prolog => Ok(()),
        LiteralKind::Atom(atom) if dialect != Dialect::Prolog && !is_evaluation(atom) => Ok(()),
        LiteralKind::Comparison(first, links) => {
            let is_ordered = Place::of(links) == Place::Comparison;
            let mut terms = [first].into_iter().chain(links.iter_mut().map(|link| &mut link.term));
            terms.try_for_each(|of| term(of, is_ordered))
        }
        LiteralKind::Atom(atom) => {
            let TermKind::Function(name, sides) = &mut atom.kind else { return data(atom) };
            let form = Form::named(name);
            let relation = match form {
                Some(Form::Is | Form::Same) => Relation::Equal,
                Some(Form::Different) => Relation::NotEqual,
                _ if literal.sign != Sign::Positive && atom.any(&|kind| *kind == TermKind::Anonymous) => {
                    return Err(unsupported("s(ASP)'s meaning of `_` under `not`", literal.span));
                }
                _ => return data(atom),
            };
            sides.iter_mut().try_for_each(|side| term(side, true))?;
            let left = if form == Some(Form::Is) { sides[0].clone() } else { number(&sides[0]) };
            literal.kind = LiteralKind::Comparison(left, vec![Guard { relation, term: number(&sides[1]) }]);
            Ok(())
        }
    }
}

/// `term + 0`, which equals the term if that is a number and is undefined otherwise.
fn number(of: &Term) -> Term {
    let zero = Term { kind: TermKind::Integer(0), span: of.span };
    Term { kind: TermKind::Binary(BinaryOp::Add, Box::new([of.clone(), zero])), span: of.span }
}

/// Moves a term out of its parent. A copy at each level of a deep term would take quadratic time.
fn take(term: &mut Term) -> Term {
    Term { kind: term.take_kind(), span: term.span }
}

fn data(of: &mut Term) -> Result<(), Diagnostic> {
    term(of, false)
}

/// Rewrites a term in place. With `is_evaluated`, its operators have Prolog's meaning.
fn term(of: &mut Term, is_evaluated: bool) -> Result<(), Diagnostic> {
    let span = of.span;
    if let TermKind::Unary(UnaryOp::Minus, pair) = &mut of.kind
        && is_evaluated
        && conjuncts(pair).is_some()
        && let [left, right] = pair.children_mut()
    {
        of.kind = TermKind::Binary(BinaryOp::Subtract, Box::new([take(left), take(right)]));
    }
    let is_structure = matches!(&of.kind, TermKind::Function(name, arguments)
        if matches!(Form::named(name), None | Some(Form::List)) && function(name, arguments.len()).is_none());
    deeper(|| of.children_mut().iter_mut().try_for_each(|child| term(child, is_evaluated && !is_structure)))?;
    let binary =
        |op, left: Term, right: Term| Term { kind: TermKind::Binary(op, Box::new([left, right])), span };
    let (name, arguments) = match &mut of.kind {
        TermKind::Binary(BinaryOp::Divide, _) if is_evaluated => {
            return Err(unsupported("Prolog's `/`", span).help("`//` divides integers"));
        }
        TermKind::Binary(BinaryOp::Power, operands)
            if is_evaluated && !matches!(operands[1].kind, TermKind::Integer(0..)) =>
        {
            let help = "beside `=` it is clingo's power, which is 0 for a negative exponent";
            return Err(unsupported("Prolog's power with an exponent that may be negative", span).help(help));
        }
        TermKind::Function(name, arguments) => (name, arguments),
        _ => return Ok(()),
    };
    let operation = function(name, arguments.len()).filter(|_| is_evaluated);
    let form = match operation {
        Some(Operation::Quotient) => Some(Form::Quotient),
        Some(Operation::Modulus) => Some(Form::Modulus),
        _ => Form::named(name),
    };
    let length = arguments.len();
    *of = match (form, &mut arguments[..]) {
        (None, [left, right]) if let Some(Operation::Binary(op)) = operation => {
            binary(op, take(left), take(right))
        }
        (None, [only]) if is_evaluated && **name == *"abs" => {
            Term { kind: TermKind::Unary(UnaryOp::Absolute, Box::new(take(only))), span }
        }
        (None, _) if operation.is_some() => {
            return Err(unsupported(&format!("`{name}`"), span));
        }
        (None | Some(Form::Empty), _) => return Ok(()),
        (Some(Form::Quotient), [left, right]) => binary(BinaryOp::Divide, take(left), take(right)),
        (Some(Form::Modulus), [left, right]) => {
            let remainder = binary(BinaryOp::Remainder, take(left), right.clone());
            binary(BinaryOp::Remainder, binary(BinaryOp::Add, remainder, right.clone()), take(right))
        }
        (Some(Form::List), _) if length < MAX_NESTING as usize / 100 => {
            let cell =
                |tail, head| Term { kind: TermKind::Function(name.clone(), Box::new([head, tail])), span };
            let Some(list) = std::mem::take(arguments).into_iter().rev().reduce(cell) else { return Ok(()) };
            list
        }
        (Some(Form::List), _) => return Err(unsupported("so long a list", span)),
        (Some(Form::Real), _) => return Err(unsupported("a real number", span)),
        _ => return Err(unsupported("this operator", span)),
    };
    Ok(())
}
