//! Terms as text: clingo's spelling, with Prolog's lists and operators.

use std::fmt::Write;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::sasp::Form;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::{Cell, Store, Term, View};

/// Spells ground terms as answers do.
pub struct Speller(Store);

impl Speller {
    /// For the terms among `symbols`.
    pub fn new(symbols: Symbols) -> Self {
        Self(Store::new(symbols))
    }

    /// The text of a term.
    pub fn spell(&self, symbol: Symbol) -> String {
        Names::default().spell(Term::Ground(symbol), &self.0)
    }
}

/// The names of the unbound variables of one answer.
#[derive(Default)]
pub struct Names {
    of_cell: FxHashMap<u32, String>,
    taken: FxHashSet<String>,
    count: usize,
}

/// What is left to write.
enum Piece {
    Term(Term),
    /// What follows an element of a list.
    Tail(Term),
    Text(&'static str),
}

/// The operator and its priority, if the term is written in infix form.
fn infix(term: Term, store: &Store) -> Option<(&'static str, u16)> {
    let signature =
        store.signature(term).filter(|&of| store.symbols.arity(of) == 2 && !store.symbols.is_negated(of))?;
    let name = store.symbols.name(signature).strip_prefix('\'')?.strip_suffix('\'')?;
    let levels: [(&[&'static str], u16); 4] = [
        (&["=", "\\=", "==", "\\==", "<", ">", "=<", ">=", "=:=", "=\\=", "@<", "@>", "@=<", "@>="], 700),
        (&["+", "-"], 500),
        (&["*", "/", "//", "<<", ">>"], 400),
        (&["**", "^"], 200),
    ];
    let name = name.replace(r"\\", r"\");
    levels
        .into_iter()
        .find_map(|(signs, priority)| Some((*signs.iter().find(|&&sign| sign == name)?, priority)))
}

/// The pieces of an infix term, in reverse order. Operators of priority 400 to 500 are left-associative.
fn operation(term: Term, (sign, priority): (&'static str, u16), store: &Store) -> Vec<Piece> {
    let operand = |index| {
        let (operand, groups) = (store.argument(term, index), index == 0 && (400..=500).contains(&priority));
        let is_signed = match store.view(operand) {
            View::Ground(symbol) if store.symbols.arguments(symbol).is_empty() => {
                store.symbols.display(symbol).to_string().starts_with('-')
            }
            _ => store.signature(operand).is_some_and(|of| store.symbols.is_negated(of)),
        };
        let is_loose =
            infix(operand, store).is_some_and(|(_, own)| own > priority || own == priority && !groups);
        match is_loose || is_signed && index == 1 {
            true => vec![Piece::Text(")"), Piece::Term(operand), Piece::Text("(")],
            false => vec![Piece::Term(operand)],
        }
    };
    operand(1).into_iter().chain([Piece::Text(sign)]).chain(operand(0)).collect()
}

impl Names {
    /// An unbound variable of the query keeps its name.
    pub fn new<'a>(variables: impl Iterator<Item = (&'a Box<str>, Term)>, store: &Store) -> Self {
        let mut names = Self::default();
        for (name, value) in variables {
            names.taken.insert(name.to_string());
            if let View::Variable(cell) = store.view(value) {
                names.of_cell.entry(cell).or_insert_with(|| name.to_string());
            }
        }
        names
    }

    /// Makes a variable print as `_`.
    pub fn hide(&mut self, cell: u32) {
        self.of_cell.insert(cell, "_".into());
    }

    /// The name of a variable of this `kind`, whether it is bound or not.
    pub fn name(&mut self, cell: u32, kind: Cell) -> &str {
        let prefix = if matches!(kind, Cell::Free(_)) { "_V" } else { "_Any" };
        self.of_cell.entry(cell).or_insert_with(|| {
            loop {
                self.count += 1;
                let name = format!("{prefix}{}", self.count);
                if !self.taken.contains(&name) {
                    break name;
                }
            }
        })
    }

    pub fn spell(&mut self, term: Term, store: &Store) -> String {
        let (mut text, mut pieces, symbols) = (String::new(), vec![Piece::Term(term)], &store.symbols);
        let form = |term| {
            store
                .signature(term)
                .and_then(|of| Form::named(symbols.name(of)).filter(|_| !symbols.is_negated(of)))
        };
        let element = |list| [Piece::Tail(store.argument(list, 1)), Piece::Term(store.argument(list, 0))];
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Tail(tail) => match form(tail) {
                    Some(Form::Empty) => text += "]",
                    Some(_) => pieces.extend(element(tail).into_iter().chain([Piece::Text(",")])),
                    None => pieces.extend([Piece::Text("]"), Piece::Term(tail), Piece::Text("|")]),
                },
                Piece::Term(term) => {
                    match (store.view(term), store.signature(term).filter(|&of| symbols.arity(of) > 0)) {
                        (View::Variable(cell), _) => text += self.name(cell, store.cell(cell)),
                        (_, Some(_)) if form(term).is_some() => {
                            pieces.extend(element(term).into_iter().chain([Piece::Text("[")]))
                        }
                        (_, Some(_)) if let Some(operator) = infix(term, store) => {
                            pieces.extend(operation(term, operator, store))
                        }
                        (_, Some(signature)) => {
                            let name = symbols.name(signature);
                            _ = write!(
                                text,
                                "{}{name}(",
                                if symbols.is_negated(signature) { "-" } else { "" }
                            );
                            pieces.push(Piece::Text(if name.is_empty() && symbols.arity(signature) == 1 {
                                ",)"
                            } else {
                                ")"
                            }));
                            pieces.extend(
                                store
                                    .arguments(term)
                                    .rev()
                                    .flat_map(|of| [Piece::Term(of), Piece::Text(",")]),
                            );
                            pieces.pop();
                        }
                        (View::Ground(symbol), None) => _ = symbols.write(&mut text, symbol),
                        (View::Compound(..), None) => unreachable!("a term without arguments is ground"),
                    }
                }
            }
        }
        text
    }
}
