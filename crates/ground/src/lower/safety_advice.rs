//! Advice for an unsafe variable that looks bound, either because a condition elsewhere in the rule binds it or because
//! older systems read the text differently.

use loopsat_syntax::ast::{
    BodyItem, Conditional, Cost, Elements, Guard, Head, Literal, LiteralKind, Relation, Sign, StatementKind,
    Term, TermKind, TheoryElement,
};
use loopsat_syntax::{Diagnostic, Span};

use super::variables::{Variables, body_items};

/// A part of a statement whose variables are local, unless they also stand outside all such parts.
struct Local<'a> {
    /// What it is called in messages.
    noun: &'static str,
    /// Its terms and literals that bind nothing.
    rest: Vec<(&'a str, Span)>,
    /// Its literals that can bind a variable.
    binders: Vec<&'a Literal>,
    /// Whether it has terms and no condition, which is how an element in gringo 3's syntax is parsed.
    lacks_condition: bool,
}

const CONDITION: &str = "condition";

impl<'a> Local<'a> {
    fn conditional(noun: &'static str, of: &'a Conditional, counts_literal: bool) -> Self {
        let binders = counts_literal.then_some(&of.literal).into_iter().chain(&of.condition).collect();
        Self {
            noun,
            rest: Variables::of(|found| found.literal(&of.literal)),
            binders,
            lacks_condition: false,
        }
    }

    fn theory(of: &'a TheoryElement) -> Self {
        let rest = Variables::of(|found| of.terms.iter().for_each(|term| found.theory_term(term)));
        Self { noun: "theory element", rest, binders: of.condition.iter().collect(), lacks_condition: false }
    }

    fn cost(of: &'a Cost) -> Self {
        let terms = [&of.weight].into_iter().chain(&of.priority).chain(&of.tuple);
        let rest = Variables::of(|found| terms.for_each(|term| found.term(term)));
        let binders = of
            .body
            .iter()
            .filter_map(|item| if let BodyItem::Literal(literal) = item { Some(literal) } else { None });
        Self { noun: "element", rest, binders: binders.collect(), lacks_condition: false }
    }

    fn variables(&self) -> impl Iterator<Item = (&'a str, Span)> {
        let inside = Variables::of(|found| self.binders.iter().for_each(|literal| found.literal(literal)));
        self.rest.iter().copied().chain(inside)
    }

    /// The place of the first of `binders` that is a positive atom or an equation with the variable `name`.
    fn binder_of(&self, name: &str) -> Option<usize> {
        self.binders.iter().position(|literal| {
            let can_bind = match &literal.kind {
                LiteralKind::Comparison(_, links) => {
                    links.iter().any(|link| link.relation == Relation::Equal)
                }
                _ => true,
            };
            let has_it = Variables::of(|found| found.literal(literal)).iter().any(|of| of.0 == name);
            literal.sign == Sign::Positive && can_bind && has_it
        })
    }
}

fn add_elements<'a>(elements: &'a Elements, is_head: bool, locals: &mut Vec<Local<'a>>) {
    let noun = if is_head { "choice element" } else { "aggregate element" };
    match elements {
        Elements::Set(set) => locals.extend(set.iter().map(|of| Local::conditional(noun, of, !is_head))),
        Elements::Tuples(_, elements) => locals.extend(elements.iter().map(|element| {
            let rest = Variables::of(|found| {
                element.tuple.iter().for_each(|term| found.term(term));
                element.head.iter().for_each(|literal| found.literal(literal));
            });
            let lacks_condition = element.condition.is_empty() && looks_like_atom(element.tuple.first());
            Local { noun, rest, binders: element.condition.iter().collect(), lacks_condition }
        })),
    }
}

fn looks_like_atom(term: Option<&Term>) -> bool {
    term.is_some_and(|term| matches!(&term.kind, TermKind::Function(name, _) if !name.is_empty()))
}

