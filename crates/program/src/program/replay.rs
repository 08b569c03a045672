//! A program as the producer and as the receiver of the statements of a [`Sink`].

use super::{Mark, Program, UNNAMED};
use crate::{
    Atom, Body, Cost, Edge, External, Heuristic, Literal, Origin, Rule, Shown, Sink, Symbol, Symbols,
    TheoryAtom, TheoryElement, TheoryTerm,
};

impl Program {
    /// Passes all that was added since `from` to `sink`, with the current values of the externals that changed.
    ///
    /// The caller starts and ends the sink's steps. Hidden atoms go without their names, and hidden facts not at all.
    pub fn replay(&self, from: Mark, sink: &mut (impl Sink + ?Sized)) {
        self.rules_since(from.rules)
            .filter(|&rule| !self.theory.implies(rule))
            .for_each(|rule| sink.rule(rule));

        let mut costs = self.costs[from.costs..].to_vec();
        costs.sort_by_key(|cost| cost.priority);
        for level in costs.chunk_by(|a, b| a.priority == b.priority) {
            let terms = Vec::from_iter(level.iter().map(|cost| (cost.literal, cost.weight)));
            sink.minimize(level[0].priority, &terms, level[0].origin);
        }

        if from.projection < self.projection.len() {
            sink.project(&self.projection[from.projection..]);
        }
        for (atom, value) in self.externals.changed_since(from.externals) {
            // The receiver knows by itself that a theory atom without a rule is free.
            let is_implied =
                value == Some(External::Free) && self.theory.freed_at(atom) >= Some(from.externals);
            if let (Some(value), Some(origin), false) = (value, self.externals.origin(atom), is_implied) {
                sink.external(atom, value, origin);
            }
        }
        let assumptions = self.assumptions.get(from.assumptions.saturating_sub(self.taken_assumptions)..);
        for statement in assumptions.unwrap_or_default().chunk_by(|a, b| a.1 == b.1) {
            sink.assume(&Vec::from_iter(statement.iter().map(|&(literal, _)| literal)), statement[0].1);
        }
        self.heuristics[from.heuristics..].iter().for_each(|heuristic| sink.heuristic(heuristic));
        self.edges[from.edges..].iter().for_each(|&edge| sink.edge(edge));

        for number in from.theory_terms..self.theory.terms.len() {
            sink.theory_term(number as u32, &self.theory.terms[number]);
        }
        for number in from.theory_elements..self.theory.elements.len() {
            sink.theory_element(number as u32, &self.theory.elements[number]);
        }
        self.theory.atoms[from.theory_atoms..].iter().for_each(|atom| sink.theory_atom(atom));

        self.replay_names(from, sink);
        for &(term, condition) in &self.shown_terms[from.shown_terms..] {
            sink.output_term(&self.symbols, term, condition);
        }
    }

    /// Passes on the facts and atoms that are shown now and were not at `from`.
    fn replay_names(&self, from: Mark, sink: &mut (impl Sink + ?Sized)) {
        let (earlier, added) = match (&self.shown, from.shown) {
            (Shown::Only(signatures), Some(known)) => signatures.split_at(known.min(signatures.len())),
            _ => Default::default(),
        };
        if added.is_empty() && (from.facts, from.atoms) == (self.facts.len(), self.names.len()) {
            return;
        }
        let shows = self.shows();
        // A new `#show` statement also shows the atoms of earlier steps.
        let is_due = |name: Symbol, is_new: bool| {
            let was_hidden = || self.symbols.as_function(name).is_some_and(|(of, _)| !earlier.contains(&of));
            shows(name) && (is_new || was_hidden())
        };
        let first = if added.is_empty() { from } else { Mark::default() };
        for index in first.facts..self.facts.len() {
            if is_due(self.facts[index], index >= from.facts) {
                sink.output_fact(&self.symbols, self.facts[index]);
            }
        }
        for atom in (first.atoms..self.names.len()).map(Atom::new) {
            if let Some(name) = self.name(atom).filter(|&name| is_due(name, atom.index() >= from.atoms)) {
                sink.output_atom(&self.symbols, name, atom);
            }
        }
    }

    /// Adds auxiliary atoms until the program has all of `atoms`.
    fn mention(&mut self, atoms: impl IntoIterator<Item = Atom>) {
        if let Some(last) = atoms.into_iter().max().filter(|last| last.index() >= self.names.len()) {
            self.names.resize(last.index() + 1, UNNAMED);
        }
    }

    fn mention_literals(&mut self, literals: &[Literal]) {
        self.mention(literals.iter().map(|literal| literal.atom()));
    }
}

/// Atoms, nodes and theory terms keep their numbers, and every output becomes a shown term.
impl Sink for Program {
    fn begin_step(&mut self) {
        self.take_assumptions();
    }

    fn rule(&mut self, Rule { kind, head, body, origin }: Rule) {
        self.mention(head.iter().copied());
        self.mention_literals(body.literals());
        match body {
            Body::Conjunction(literals) => self.rules.push(kind, head, literals, origin),
            Body::Weight { bound, literals, weights } => {
                let terms = literals.iter().copied().zip(weights.iter().copied());
                self.rules.push_weighted(kind, head, bound, terms, origin);
            }
        }
    }

    fn minimize(&mut self, priority: i64, terms: &[(Literal, i64)], origin: Origin) {
        self.mention(terms.iter().map(|(literal, _)| literal.atom()));
        self.costs.extend(terms.iter().map(|&(literal, weight)| Cost { literal, weight, priority, origin }));
    }

    fn project(&mut self, atoms: &[Atom]) {
        self.mention(atoms.iter().copied());
        self.projection.extend(atoms);
    }

    fn output_atom(&mut self, symbols: &Symbols, name: Symbol, atom: Atom) {
        self.output_term(symbols, name, Some(atom.positive()));
    }

    fn output_fact(&mut self, symbols: &Symbols, name: Symbol) {
        self.output_term(symbols, name, None);
    }

    fn output_term(&mut self, symbols: &Symbols, term: Symbol, condition: Option<Literal>) {
        self.mention_literals(condition.as_slice());
        self.shown_terms.push((self.symbols.import(symbols, term), condition));
    }

    fn external(&mut self, atom: Atom, value: External, origin: Origin) {
        self.mention([atom]);
        self.externals.set(atom, value, origin);
    }

    fn assume(&mut self, literals: &[Literal], origin: Origin) {
        self.mention_literals(literals);
        self.assumptions.extend(literals.iter().map(|&literal| (literal, origin)));
    }

    fn heuristic(&mut self, heuristic: &Heuristic) {
        self.mention([heuristic.atom]);
        self.mention_literals(&heuristic.condition);
        self.heuristics.push(heuristic.clone());
    }

    fn edge(&mut self, edge: Edge) {
        self.mention_literals(edge.condition.as_slice());
        self.edges.push(edge);
    }

    fn theory_term(&mut self, number: u32, term: &TheoryTerm) {
        debug_assert_eq!(number as usize, self.theory.terms.len());
        self.theory.push_term(term.clone());
    }

    fn theory_element(&mut self, number: u32, element: &TheoryElement) {
        debug_assert_eq!(number as usize, self.theory.elements.len());
        self.mention_literals(&element.condition);
        self.theory.push_element(element.clone());
    }

    fn theory_atom(&mut self, atom: &TheoryAtom) {
        self.mention(atom.atom);
        self.theory.push_atom(atom.clone());
    }

    fn end_step(&mut self) {
        Program::end_step(self);
    }
}
