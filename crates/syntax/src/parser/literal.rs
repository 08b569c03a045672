//! Literals, aggregates, and the heads and bodies made of them.
//!
//! An atom, a comparison and a guarded aggregate all start with a term. The term is parsed once, and the next token
//! decides which of them it begins.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, peek, value};
use nom::multi::{many0, separated_list1};
use nom::sequence::preceded;

use super::fault::{Fault, Parsed, expect, invalid};
use super::token::{self, keyword, punct};
use super::{Grammar, prolog};
use crate::ast::{
    Aggregate, AggregateFunction, BodyItem, Conditional, Element, Elements, Guard, Head, Literal,
    LiteralKind, Relation, Sign, Term, TermKind, TheoryAtom, UnaryOp,
};
use crate::sasp::Dialect;
use crate::stack::deeper;

/// Where an item stands, which decides what it may be.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Head,
    Body,
    Condition,
}

enum Item {
    Literal(Literal),
    Aggregate(Sign, Aggregate),
    Theory(Sign, Box<TheoryAtom>),
}

/// Any number of items. After a separator, `what` must follow.
pub fn list<'a, T>(
    separator: impl Parser<&'a str, Output = (), Error = Fault>,
    what: &'static str,
    item: impl Fn(&'a str) -> Parsed<'a, T> + Copy,
) -> impl FnMut(&'a str) -> Parsed<'a, Vec<T>> {
    let mut next = opt(preceded(separator, expect(what, item)));
    move |input| {
        let mut items = Vec::new();
        let (mut rest, mut found) = opt(item).parse(input)?;
        while let Some(item) = found {
            items.push(item);
            (rest, found) = next.parse(rest)?;
        }
        items.shrink_to_fit();
        Ok((rest, items))
    }
}

/// `{ item; item }`
pub fn braces<'a, T>(input: &'a str, item: impl Fn(&'a str) -> Parsed<'a, T> + Copy) -> Parsed<'a, Vec<T>> {
    (expect("`{`", punct("{")), list(punct(";"), "an element", item), expect("`;` or `}`", punct("}")))
        .map(|((), items, ())| items)
        .parse(input)
}

fn sign(input: &str) -> Parsed<'_, Sign> {
    let (rest, nots) = opt((keyword("not"), opt(keyword("not")))).parse(input)?;
    let sign = match nots {
        None => Sign::Positive,
        Some(((), None)) => Sign::Negative,
        Some(((), Some(()))) => Sign::DoubleNegative,
    };
    Ok((rest, sign))
}

/// The start of an aggregate. `None` is a bare brace, which is left in the input.
fn aggregate_function(input: &str) -> Parsed<'_, Option<AggregateFunction>> {
    alt((
        value(None, peek(punct("{"))),
        value(Some(AggregateFunction::Count), keyword("#count")),
        value(Some(AggregateFunction::SumPlus), punct("#sum+")),
        value(Some(AggregateFunction::Sum), keyword("#sum")),
        value(Some(AggregateFunction::Min), keyword("#min")),
        value(Some(AggregateFunction::Max), keyword("#max")),
    ))
    .parse(input)
}

fn is_atom(term: &Term, may_be_negated: bool) -> bool {
    match &term.kind {
        TermKind::Function(name, _) => !name.is_empty(),
        TermKind::Unary(UnaryOp::Minus, inner) => may_be_negated && is_atom(inner, false),
        TermKind::Pool(terms) => deeper(|| terms.iter().all(|term| is_atom(term, may_be_negated))),
        _ => false,
    }
}

fn checked_atom<'a>(term: Term, from: &'a str, rest: &'a str) -> Parsed<'a, Term> {
    if is_atom(&term, true) {
        return Ok((rest, term));
    }
    let help = "an atom is a name that starts with a lower-case letter, with or without arguments";
    invalid(from, rest, "syntax error, expected an atom or a comparison, found only a term", help)
}

