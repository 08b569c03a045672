//! Makes the calls of a scenario on a `Control`.

use loopsat::control::{self, AnyLiteral, CallbackResult, External, Literal, RuleBuilder, Symbol};
use loopsat::{Backend, Cancel, Control, Error, Optimisation, Options, Projection, Reasoning};

use crate::judge::{Found, judge};
use crate::operation::{GroundRule, Misuse, Mode, Model, Operation, Signed, Solve};

/// The engine and the number of threads for each solve call. The calls take them in turns.
pub type Engines = Vec<(Backend, usize)>;

/// Each built-in engine by itself, two threads, and a change of engine at every call.
pub fn configurations() -> Vec<Engines> {
    let single = Vec::from_iter(Backend::ALL.iter().map(|&backend| (backend, 1)));
    let mixed = [single.clone(), vec![(Backend::Native, 2)]].concat();
    single.into_iter().map(|engine| vec![engine]).chain([vec![(Backend::Auto, 2)], mixed]).collect()
}

fn symbol(text: &str) -> Symbol {
    text.parse().unwrap()
}

fn literals(all: &[Signed]) -> Vec<(Symbol, bool)> {
    all.iter().map(|(atom, value)| (symbol(atom), *value)).collect()
}

fn sorted(symbols: impl IntoIterator<Item = Symbol>) -> Vec<String> {
    let mut texts = Vec::from_iter(symbols.into_iter().map(|symbol| symbol.to_string()));
    texts.sort();
    texts
}

pub fn record(model: &control::Model) -> Model {
    Model { atoms: sorted(model.atoms()), shown: sorted(model.symbols()), costs: model.costs().to_vec() }
}

/// Plays a scenario whose solve calls have their reference models. An error tells what went wrong, and the calls so far.
pub fn play(operations: &[Operation], engines: &Engines) -> Result<(), String> {
    let (mut control, mut turns) = (Control::new(), engines.iter().cycle());
    for (number, operation) in operations.iter().enumerate() {
        let outcome = match operation {
            Operation::Solve(call) => {
                let &(backend, threads) = turns.next().unwrap();
                let found = solve(&mut control, call, Options::new().backend(backend).threads(threads));
                found.map_err(|error| error.to_string()).and_then(|found| judge(call, &found))
            }
            _ => change(&mut control, operation),
        };
        outcome.map_err(|message| {
            let calls = Vec::from_iter(operations[..=number].iter().map(Operation::to_string));
            format!("{}\nOn {engines:?}, the last of these calls went wrong: {message}", calls.join("\n"))
        })?;
    }
    Ok(())
}

/// Makes a call that is not a solve call, and checks that it fails only as it should.
pub fn change(control: &mut Control, operation: &Operation) -> Result<(), String> {
    let Operation::Misuse { error, operation } = operation else {
        return call(control, operation).map_err(|error| error.to_string());
    };
    match (error, call(control, operation)) {
        (Misuse::Syntax, Err(Error::Invalid(_)))
        | (Misuse::Redefinition, Err(Error::Redefinition { .. }))
        | (Misuse::LoopAcrossSteps, Err(Error::LoopAcrossSteps { .. }))
        | (Misuse::UnknownExternal, Err(Error::UnknownExternal(_)))
        | (Misuse::FailedFunction, Err(Error::Callback(_)))
        | (Misuse::Cancelled, Err(Error::Cancelled)) => Ok(()),
        (_, result) => Err(format!("the result is {result:?}")),
    }
}

fn call(control: &mut Control, operation: &Operation) -> Result<(), Error> {
    match operation {
        Operation::Add { part, parameters, text } => {
            control.add_part(part, &Vec::from_iter(parameters.iter().map(String::as_str)), text)
        }
        Operation::Ground { parts } => ground(control, parts),
        Operation::Assign { atom, value } => control.assign_external(symbol(atom), *value),
        Operation::Release { atom } => control.release_external(symbol(atom)),
        Operation::Backend { rules, externals } => control.add_rules(|builder| {
            for external in externals {
                let atom = builder.atom_for(&symbol(external))?;
                builder.external(atom, External::False)?;
            }
            rules.iter().try_for_each(|rule| add_rule(builder, rule))
        }),
        Operation::Solve(_) | Operation::Misuse { .. } => unreachable!("the callers handle these"),
    }
}

