//! The Rust side of `scripts/check multi-shot`. It answers each line of JSON on its input with one line.
//!
//! | request | answer |
//! |---|---|
//! | `{"generate": SEED}` | the operations of a scenario |
//! | `{"play": OPERATIONS}` | the reports of the engines whose results do not fit the reference models of the solve calls |
//! | `{"aspif": OPERATIONS}` | the aspif that the calls produce, with a step for each solve call |

mod judge;
mod layer;
mod operation;
mod play;
mod scenario;

use std::error::Error;

use loopsat::control::AspifWriter;
use loopsat::{Control, Options};
use operation::Operation;
use serde_json::json;

#[derive(serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    Generate(u64),
    Play(Vec<Operation>),
    Aspif(Vec<Operation>),
}

fn aspif(operations: &[Operation]) -> Result<String, Box<dyn Error>> {
    let mut control = Control::new();
    control.add_observer(AspifWriter::new(Vec::<u8>::new()))?;
    for operation in operations {
        match operation {
            Operation::Solve(_) => _ = control.solve(&Options::new())?,
            _ => play::change(&mut control, operation)?,
        }
    }
    let writer = control.observer_mut::<AspifWriter<Vec<u8>>>().ok_or("the writer is gone")?;
    Ok(String::from_utf8(std::mem::take(writer.get_mut()))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        let answer = match serde_json::from_str(&line?)? {
            Request::Generate(seed) => json!(scenario::scenario(seed, true)),
            Request::Play(operations) => {
                let play = |engines| play::play(&operations, &engines).err();
                json!(Vec::from_iter(play::configurations().into_iter().filter_map(play)))
            }
            Request::Aspif(operations) => json!(aspif(&operations)?),
        };
        println!("{answer}");
    }
    Ok(())
}
