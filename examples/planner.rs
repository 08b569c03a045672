//! Solves the Towers of Hanoi by growing the horizon one move at a time. The solver keeps what it has learnt.
//!
//!     cargo run --example planner -- 4

use loopsat::control::Symbol;
use loopsat::{Control, Error, Input, Options};

const HANOI: &str = "
    peg(a; b; c). disk(1..disks).
    on(D, a, 0) :- disk(D).

    #program step(t).
    { move(D, P, t) : disk(D), peg(P) } = 1.
    moved(D, t) :- move(D, _, t).
    on(D, P, t) :- move(D, P, t).
    on(D, P, t) :- on(D, P, t-1), not moved(D, t).
    % No smaller disk may lie on the peg that a disk leaves, or on the one that it goes to.
    :- moved(D, t), on(D, P, t-1), on(E, P, t-1), E < D.
    :- move(D, P, t), on(E, P, t-1), E <= D.

    #program goal(t).
    #external horizon(t).
    :- horizon(t), disk(D), not on(D, c, t).

    #show move/3.
";

/// The moves of a shortest plan, in order.
pub(crate) fn plan(disks: i64) -> Result<Vec<Symbol>, Error> {
    let mut control = Control::from_input(Input::new().text(HANOI).constant("disks", disks))?;
    control.ground(&[("base", &[]), ("goal", &[0.into()])])?;
    let mut time = 0;
    loop {
        let horizon = Symbol::function("horizon", [time.into()]);
        control.assign_external(&horizon, Some(true))?;
        if let Some(answer) = control.solve(&Options::new())?.next().transpose()? {
            let mut moves = answer.symbols().to_vec();
            moves.sort_by_key(|symbol| symbol.arguments()[2].as_integer());
            return Ok(moves);
        }
        // The goal of this horizon is never asked for again.
        control.release_external(&horizon)?;
        time += 1;
        control.ground(&[("step", &[time.into()]), ("goal", &[time.into()])])?;
    }
}

fn main() -> Result<(), Error> {
    let disks = std::env::args().nth(1).and_then(|disks| disks.parse().ok()).unwrap_or(3);
    for symbol in plan(disks)? {
        let [disk, peg, time] = symbol.arguments() else { unreachable!("only move/3 is shown") };
        println!("{time}: move disk {disk} to peg {peg}");
    }
    Ok(())
}
