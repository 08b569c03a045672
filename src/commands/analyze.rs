//! `loopsat analyze`

use std::cmp::Ordering;
use std::fmt::{self, Display};

use loopsat::Cancel;
use loopsat_program::{Atom, HeadKind, Rule};
use loopsat_semantics::{Index, Structure, Support};
use serde::Serialize;

use crate::cli::Analyze;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::inspect::completion::Spelt;
use crate::inspect::{self, Citation, Words, abridged, braced, counted, dot, write_json};

/// The most components, and atoms of each, that the text lists.
const MOST_LISTED: usize = 20;
/// The list of loops ends once their formulas are this long. Each can be as long as the ground program.
const MOST_BYTES: usize = 20_000_000;

#[derive(Serialize)]
struct Analysis {
    atoms: usize,
    rules: usize,
    choices: usize,
    disjunctions: usize,
    constraints: usize,
    tight: bool,
    head_cycle_free: bool,
    stratified: bool,
    /// The rules that keep the program out of those two classes.
    head_cycle: Option<Citation>,
    negative_cycle: Option<Citation>,
    components: Vec<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    completion: Option<Spelt>,
    #[serde(flatten)]
    loops: Option<Loops>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dot: Option<String>,
}

#[derive(Serialize)]
struct Loops {
    loops: Vec<Vec<String>>,
    loops_complete: bool,
    /// One for each loop.
    loop_formulas: Vec<LoopFormula>,
}

#[derive(Serialize)]
struct LoopFormula {
    external_bodies: Vec<String>,
    formula: String,
}

pub fn run(arguments: Analyze) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| analyze(&arguments, cancel))
}

fn analyze(arguments: &Analyze, cancel: &Cancel) -> Result<(), Failure> {
    let program = inspect::ground(&arguments.common, Default::default(), cancel)?;
    let index = Index::new(program.ground_program());
    let words = Words::new(&program, &index);
    let structure = Structure::new(&words.unfolding);
    let count = |test: fn(Rule) -> bool| words.unfolding.rules().filter(|&(_, rule)| test(rule)).count();
    let [head_cycle, negative_cycle] = [structure.head_cycle(), structure.negative_cycle()]
        .map(|rule| rule.map(|number| words.cite(words.program.rule(number))));
    let graph = dot::graph(&structure.components, &words);
    let analysis = Analysis {
        atoms: words.unfolding.atoms().count(),
        rules: count(|_| true),
        choices: count(|rule| rule.kind == HeadKind::Choice),
        disjunctions: count(|rule| rule.kind == HeadKind::Disjunction && rule.head.len() > 1),
        constraints: count(|rule| rule.is_constraint()),
        tight: structure.is_tight(),
        head_cycle_free: head_cycle.is_none(),
        stratified: negative_cycle.is_none(),
        head_cycle,
        negative_cycle,
        components: structure.components.iter().map(|atoms| words.names(atoms)).collect(),
        completion: arguments.completion.then(|| Spelt::new(&words)),
        loops: arguments.loops.then(|| Loops::new(&structure, arguments.max_loops as usize, &words)),
        dot: (arguments.dot && arguments.json).then(|| graph.to_string()),
    };
    if let Some(loops) = analysis.loops.as_ref().filter(|loops| !loops.loops_complete) {
        let is_limit = loops.loops.len() == arguments.max_loops as usize;
        let why =
            if is_limit { "`--max-loops` sets the limit" } else { "more would take too much time or room" };
        arguments
            .common
            .warn(format_args!("the list stops after {}: {why}", counted(loops.loops.len(), "loop")));
    }
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        match (arguments.json, arguments.dot) {
            (true, _) => write_json(out, &analysis),
            (false, true) => writeln!(out, "{}{graph}", dot::comments(&analysis.to_string())),
            (false, false) => write!(out, "{analysis}"),
        }
    })
}

impl Loops {
    fn new(structure: &Structure, most: usize, words: &Words) -> Self {
        let (loops, is_whole) = structure.loops(most);
        let by_name = |atoms: Vec<Atom>| (words.program.sorted(atoms.iter().copied()), atoms);
        let mut loops: Vec<_> = loops.into_iter().map(by_name).collect();
        loops.sort_by(|(a, _), (b, _)| {
            let mut orders = a.iter().zip(b).map(|(&a, &b)| words.program.compare(a, b));
            a.len().cmp(&b.len()).then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
        });
        let formula = |(by_name, by_number): &(Vec<Atom>, Vec<Atom>)| {
            let supports = words.unfolding.external_supports(by_number);
            let bodies = Support::conditions(&supports).map(|body| words.formula(body).to_string());
            LoopFormula { external_bodies: bodies.collect(), formula: words.loop_formula(by_name, &supports) }
        };
        let mut bytes = 0;
        let fits = |of: &LoopFormula| {
            bytes += of.formula.len();
            bytes - of.formula.len() < MOST_BYTES
        };
        let loop_formulas: Vec<_> = loops.iter().map(formula).take_while(fits).collect();
        let names = loops[..loop_formulas.len()].iter().map(|(by_name, _)| words.names(by_name));
        Self {
            loops: names.collect(),
            loops_complete: is_whole && loop_formulas.len() == loops.len(),
            loop_formulas,
        }
    }
}

impl Display for Loops {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let more = if self.loops_complete { "" } else { ", and the list is cut short" };
        writeln!(f, "\nLoops: {}{more}", self.loops.len())?;
        self.loops.iter().zip(&self.loop_formulas).try_for_each(|(atoms, of)| {
            writeln!(f, "  {}\n    External bodies: {}", braced(atoms), braced(&of.external_bodies))?;
            writeln!(f, "    Loop formula: {}", of.formula)
        })
    }
}

impl Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let unless =
            |rule: &Option<Citation>| rule.as_ref().map_or("yes".into(), |rule| format!("no, by {rule}"));
        let kinds =
            [(self.choices, "choice"), (self.disjunctions, "disjunction"), (self.constraints, "constraint")];
        writeln!(f, "Atoms           : {}", self.atoms)?;
        writeln!(
            f,
            "Rules           : {} ({})",
            self.rules,
            kinds.map(|(n, kind)| counted(n, kind)).join(", ")
        )?;
        writeln!(f, "Tight           : {}", if self.tight { "yes" } else { "no" })?;
        writeln!(f, "Stratified      : {}", unless(&self.negative_cycle))?;
        writeln!(f, "Head-cycle-free : {}", unless(&self.head_cycle))?;
        writeln!(f, "Components      : {} with a positive cycle", self.components.len())?;
        for atoms in self.components.iter().take(MOST_LISTED) {
            writeln!(f, "  {}", braced(&abridged(atoms, MOST_LISTED)))?;
        }
        if self.components.len() > MOST_LISTED {
            writeln!(f, "  and {} more; --json lists all", self.components.len() - MOST_LISTED)?;
        }
        self.completion.iter().try_for_each(|completion| completion.fmt(f))?;
        self.loops.iter().try_for_each(|loops| loops.fmt(f))
    }
}
