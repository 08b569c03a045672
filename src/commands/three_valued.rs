//! `loopsat wfs` and `loopsat fitting`

use std::io::{self, Write};

use loopsat::{Cancel, Error, Program};
use loopsat_program::{Atom, Literal};
use loopsat_semantics::{Index, Operator, Valuation};
use serde::Serialize;

use crate::cli::ThreeValued;
use crate::destination::write_result;
use crate::failure::Failure;
use crate::inspect::reasons::{Instance, listed};
use crate::inspect::{self, Words, braced, counted, write_json};

#[derive(Default, Serialize)]
struct Decided {
    r#true: Vec<String>,
    r#false: Vec<String>,
}

#[derive(Default, Serialize)]
struct Model {
    #[serde(flatten)]
    decided: Decided,
    undefined: Vec<String>,
    /// What each application of the operator adds, whether it is shown or not.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<Decided>>,
    /// The first constraint whose body is true.
    #[serde(skip_serializing_if = "Option::is_none")]
    violated: Option<Instance>,
    /// How many atoms `#show` hides.
    hidden: usize,
}

pub fn run(arguments: ThreeValued, operator: Operator) -> i32 {
    super::run_writer(arguments.common.run.clone(), move |cancel| evaluate(&arguments, operator, cancel))
}

fn evaluate(arguments: &ThreeValued, operator: Operator, cancel: &Cancel) -> Result<(), Failure> {
    let mut owner = inspect::ground(&arguments.common, Default::default(), cancel)?;
    if arguments.all_atoms {
        inspect::show_all_atoms(&mut owner);
    }
    let program = owner.ground_program();
    refuse_disjunction(&owner, operator)?;
    let index = Index::new(program);
    let (words, mut valuation) = (Words::new(&owner, &index), Valuation::new(&index));
    let steps = arguments.steps.then(|| steps(&mut valuation, operator, &words, cancel)).transpose()?;
    valuation.settle(operator);

    let shows = program.shows();
    let mut model = Model {
        steps,
        violated: valuation.violated_constraints().next().map(|rule| Instance::new(rule, &words)),
        hidden: program.named().filter(|&(name, _)| !shows(name)).count(),
        ..Model::default()
    };
    for outputs in program.sorted_outputs().chunk_by(|a, b| a.0 == b.0) {
        let values = outputs.iter().map(|(_, when)| when.map_or(Some(true), |when| valuation.value(when)));
        let names = if values.clone().any(|value| value == Some(true)) {
            &mut model.decided.r#true
        } else if values.clone().any(|value| value.is_none()) {
            &mut model.undefined
        } else {
            &mut model.decided.r#false
        };
        names.push(program.symbols.display(outputs[0].0).to_string());
    }
    write_result(arguments.common.run.destination.as_deref(), cancel, |out| {
        if arguments.json { write_json(out, &model) } else { write_text(out, &model) }
    })
}

pub fn refuse_disjunction(owner: &Program, operator: Operator) -> Result<(), Failure> {
    Ok(loopsat::moving::refuse_disjunction(owner, operator)?)
}

fn steps(
    valuation: &mut Valuation,
    operator: Operator,
    words: &Words,
    cancel: &Cancel,
) -> Result<Vec<Decided>, Error> {
    let mut steps = Vec::new();
    while !cancel.is_cancelled() {
        let new = valuation.step(operator, |atom| words.unfolding.is_unfolded(atom));
        if new.is_empty() {
            return Ok(steps);
        }
        let names = |value: bool| {
            let literals = new.iter().copied().filter(|literal| literal.is_positive() == value);
            words.names(&literals.map(Literal::atom).collect::<Vec<Atom>>())
        };
        steps.push(Decided { r#true: names(true), r#false: names(false) });
    }
    Err(Error::Cancelled)
}

fn write_text(out: &mut dyn Write, model: &Model) -> io::Result<()> {
    if let Some(steps) = &model.steps {
        for (step, number) in steps.iter().zip(1..) {
            writeln!(
                out,
                "Step {number} adds: true {}, false {}",
                braced(&step.r#true),
                braced(&step.r#false)
            )?;
        }
        writeln!(out, "Step {} adds nothing.\n", steps.len() + 1)?;
    }
    writeln!(out, "True      : {}", braced(&model.decided.r#true))?;
    writeln!(out, "False     : {}", braced(&model.decided.r#false))?;
    writeln!(out, "Undefined : {}", braced(&model.undefined))?;
    if model.hidden > 0 {
        writeln!(out, "#show hides {}; --all-atoms prints all.", counted(model.hidden, "atom"))?;
    }
    model.violated.as_ref().map_or(Ok(()), |violated| {
        let violated = listed(std::slice::from_ref(violated), 2);
        write!(out, "This violates a constraint, so there is no stable model:\n{violated}")
    })
}
