//! Pools, and negated comparison chains, become alternatives without either.

use loopsat_syntax::ast::{Guard, Literal, LiteralKind, Sign, Term, TermKind};

/// Every way to pick one alternative for each item.
pub fn product<T, U: Clone>(items: &[T], alternatives: impl Fn(&T) -> Vec<U>) -> Vec<Vec<U>> {
    let mut picks = vec![Vec::with_capacity(items.len())];
    for item in items {
        let mut options = alternatives(item);
        if let ([pick], 1) = (&mut picks[..], options.len()) {
            pick.append(&mut options);
        } else if let [only] = &options[..] {
            picks.iter_mut().for_each(|pick| pick.push(only.clone()));
        } else {
            let extended = |pick: &[U], option: &U| pick.iter().chain([option]).cloned().collect();
            picks =
                picks.iter().flat_map(|pick| options.iter().map(|option| extended(pick, option))).collect();
        }
    }
    picks
}

pub fn term(term: &Term) -> Vec<Term> {
    if !term.any(&|kind| matches!(kind, TermKind::Pool(_))) {
        return vec![term.clone()];
    }
    if let TermKind::Pool(terms) = &term.kind {
        return terms.iter().flat_map(self::term).collect();
    }
    let mut shell = term.clone();
    shell.children_mut().iter_mut().for_each(|child| child.kind = TermKind::Anonymous);
    let filled = |children: Vec<Term>| {
        let mut term = shell.clone();
        term.children_mut().iter_mut().zip(children).for_each(|(hole, child)| *hole = child);
        term
    };
    product(term.children(), self::term).into_iter().map(filled).collect()
}

pub fn guard(guard: &Guard) -> Vec<Guard> {
    term(&guard.term).into_iter().map(|term| Guard { relation: guard.relation, term }).collect()
}

/// In the alternatives, no comparison is negated.
pub fn literal(literal: &Literal) -> Vec<Literal> {
    let Literal { sign, ref kind, span } = *literal;
    let chains = |first: &Term, links: &[Guard]| {
        let links = product(links, guard);
        let chain = |first: &Term, links: &Vec<Guard>| Literal {
            sign: Sign::Positive,
            kind: LiteralKind::Comparison(first.clone(), links.clone()),
            span,
        };
        term(first).iter().flat_map(|first| links.iter().map(|links| chain(first, links))).collect::<Vec<_>>()
    };
    match kind {
        LiteralKind::Atom(atom) => {
            term(atom).into_iter().map(|atom| Literal { sign, kind: LiteralKind::Atom(atom), span }).collect()
        }
        LiteralKind::Comparison(first, links) if sign == Sign::Negative => {
            let lefts = [first].into_iter().chain(links.iter().map(|link| &link.term));
            let broken =
                |link: &Guard| [Guard { relation: link.relation.negated(), term: link.term.clone() }];
            lefts.zip(links).flat_map(|(left, link)| chains(left, &broken(link))).collect()
        }
        LiteralKind::Comparison(first, links) => chains(first, links),
        LiteralKind::Boolean(_) => vec![literal.clone()],
    }
}
