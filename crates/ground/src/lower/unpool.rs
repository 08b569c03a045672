//! Expands pools into lists of alternatives without pools.

use loopsat_syntax::ast::{Guard, Literal, LiteralKind, Sign, Term, TermKind};
use loopsat_syntax::stack::deeper;

use super::term::is_deep;

/// Every way to pick one alternative for each item.
pub fn product<T, U: Clone>(items: &[T], alternatives: impl Fn(&T) -> Vec<U>) -> Vec<Vec<U>> {
    combinations(items.iter().map(alternatives))
}

/// Every way to pick one element of each list. Elements are cloned only if they occur in several results.
fn combinations<U: Clone>(lists: impl ExactSizeIterator<Item = Vec<U>>) -> Vec<Vec<U>> {
    let mut picks = vec![Vec::with_capacity(lists.len())];
    for mut options in lists {
        match (&mut picks[..], &options[..]) {
            ([pick], [_]) => pick.append(&mut options),
            (picks, [only]) => picks.iter_mut().for_each(|pick| pick.push(only.clone())),
            ([pick], _) => {
                picks =
                    options.into_iter().map(|option| pick.iter().cloned().chain([option]).collect()).collect()
            }
            _ => {
                let extended = |pick: &[U], option: &U| pick.iter().chain([option]).cloned().collect();
                picks = picks
                    .iter()
                    .flat_map(|pick| options.iter().map(|option| extended(pick, option)))
                    .collect();
            }
        }
    }
    picks
}

/// The terms without pools that `term` stands for.
pub fn term(term: &Term) -> Vec<Term> {
    if !term.any(&|kind| matches!(kind, TermKind::Pool(_))) {
        return vec![term.clone()];
    }
    let mut alternatives = Vec::new();
    expand(term, &mut alternatives);
    alternatives
}

/// Appends the alternatives of `term`. They are built from the leaves up, so a deep term is copied once for each.
fn expand(term: &Term, alternatives: &mut Vec<Term>) {
    deeper(|| {
        if let TermKind::Pool(terms) = &term.kind {
            return terms.iter().for_each(|term| expand(term, alternatives));
        }
        let of_child = |child| {
            let mut alternatives = Vec::new();
            expand(child, &mut alternatives);
            alternatives
        };
        let all = combinations(term.children().iter().map(of_child));
        alternatives.extend(all.into_iter().map(|children| with_children(term, children)));
    })
}

/// A copy of the root of `term` over other children.
fn with_children(term: &Term, mut children: Vec<Term>) -> Term {
    let pair =
        |children: Vec<Term>| children.try_into().unwrap_or_else(|_| unreachable!("there are two operands"));
    let kind = match &term.kind {
        TermKind::Function(name, _) => TermKind::Function(name.clone(), children.into()),
        TermKind::Call(name, _) => TermKind::Call(name.clone(), children.into()),
        TermKind::Unary(op, _) => TermKind::Unary(*op, Box::new(children.remove(0))),
        TermKind::Binary(op, _) => TermKind::Binary(*op, pair(children)),
        TermKind::Interval(_) => TermKind::Interval(pair(children)),
        leaf => leaf.clone(),
    };
    Term { kind, span: term.span }
}

/// The guards without pools that `guard` stands for.
pub fn guard(guard: &Guard) -> Vec<Guard> {
    term(&guard.term).into_iter().map(|term| Guard { relation: guard.relation, term }).collect()
}

/// The literals without pools that `literal` stands for.
pub fn literal(literal: &Literal) -> Vec<Literal> {
    let kinds = match &literal.kind {
        // `not a < b < c` holds if one link is false, even if another is undefined. The equations into which lowering splits
        // a deep term would drop such an instance, so each link becomes an alternative of its own.
        LiteralKind::Comparison(first, links)
            if literal.sign == Sign::Negative
                && links.len() > 1
                && (is_deep(first) || links.iter().any(|link| is_deep(&link.term))) =>
        {
            let lefts = [first].into_iter().chain(links.iter().map(|link| &link.term));
            let kinds = lefts
                .zip(links)
                .map(|(left, link)| LiteralKind::Comparison(left.clone(), vec![link.clone()]));
            return kinds.flat_map(|kind| self::literal(&Literal { kind, ..*literal })).collect();
        }
        LiteralKind::Atom(atom) => term(atom).into_iter().map(LiteralKind::Atom).collect(),
        LiteralKind::Comparison(first, links) => {
            let links = product(links, guard);
            let chains = |first: Term| {
                links.iter().map(move |links| LiteralKind::Comparison(first.clone(), links.clone()))
            };
            term(first).into_iter().flat_map(chains).collect()
        }
        LiteralKind::Boolean(truth) => vec![LiteralKind::Boolean(*truth)],
    };
    kinds.into_iter().map(|kind| Literal { kind, ..*literal }).collect()
}