fn ground(control: &mut Control, parts: &[(String, Vec<i64>)]) -> Result<(), Error> {
    let arguments =
        parts.iter().map(|(_, numbers)| Vec::from_iter(numbers.iter().map(|&of| Symbol::from(of))));
    let arguments = Vec::from_iter(arguments);
    let parts = Vec::from_iter(parts.iter().zip(&arguments).map(|((name, _), of)| (name.as_str(), &of[..])));
    let cancel = Cancel::new();
    control.set_cancel(&cancel);
    let result =
        control.ground_with(&parts, |name: &str, _: &[Symbol]| -> CallbackResult<Option<Vec<Symbol>>> {
            match name {
                "fail" => return Err("the function fails".into()),
                "cancel" => cancel.cancel(),
                _ => {}
            }
            Ok(Some(vec![1.into(), 2.into()]))
        });
    control.set_cancel(&Cancel::new());
    result
}

fn add_rule(builder: &mut RuleBuilder, rule: &GroundRule) -> Result<(), Error> {
    let head = rule.head.iter().map(|atom| builder.atom_for(&symbol(atom))).collect::<Result<Vec<_>, _>>()?;
    let mut body: Vec<Literal> = Vec::new();
    for (atom, value) in literals(&rule.body) {
        let atom = builder.atom_for(&atom)?;
        body.push(if value { atom.positive() } else { atom.negative() });
    }
    let weighted = Vec::from_iter(body.iter().map(|&literal| (literal, 1)));
    match (rule.is_choice, rule.bound) {
        (false, None) => builder.rule(&head, &body),
        (true, None) => builder.choice(&head, &body),
        (false, Some(bound)) => builder.weight_rule(&head, bound, &weighted),
        (true, Some(bound)) => builder.weight_choice(&head, bound, &weighted),
    }
}

fn with_mode(options: Options, mode: &Mode) -> Options {
    match mode {
        Mode::Enumerate | Mode::Drop(_) | Mode::Cancel(_) | Mode::AddClause(_) => {
            options.optimisation(Optimisation::Measure)
        }
        Mode::Bounded(bounds) => options.optimisation(Optimisation::Measure).bounds(bounds),
        Mode::ProjectOnShown => options.optimisation(Optimisation::Ignore).projection(Projection::Shown),
        Mode::ProjectOn(_) => options.optimisation(Optimisation::Ignore).projection(Projection::Directive),
        Mode::Consequences { is_brave, of_optimal_models } => options
            .reasoning(if *is_brave { Reasoning::Brave } else { Reasoning::Cautious })
            .optimisation(if *of_optimal_models { Optimisation::Best } else { Optimisation::Ignore }),
        Mode::Optimum => options.optimisation(Optimisation::Best),
        Mode::AllOptimal => options.optimisation(Optimisation::AllBest),
    }
}

fn solve(
    control: &mut Control,
    Solve { mode, assumptions, .. }: &Solve,
    options: Options,
) -> Result<Found, Error> {
    let (cancel, mut found) = (Cancel::new(), Found::default());
    let options = with_mode(options, mode).assuming(literals(assumptions)).cancel(&cancel);
    let mut solving = control.solve(&options)?;
    loop {
        match *mode {
            Mode::Drop(most) if found.models.len() == most => return Ok(found),
            Mode::Cancel(most) if found.models.len() == most => cancel.cancel(),
            _ => {}
        }
        let model = match solving.next_model() {
            Ok(Some(model)) => model,
            Ok(None) => break,
            Err(Error::Cancelled) if cancel.is_cancelled() => return Ok(found),
            Err(error) => return Err(error),
        };
        found.optimal.extend(model.is_optimal().then(|| record(&model)));
        found.models.push(record(&model));
        if let (Mode::AddClause(clause), 1) = (mode, found.models.len()) {
            solving.add_clause(literals(clause))?;
        }
    }
    let as_assumed = |literal| match literal {
        AnyLiteral::Symbol(atom, value) => (atom.to_string(), value),
        other => panic!("{other} was assumed as a symbol"),
    };
    match solving.core() {
        Err(Error::Cancelled) if cancel.is_cancelled() => Ok(found),
        core => Ok(Found {
            is_complete: true,
            core: core?.map(|of| of.into_iter().map(as_assumed).collect()),
            ..found
        }),
    }
}