impl Grammar {
    pub(super) fn atom(self, input: &str) -> Parsed<'_, Term> {
        let (from, ()) = token::blank(input)?;
        let (rest, term) = expect("an atom", |input| self.term(input))(from)?;
        checked_atom(term, from, rest)
    }

    pub(super) fn body(self, input: &str) -> Parsed<'_, Vec<BodyItem>> {
        list(alt((punct(","), punct(";"))), "a literal", |input| self.body_item(input))(input)
    }

    fn body_item(self, input: &str) -> Parsed<'_, BodyItem> {
        match self.item(input, Place::Body)? {
            (rest, Item::Aggregate(sign, aggregate)) => Ok((rest, BodyItem::Aggregate(sign, aggregate))),
            (rest, Item::Theory(sign, atom)) => Ok((rest, BodyItem::Theory(sign, atom))),
            (rest, Item::Literal(literal)) if punct(":")(rest).is_ok() => self
                .condition(rest)
                .map(|(rest, condition)| (rest, BodyItem::Conditional(Conditional { literal, condition }))),
            (rest, Item::Literal(_)) if self.dialect == Dialect::Prolog && punct(";")(rest).is_ok() => {
                let (next, ()) = token::blank(rest)?;
                let help = "write `,` for clingo's `and`, and put Prolog's `or` in brackets, as in `(a ; b)`";
                invalid(next, &next[1..], "`;` is ambiguous in a file that has Prolog's syntax", help)
            }
            (rest, Item::Literal(literal)) => Ok((rest, BodyItem::Literal(literal))),
        }
    }

    pub(super) fn head(self, input: &str) -> Parsed<'_, Head> {
        match self.item(input, Place::Head)? {
            (rest, Item::Aggregate(Sign::Positive, aggregate)) => Ok((rest, Head::Aggregate(aggregate))),
            (rest, Item::Aggregate(..)) => {
                invalid(input, rest, "an aggregate in a head cannot be negated", "")
            }
            (rest, Item::Theory(Sign::Positive, atom)) => Ok((rest, Head::Theory(atom))),
            (rest, Item::Theory(..)) => invalid(input, rest, "a theory atom in a head cannot be negated", ""),
            (rest, Item::Literal(literal)) => {
                let (rest, condition) = self.condition(rest)?;
                let separator = alt((punct(";"), punct("|"), punct(",")));
                let next = preceded(separator, expect("a literal", |input| self.conditional(input)));
                let (rest, mut disjuncts) = many0(next).parse(rest)?;
                disjuncts.insert(0, Conditional { literal, condition });
                disjuncts.shrink_to_fit();
                Ok((rest, Head::Disjunction(disjuncts)))
            }
        }
    }

    /// `: literal, literal`, if it is there.
    pub(super) fn condition(self, input: &str) -> Parsed<'_, Vec<Literal>> {
        let literals = list(punct(","), "a literal", |input| self.literal(input));
        opt(preceded(punct(":"), literals)).map(Option::unwrap_or_default).parse(input)
    }

    fn conditional(self, input: &str) -> Parsed<'_, Conditional> {
        (|input| self.literal(input), |input| self.condition(input))
            .map(|(literal, condition)| Conditional { literal, condition })
            .parse(input)
    }

    fn literal(self, input: &str) -> Parsed<'_, Literal> {
        let (input, ()) = token::blank(input)?;
        match self.item(input, Place::Condition)? {
            (rest, Item::Literal(literal)) => Ok((rest, literal)),
            (rest, _) => invalid(input, rest, "an aggregate cannot stand here", ""),
        }
    }

    fn item(self, input: &str, place: Place) -> Parsed<'_, Item> {
        let (start, ()) = token::blank(input)?;
        let (from, (sign, ())) = (sign, token::blank).parse(start)?;
        let literal =
            |rest, kind| Ok((rest, Item::Literal(Literal { sign, kind, span: self.span(start, rest) })));
        let aggregate = |input, left| {
            if place == Place::Condition {
                let help = "aggregates stand only directly in a head or a body; a `;` ends a condition";
                return invalid(from, input, "an aggregate cannot stand here", help);
            }
            let (rest, aggregate) = self.aggregate(from, input, left, place)?;
            Ok((rest, Item::Aggregate(sign, aggregate)))
        };

        if let Some(rest) = from.strip_prefix('&') {
            if place == Place::Condition {
                let help = "a theory atom is the whole head of a rule, or stands directly in a body";
                return invalid(from, rest, "a theory atom cannot stand here", help);
            }
            return self.theory_atom(from).map(|(rest, atom)| (rest, Item::Theory(sign, Box::new(atom))));
        }
        if from.starts_with(['#', '{']) {
            let mut boolean = alt((value(true, keyword("#true")), value(false, keyword("#false"))));
            if let Ok((rest, truth)) = boolean.parse(from) {
                return literal(rest, LiteralKind::Boolean(truth));
            }
            if aggregate_function(from).is_ok() {
                return aggregate(from, None);
            }
        }
        let (rest, term) = match sign {
            Sign::Positive => self.term(from)?,
            _ => expect("an atom", |input| self.term(input))(from)?,
        };
        if self.dialect == Dialect::Prolog
            && let (rest, Some((name, right))) =
                opt(alt((|input| self.evaluation(input), |input| self.term_order(input)))).parse(rest)?
        {
            let kind = TermKind::Function(name.into(), Box::new([term, right]));
            return literal(rest, LiteralKind::Atom(Term { kind, span: self.span(from, rest) }));
        }
        let (after, relation) = opt(|input| self.relation(input)).parse(rest)?;
        if aggregate_function(after).is_ok() {
            let relation = relation.unwrap_or(Relation::LessEqual).flipped();
            return aggregate(after, Some(Guard { relation, term }));
        }
        if relation.is_none() && place == Place::Body && self.is_goal(&term) {
            return literal(rest, LiteralKind::Atom(term));
        }
        if relation.is_none() {
            let (rest, atom) = checked_atom(term, from, rest)?;
            return literal(rest, LiteralKind::Atom(atom));
        }
        let (rest, links) = many0(|input| self.guard(input)).parse(rest)?;
        literal(rest, LiteralKind::Comparison(term, links))
    }

    fn relation(self, input: &str) -> Parsed<'_, Relation> {
        match self.dialect {
            Dialect::Prolog => alt((prolog::relation, token::relation)).parse(input),
            _ => token::relation(input),
        }
    }

    fn guard(self, input: &str) -> Parsed<'_, Guard> {
        (|input| self.relation(input), |input| self.required_term(input))
            .map(|(relation, term)| Guard { relation, term })
            .parse(input)
    }

    fn aggregate<'a>(
        self,
        from: &str,
        input: &'a str,
        left: Option<Guard>,
        place: Place,
    ) -> Parsed<'a, Aggregate> {
        let (rest, elements) = match aggregate_function(input)? {
            (rest, None) => {
                braces(rest, |input| self.conditional(input)).map(|(rest, set)| (rest, Elements::Set(set)))?
            }
            (rest, Some(function)) => braces(rest, |input| self.element(input, place))
                .map(|(rest, elements)| (rest, Elements::Tuples(function, elements)))?,
        };
        let bare = (|input| self.term(input)).map(|term| Guard { relation: Relation::LessEqual, term });
        let (rest, right) = opt(alt((|input| self.guard(input), bare))).parse(rest)?;
        let guards = left.into_iter().chain(right).collect();
        Ok((rest, Aggregate { elements, guards, span: self.span(from, rest) }))
    }

    fn element(self, input: &str, place: Place) -> Parsed<'_, Element> {
        let terms = separated_list1(punct(","), |input| self.term(input));
        let (rest, tuple) = alt((terms, peek(punct(":")).map(|()| Vec::new()))).parse(input)?;
        let (rest, head) = match place {
            Place::Head => {
                preceded(expect("`:`", punct(":")), expect("a literal", |input| self.literal(input)))
                    .map(Some)
                    .parse(rest)?
            }
            _ => (rest, None),
        };
        let (rest, condition) = self.condition(rest)?;
        Ok((rest, Element { tuple, head, condition }))
    }
}
