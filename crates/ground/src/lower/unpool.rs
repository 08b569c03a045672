//! Pools become alternatives without pools.

use loopsat_syntax::ast::{Guard, Literal, LiteralKind, Term, TermKind};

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

/// The terms without pools that `term` stands for.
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

/// The same for a guard.
pub fn guard(guard: &Guard) -> Vec<Guard> {
    term(&guard.term).into_iter().map(|term| Guard { relation: guard.relation, term }).collect()
}

/// The same for a literal.
pub fn literal(literal: &Literal) -> Vec<Literal> {
    let kinds = match &literal.kind {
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
