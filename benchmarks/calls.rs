//! loopsat's side of `scripts/bench multi-shot`: many solve calls on one program.
//!
//! The arguments are a program and the most models of a call, with 0 for no limit. Each line of standard input has the
//! assumptions of one call, such as `+pick(1,2) -pick(3,1)`. The output is one JSON object with the seconds of all calls,
//! the number of models or the optimum of each, and the resident memory after each tenth of the calls.

use std::error::Error;
use std::time::Instant;

use loopsat::control::Literal;
use loopsat::{Control, Options};

/// The resident memory in megabytes, on systems that have `/proc`.
fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

fn literal(word: &str, control: &Control) -> Result<Literal, Box<dyn Error>> {
    let (sign, atom) = word.split_at_checked(1).ok_or("an assumption has no sign")?;
    let atom =
        control.symbolic_atoms().get(&atom.parse()?).ok_or("an assumption is no atom of the program")?;
    let literal = atom.literal();
    Ok(if sign == "+" { literal } else { !literal })
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, file, models] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: bench-calls FILE MODELS < ASSUMPTIONS".into());
    };
    let models: i64 = models.parse()?;
    let mut control = Control::new();
    control.load(file)?;
    control.ground_base()?;
    let mut calls: Vec<Vec<Literal>> = Vec::new();
    for line in std::io::stdin().lines() {
        calls.push(line?.split_whitespace().map(|word| literal(word, &control)).collect::<Result<_, _>>()?);
    }

    let (mut results, mut megabytes, start) = (Vec::with_capacity(calls.len()), Vec::new(), Instant::now());
    for (number, assumptions) in calls.iter().enumerate() {
        let mut solving = control.solve(&Options::new().assuming(assumptions.iter().copied()))?;
        let (mut found, mut cost) = (0, None);
        while (models == 0 || found < models)
            && let Some(model) = solving.next_model()?
        {
            (found, cost) = (found + 1, model.costs().first().copied());
        }
        results.push(cost.unwrap_or(found));
        if (number + 1) % (calls.len() / 10).max(1) == 0 {
            megabytes.extend(resident_megabytes());
        }
    }
    let seconds = start.elapsed().as_secs_f64();
    println!("{}", serde_json::json!({ "seconds": seconds, "results": results, "megabytes": megabytes }));
    Ok(())
}
