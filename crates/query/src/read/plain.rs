//! Translates goals into literals of clingo's language, for the grounder. A built-in predicate that has no such form is
//! an error.

use loopsat_ground::terms::unpool;
use loopsat_syntax::ast::{
    Aggregate, BodyItem, Conditional, Elements, Guard, Head, Literal, LiteralKind, Relation, Sign,
    StatementKind, Term, TermKind,
};
use loopsat_syntax::stack::deeper;
use loopsat_syntax::{Diagnostic, Span};

use super::built_in::{BuiltIn, how_to_define};
use super::goal::{Call, Goal, Goals, function};
use crate::arithmetic::INFINITY_NAMES;
use crate::primitive::Primitive;

/// The maximum number of rules into which the disjunctions of one body may expand.
const MAX_RULES: usize = 4096;

pub fn unsupported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{what} is not supported in a program that must be grounded")).at(span)
}

type Visit<'a> = dyn FnMut(&mut Literal) -> Result<(), Diagnostic> + 'a;

fn in_conditional(conditional: &mut Conditional, visit: &mut Visit) -> Result<(), Diagnostic> {
    [&mut conditional.literal].into_iter().chain(&mut conditional.condition).try_for_each(visit)
}

fn in_aggregate(aggregate: &mut Aggregate, visit: &mut Visit) -> Result<(), Diagnostic> {
    match &mut aggregate.elements {
        Elements::Set(set) => set.iter_mut().try_for_each(|element| in_conditional(element, visit)),
        Elements::Tuples(_, elements) => {
            elements.iter_mut().flat_map(|of| of.head.iter_mut().chain(&mut of.condition)).try_for_each(visit)
        }
    }
}

fn body(kind: &mut StatementKind) -> Option<&mut Vec<BodyItem>> {
    match kind {
        StatementKind::Rule(_, body)
        | StatementKind::External { body, .. }
        | StatementKind::Edge(_, body) => Some(body),
        _ => None,
    }
}

fn in_item(item: &mut BodyItem, visit: &mut Visit) -> Result<(), Diagnostic> {
    match item {
        BodyItem::Literal(literal) => visit(literal),
        BodyItem::Conditional(conditional) => in_conditional(conditional, visit),
        BodyItem::Aggregate(_, aggregate) => in_aggregate(aggregate, visit),
        BodyItem::Theory(_, atom) => Err(super::no_theory(atom)),
    }
}

pub fn for_each_literal(kind: &mut StatementKind, visit: &mut Visit) -> Result<(), Diagnostic> {
    match kind {
        StatementKind::Rule(Head::Disjunction(head), _) => {
            head.iter_mut().try_for_each(|of| in_conditional(of, visit))?
        }
        StatementKind::Rule(Head::Aggregate(head), _) => in_aggregate(head, visit)?,
        _ => {}
    }
    body(kind).into_iter().flatten().try_for_each(|item| in_item(item, visit))
}

/// Rewrites a statement without brackets and built-in predicates. The result has one statement for each branch of the
/// disjunctions in the body.
pub fn statements(
    mut kind: StatementKind,
    reader: &mut Goals,
    span: Span,
) -> Result<Vec<StatementKind>, Diagnostic> {
    let items = body(&mut kind).map(std::mem::take).unwrap_or_default();
    let has_plain_head = matches!(&kind, StatementKind::Rule(Head::Disjunction(head), _)
        if head.iter().all(|of| of.condition.is_empty() && of.literal.positive_atom().is_some()));
    if !has_plain_head {
        for_each_literal(&mut kind, &mut |literal| replace(literal, reader))?;
    }
    if items.is_empty() {
        return Ok(vec![kind]);
    }
    let mut choices = Vec::new();
    for mut item in items {
        choices.push(match item {
            BodyItem::Literal(literal) => bodies(&reader.of_literal(&literal)?, literal.span)?,
            _ => in_item(&mut item, &mut |literal| replace(literal, reader)).map(|()| vec![vec![item]])?,
        });
    }
    let with_body = |items| {
        let mut kind = kind.clone();
        if let Some(body) = body(&mut kind) {
            *body = items;
        }
        kind
    };
    Ok(product(choices, span)?.into_iter().map(with_body).collect())
}

