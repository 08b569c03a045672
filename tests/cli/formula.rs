//! What `loopsat dimacs` writes, read as strictly as any SAT solver does, and by none of the product's readers.

use loopsat_sat::{Assignment, Engine, Lit, Outcome, Varisat};
use tempfile::NamedTempFile;

use crate::common::{Run, command, finish, run};

pub struct Formula {
    pub text: String,
    variables: usize,
    clauses: Vec<Vec<Lit>>,
    /// The variables of `c p show`.
    projection: Vec<Lit>,
}

/// The literals before the 0 that ends `line`.
fn literals(line: &str) -> Vec<Lit> {
    let numbers = line.split(' ').map(|word| word.parse::<i32>().unwrap()).collect::<Vec<_>>();
    let [numbers @ .., 0] = &numbers[..] else { panic!("no 0 ends `{line}`") };
    numbers.iter().map(|&number| Lit::new(number.unsigned_abs() as usize - 1, number > 0)).collect()
}

impl Formula {
    pub fn of(arguments: &str, program: &str) -> Self {
        let Run { code, stdout: text, stderr } = run(&format!("dimacs {arguments}"), program);
        assert_eq!(code, 0, "{stderr}");
        let (comments, rest) = text.split_once("\np cnf ").unwrap();
        assert!(comments.split(['\n', '\r']).all(|line| line.starts_with("c ")), "{comments}");
        let projection = literals(comments.rsplit_once("\nc p show ").unwrap().1);
        let (header, rest) = rest.split_once('\n').unwrap();
        let clauses: Vec<_> = rest.lines().map(literals).collect();
        let variables = clauses.iter().flatten().map(|lit| lit.variable() + 1).max().unwrap();
        assert_eq!(header, format!("{variables} {}", clauses.len()));
        Self { text, variables, clauses, projection }
    }

    /// A solver's output for each model. Two models differ on the projection, or if not `is_projected` on any variable.
    pub fn results(&self, is_projected: bool) -> Vec<String> {
        let all: Vec<_> = (0..self.variables).map(|variable| Lit::new(variable, true)).collect();
        let mut engine = Varisat::new(None, std::sync::Arc::new(|| false));
        engine.reserve(self.variables);
        self.clauses.iter().for_each(|clause| engine.add_clause(clause));
        let (mut model, mut results) = (Assignment(vec![false; self.variables]), Vec::new());
        while engine.solve(&[], &mut model).unwrap() == Outcome::Satisfiable {
            let values = model.0.iter().zip(1..).map(|(&is, n)| format!("{} ", if is { n } else { -n }));
            results.push(format!("s SATISFIABLE\nv {}0\n", String::from_iter(values)));
            let distinct = if is_projected { &self.projection } else { &all };
            engine.add_clause(&Vec::from_iter(distinct.iter().map(|&lit| lit.is(!model.holds(lit)))));
        }
        results
    }

    /// What `decode` prints of each model, in sorted order.
    pub fn answers(&self) -> Vec<String> {
        let answer = |result: &String| {
            let run = decode("-V0", &self.text, result);
            assert_eq!(run.code, 10, "{}", run.stderr);
            run.stdout.strip_suffix("\nSATISFIABLE\n").unwrap().to_owned()
        };
        let mut answers: Vec<_> = self.results(true).iter().map(answer).collect();
        answers.sort();
        answers
    }
}

/// Runs `decode` on a file that holds `cnf`, with `result` as standard input.
pub fn decode(arguments: &str, cnf: &str, result: &str) -> Run {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, cnf).unwrap();
    finish(command(&format!("decode {arguments}")).arg(file.path()), result)
}