fn locals(statement: &StatementKind) -> Vec<Local<'_>> {
    let mut locals = Vec::new();
    for item in body_items(statement) {
        match item {
            BodyItem::Literal(_) => {}
            BodyItem::Theory(_, atom) => locals.extend(atom.elements.iter().map(Local::theory)),
            BodyItem::Conditional(conditional) => {
                locals.push(Local::conditional(CONDITION, conditional, false))
            }
            BodyItem::Aggregate(_, aggregate) => add_elements(&aggregate.elements, false, &mut locals),
        }
    }
    match statement {
        StatementKind::Rule(Head::Aggregate(aggregate), _) => {
            add_elements(&aggregate.elements, true, &mut locals)
        }
        StatementKind::Rule(Head::Disjunction(disjuncts), _) => {
            let conditional = disjuncts.iter().filter(|disjunct| !disjunct.condition.is_empty());
            locals.extend(conditional.map(|disjunct| Local::conditional("disjunct", disjunct, false)));
        }
        StatementKind::Rule(Head::Theory(atom), _) => locals.extend(atom.elements.iter().map(Local::theory)),
        StatementKind::Minimize(costs) if costs.len() > 1 => locals.extend(costs.iter().map(Local::cost)),
        _ => {}
    }
    locals
}

/// Whether a guard of an aggregate in the body has the variable.
fn is_in_guard(name: &str, statement: &StatementKind) -> bool {
    let has_it = |guard: &Guard| Variables::of(|found| found.term(&guard.term)).iter().any(|of| of.0 == name);
    body_items(statement)
        .into_iter()
        .any(|item| matches!(item, BodyItem::Aggregate(_, of) if of.guards.iter().any(has_it)))
}

/// Whether a positive atom of the body has the variable in a pool, which gringo 3 read as a conjunction.
fn is_pooled(name: &str, statement: &StatementKind) -> bool {
    let has_it = |kind: &TermKind| matches!(kind, TermKind::Variable(other) if **other == *name);
    let is_pool =
        |kind: &TermKind| matches!(kind, TermKind::Pool(terms) if terms.iter().any(|of| of.any(&has_it)));
    body_items(statement).into_iter().any(
        |item| matches!(item, BodyItem::Literal(literal) if literal.positive_atom().is_some_and(|of| of.any(&is_pool))),
    )
}

/// `error` with better advice, if it is about a variable of `statement` and the cause is a known one.
pub fn with_advice(error: Diagnostic, statement: &StatementKind) -> Diagnostic {
    if !error.message.starts_with("unsafe") {
        return error;
    }
    let (all, locals) = (Variables::of(|found| found.statement(statement)), locals(statement));
    let is_blamed =
        |&&(name, span): &&(&str, Span)| name != "_" && error.labels.iter().any(|label| label.0 == span);
    for &(name, span) in all.iter().filter(is_blamed) {
        let owner = locals.iter().position(|local| local.variables().any(|of| of.1 == span));
        let others = locals.iter().enumerate().filter(|&(number, _)| Some(number) != owner);
        let binding = others.filter_map(|(_, local)| Some((local, local.binder_of(name)?))).next();
        if owner.is_some_and(|owner| locals[owner].lacks_condition) {
            return error.help(
                "an element starts with terms, which bind nothing, so gringo 3's `#count { p(X) }` is written \
                 `#count { X : p(X) }`, and in a head its `#count { p(X) : q(X) }` is written `{ p(X) : q(X) }`",
            );
        } else if let Some((Local { noun, binders, .. }, place)) = binding {
            let article = if noun.starts_with(['a', 'e']) { "an" } else { "a" };
            let target = if owner.is_some() { "this condition too" } else { "the body" };
            let mut help = format!(
                "{article} {noun} binds nothing outside itself; add an atom such as `domain({name})` to {target}"
            );
            if *noun == CONDITION && place > 0 {
                help += ". A `,` continues a condition, and a `;` ends it";
            }
            return error
                .label(binders[place].span, format!("this binds `{name}` only inside its {noun}"))
                .help(help);
        } else if is_in_guard(name, statement) {
            return error.help(format!(
                "an aggregate binds `{name}` only as in `{name} = #count {{ ... }}`, with no `not` and no `{name}` between the braces"
            ));
        } else if is_pooled(name, statement) {
            return error.help(
                "each alternative of a pool gives a rule of its own, so gringo 3's `p(X;Y)` in a body is written \
                 `p(X), p(Y)`",
            );
        }
    }
    match statement {
        StatementKind::ShowTerm(term, body) if body.is_empty() && looks_like_atom(Some(term)) => error.help(
            "a predicate is shown by its name and arity, so lparse's `#show p(X,Y).` is written `#show p/2.`",
        ),
        _ => error,
    }
}