/// Each way to join one conjunction from each of the `choices`.
fn product(choices: Vec<Vec<Vec<BodyItem>>>, span: Span) -> Result<Vec<Vec<BodyItem>>, Diagnostic> {
    if choices.iter().fold(1usize, |count, choice| count.saturating_mul(choice.len())) > MAX_RULES {
        return Err(unsupported(&format!("a body with more than {MAX_RULES} alternatives"), span));
    }
    Ok(unpool::product(&choices, Vec::clone)
        .into_iter()
        .map(|parts| parts.into_iter().flatten().collect())
        .collect())
}

/// The disjunctive normal form of a conjunction.
fn bodies(goals: &[Goal], span: Span) -> Result<Vec<Vec<BodyItem>>, Diagnostic> {
    let choice = |goal: &Goal| match goal {
        Goal::Or(branches, span) => Ok(branches
            .iter()
            .map(|of| deeper(|| bodies(of, *span)))
            .collect::<Result<Vec<_>, _>>()?
            .concat()),
        Goal::Not(goals, span) => {
            Ok(vec![vec![never(goals.iter().map(literal).collect::<Result<_, _>>()?, *span)]])
        }
        // Under `not`, clingo's interval would ask for some value that differs.
        Goal::BuiltIn(call @ Call { kind: BuiltIn::Between, sign: Sign::Negative, .. }) => {
            let member = literal(&Goal::BuiltIn(Call { sign: Sign::Positive, ..call.clone() }))?;
            Ok(vec![vec![never(vec![member], call.span)]])
        }
        _ => Ok(vec![vec![BodyItem::Literal(literal(goal)?)]]),
    };
    product(goals.iter().map(choice).collect::<Result<_, _>>()?, span)
}

/// `#false : condition`, which holds if no instance of the condition does.
fn never(condition: Vec<Literal>, span: Span) -> BodyItem {
    let literal = Literal { sign: Sign::Positive, kind: LiteralKind::Boolean(false), span };
    BodyItem::Conditional(Conditional { literal, condition })
}

/// Replaces a literal in a head, a condition or an aggregate, where it must stay a single one.
fn replace(own: &mut Literal, reader: &mut Goals) -> Result<(), Diagnostic> {
    *own = match &reader.of_literal(own)?[..] {
        [goal] => literal(goal)?,
        _ => return Err(unsupported("a conjunction in this place", own.span)),
    };
    Ok(())
}

fn literal(goal: &Goal) -> Result<Literal, Diagnostic> {
    let call = match goal {
        Goal::Literal(literal) => return Ok(literal.clone()),
        Goal::Not(goals, _) if let [Goal::Literal(literal)] = &goals[..] => {
            return Ok(Literal { sign: literal.sign.negated(), ..literal.clone() });
        }
        Goal::Not(_, span) => return Err(unsupported("a negated conjunction in this place", *span)),
        Goal::Or(_, span) => return Err(unsupported("a disjunction in this place", *span)),
        Goal::Findall { span, .. } => {
            return Err(unsupported("`findall`", *span).help("an aggregate can count or sum"));
        }
        Goal::BuiltIn(call) => call,
    };
    let Call { sign, span, .. } = *call;
    let (left, relation, term) = match (call.kind, &call.arguments[..]) {
        (BuiltIn::Between, [first, last, member]) if sign == Sign::Positive && !is_infinite(last) => {
            let interval = TermKind::Interval(Box::new([first.clone(), last.clone()]));
            (member.clone(), Relation::Equal, Term { kind: interval, span })
        }
        // Inside a tuple, the sides are not evaluated as those of `<` would be.
        (BuiltIn::Primitive(Primitive::Order(relation)), [left, right]) => {
            (function("", [left.clone()], span), relation, function("", [right.clone()], span))
        }
        _ => {
            let (name, arity) = (&call.name, call.arguments.len());
            let error = unsupported(&format!("the built-in `{name}/{arity}`"), span);
            return Err(error.help(how_to_define(name, arity)));
        }
    };
    Ok(Literal { sign, kind: LiteralKind::Comparison(left, vec![Guard { relation, term }]), span })
}

fn is_infinite(bound: &Term) -> bool {
    INFINITY_NAMES.into_iter().any(|name| *bound == function(name, [], bound.span))
}
