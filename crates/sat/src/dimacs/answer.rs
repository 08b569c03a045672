//! What a solver prints: the `s`, `v` and `o` lines of the competitions, or MiniSat's result file.
//!
//! An assignment is accepted only if it is complete and satisfies every clause. A refutation cannot be checked.

use std::io::Read;

use rustc_hash::FxHashMap;

use super::lines::{Line, ReadError, for_each_line};
use super::{Formula, number};
use crate::{Assignment, Lit};

/// The most literals of a false clause that a message quotes.
const MAX_QUOTED_LITERALS: usize = 8;

/// A solver's answer.
#[derive(Debug)]
pub enum Answer {
    /// There is no model.
    Unsatisfiable,
    /// This is a model.
    Satisfiable(Assignment),
    /// This is a model of a weighted formula, and none is cheaper.
    Optimum(Assignment),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Unsatisfiable,
    Satisfiable,
    Optimum,
}

/// A sparse bit set. Its memory depends on its members, and not on the number of variables that a header claims.
#[derive(Default)]
struct Variables(FxHashMap<usize, u64>);

impl Variables {
    /// Inserts `variable`, and returns whether it is new.
    fn insert(&mut self, variable: usize) -> bool {
        let (block, bit) = (self.0.entry(variable / 64).or_default(), 1 << (variable % 64));
        std::mem::replace(block, *block | bit) & bit == 0
    }

    fn has(&self, variable: usize) -> bool {
        self.0.get(&(variable / 64)).is_some_and(|block| block >> (variable % 64) & 1 == 1)
    }
}

struct Reader<'a> {
    formula: &'a Formula,
    status: Option<Status>,
    is_first_line: bool,
    /// Whether this is MiniSat's result file, whose lines start with no `s` or `v`.
    is_bare: bool,
    true_variables: Variables,
    given_variables: Variables,
    given: usize,
    /// Whether the end of the assignment has been read.
    is_closed: bool,
    /// The cost in the last `o` line.
    cost: Option<i64>,
}

impl Reader<'_> {
    fn line(&mut self, whole: Line) -> Result<(), ReadError> {
        let mut line = whole;
        match (line.word(), std::mem::take(&mut self.is_first_line)) {
            (b"SAT" | b"UNSAT" | b"INDET", true) if line.is_over() => {
                self.is_bare = true;
                self.status(whole)
            }
            _ if self.is_bare => self.values(whole),
            (b"s", _) => self.status(line),
            (b"v", _) => self.values(line),
            (b"o", _) if self.formula.penalties.is_some() => {
                line.number("a cost", 0..).map(|cost| self.cost = Some(cost))
            }
            // Solvers print banners and statistics, and not all of them as comments.
            _ => Ok(()),
        }
    }

    fn status(&mut self, mut line: Line) -> Result<(), ReadError> {
        let first = line.word();
        let mut rest = line;
        let status = match ([first, rest.word(), rest.word()], self.is_bare) {
            ([b"SATISFIABLE", b"", _], _) | ([b"SAT", b"", _], true) => Status::Satisfiable,
            ([b"UNSATISFIABLE", b"", _], _) | ([b"UNSAT", b"", _], true) => Status::Unsatisfiable,
            ([b"OPTIMUM", b"FOUND", b""], _) => Status::Optimum,
            ([b"UNKNOWN" | b"INDETERMINATE" | b"INDET", b"", _], _) => {
                return line.error("the solver's result is UNKNOWN");
            }
            _ => return line.error("this is no result that a solver gives"),
        };
        self.status.replace(status).map_or(Ok(()), |_| line.error("this is a second result"))
    }

    fn values(&mut self, mut line: Line) -> Result<(), ReadError> {
        let (variables, mut ahead) = (self.formula.cnf.variables(), line);
        let bits = ahead.rest();
        // A MaxSAT solver may print a string of bits. A list of literals would contain a blank or another digit.
        if self.formula.penalties.is_some() && self.given == 0 && bits.iter().all(|bit| b"01".contains(bit)) {
            if bits.len() != variables {
                return ahead.error(format_args!("the CNF has {variables} variables, not {}", bits.len()));
            }
            (0..variables).filter(|&of| bits[of] == b'1').for_each(|of| _ = self.true_variables.insert(of));
            (self.given, self.is_closed) = (variables, true);
            return Ok(());
        }
        while !line.is_over() {
            match line.literal(variables)? {
                _ if self.is_closed => return line.error("this is a second assignment"),
                None => self.is_closed = true,
                Some(lit) if !self.given_variables.insert(lit.variable()) => {
                    return line.error("this variable has a value already");
                }
                Some(lit) => {
                    self.given += 1;
                    if lit.is_positive() {
                        self.true_variables.insert(lit.variable());
                    }
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Answer, String> {
        let Self { formula: Formula { cnf, penalties }, given, .. } = self;
        let status = self
            .status
            .ok_or("there is no `s` line with a result; MiniSat writes its result to a second file")?;
        match (status, given) {
            (Status::Unsatisfiable, 0) => return Ok(Answer::Unsatisfiable),
            (Status::Unsatisfiable, _) => {
                return Err("there is an assignment, but it is said to be no model".into());
            }
            (_, 0) => return Err("there is no assignment; the solver may need a flag to print it".into()),
            _ if given < cnf.variables() => {
                let all = cnf.variables();
                return Err(format!(
                    "the assignment is cut short or for another CNF: it has {given} of {all} variables"
                ));
            }
            // MaxSAT solvers do not end the list with 0.
            _ if !self.is_closed && penalties.is_none() => {
                return Err("the assignment is cut short: no 0 ends it".into());
            }
            _ => {}
        }
        let model = Assignment((0..given).map(|variable| self.true_variables.has(variable)).collect());
        if let Some(clause) = cnf.clauses().find(|clause| !clause.iter().any(|&lit| model.holds(lit))) {
            return Err(format!(
                "the assignment is no model of this CNF: it makes the clause `{}` false",
                quote(clause)
            ));
        }
        let Some(penalties) = penalties else { return Ok(Answer::Satisfiable(model)) };
        let actual: i128 =
            penalties.iter().filter(|term| model.holds(term.0)).map(|term| i128::from(term.1)).sum();
        match self.cost {
            Some(cost) if actual != cost.into() => {
                Err(format!("the assignment costs {actual} under this CNF, not {cost}"))
            }
            _ if status == Status::Optimum => Ok(Answer::Optimum(model)),
            _ => Ok(Answer::Satisfiable(model)),
        }
    }
}

fn quote(clause: &[Lit]) -> String {
    let lits: String =
        clause.iter().take(MAX_QUOTED_LITERALS).map(|&lit| format!("{} ", number(lit))).collect();
    lits + if clause.len() > MAX_QUOTED_LITERALS { "... 0" } else { "0" }
}

/// Reads a solver's answer for `formula`, and checks it.
pub fn read_answer(input: impl Read, formula: &Formula) -> Result<Answer, ReadError> {
    let mut reader = Reader {
        formula,
        status: None,
        is_first_line: true,
        is_bare: false,
        true_variables: Variables::default(),
        given_variables: Variables::default(),
        given: 0,
        is_closed: false,
        cost: None,
    };
    let end = for_each_line(input, |line| reader.line(line))?;
    reader.finish().or_else(|message| end.error(message))
}
