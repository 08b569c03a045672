//! Places queens on a board, and asks which squares of the first row a queen can take.
//!
//!     cargo run --example queens -- 6

use loopsat::{Error, Input, Options};

const QUEENS: &str = "
    { queen(R,1..n) } = 1 :- R = 1..n.
    :- queen(R,C), queen(S,C), R < S.
    :- queen(R,C), queen(S,D), R < S, S - R = |D - C|.
";

fn main() -> Result<(), Error> {
    let size: i64 = std::env::args().nth(1).and_then(|size| size.parse().ok()).unwrap_or(6);
    let program = Input::new().text(QUEENS).constant("n", size).ground()?;

    if let Some(model) = program.solve(&Options::new())?.next().transpose()? {
        for queen in model.symbols() {
            let column = queen.arguments()[1].as_integer();
            println!(
                "{}",
                String::from_iter((1..=size).map(|at| if Some(at) == column { " Q" } else { " ." }))
            );
        }
    }
    for column in 1..=size {
        let options = Options::new().assume(format!("queen(1,{column})"), true);
        let verdict = if program.solve(&options)?.advance()? { "possible" } else { "impossible" };
        println!("queen(1,{column}) is {verdict}");
    }
    Ok(())
}
