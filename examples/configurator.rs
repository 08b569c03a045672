//! Configures a bicycle. The stock is a set of externals, and the customer's choices are assumptions, so the program is
//! grounded once. If the choices do not go together, an unsatisfiable core says which of them conflict.
//!
//!     cargo run --example configurator

use loopsat::control::{AnyLiteral, Symbol};
use loopsat::{Control, Error, Options};

const BICYCLES: &str = "
    part(frame, steel, 200). part(frame, carbon, 900).
    part(gears, chain, 80).  part(gears, hub, 250).
    part(extra, rack, 40).   part(extra, lights, 30). part(extra, motor, 700).

    #external in_stock(P) : part(_, P, _). [true]

    { has(P) : part(Kind, P, _) } = 1 :- Kind = (frame; gears).
    { has(P) : part(extra, P, _) }.
    :- has(P), not in_stock(P).
    :- has(carbon), has(rack).
    :- has(motor), not has(hub).

    #minimize { Price, P : has(P), part(_, P, Price) }.
    #show has/1.
";

pub(crate) struct Shop(Control);

impl Shop {
    pub(crate) fn open() -> Result<Self, Error> {
        let mut control = Control::new();
        control.add(BICYCLES)?;
        control.ground_base()?;
        Ok(Self(control))
    }

    pub(crate) fn set_stock(&mut self, part: &str, is_in_stock: bool) -> Result<(), Error> {
        self.0.assign_external(Symbol::function("in_stock", [Symbol::constant(part)]), Some(is_in_stock))
    }

    /// Describes the cheapest bicycle that has all the `parts`, or says why there is none.
    pub(crate) fn offer(&mut self, parts: &[&str]) -> Result<String, Error> {
        let choices = parts.iter().map(|part| Symbol::function("has", [Symbol::constant(part)]));
        let mut solving = self.0.solve(&Options::new().assuming(choices))?;
        if let Some(cheapest) = solving.by_ref().last().transpose()? {
            return Ok(format!("{cheapest} for {}", cheapest.costs()[0]));
        }
        let core = solving.core()?.unwrap_or_default();
        Ok(format!("impossible: {}", Vec::from_iter(core.iter().map(AnyLiteral::to_string)).join(" with ")))
    }
}

fn main() -> Result<(), Error> {
    let mut shop = Shop::open()?;
    println!("{}", shop.offer(&["motor"])?);
    println!("{}", shop.offer(&["lights", "carbon", "rack"])?);
    shop.set_stock("hub", false)?;
    println!("{}", shop.offer(&["lights", "motor"])?);
    Ok(())
}
