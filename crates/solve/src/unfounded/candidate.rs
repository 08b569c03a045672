//! The unfounded loops of a supported model, in linear time.

use loopsat_program::Components;
use loopsat_sat::Assignment;
use loopsat_translate::Cycles;

/// Whether each atom is true although the reduct does not derive it, given the other components.
fn unfounded_atoms(cycles: &Cycles, model: &Assignment) -> Vec<bool> {
    let mut is_unfounded: Vec<bool> = cycles.atoms.iter().map(|atom| model.holds(atom.lit)).collect();
    let lost = |body: usize| {
        cycles.outer[body].iter().filter(|term| !model.holds(term.0)).map(|term| term.1).sum::<i64>()
    };
    let mut missing: Vec<i64> =
        cycles.bodies.iter().enumerate().map(|(i, body)| body.inner_bound + lost(i)).collect();
    let mut ready: Vec<usize> = (0..missing.len()).filter(|&body| missing[body] <= 0).collect();
    while let Some(body) = ready.pop() {
        if !model.holds(cycles.bodies[body].lit) {
            continue;
        }
        for &head in
            cycles.heads[body].iter().filter(|&&head| std::mem::take(&mut is_unfounded[head as usize]))
        {
            for &(user, weight) in &cycles.uses[head as usize] {
                let missing = &mut missing[user as usize];
                if *missing > 0 {
                    *missing -= weight;
                    ready.extend((*missing <= 0).then_some(user as usize));
                }
            }
        }
    }
    is_unfounded
}

/// The loops that are unfounded by themselves: among the unfounded atoms and their true bodies, the strongly connected
/// components that depend on no other. Without head cycles, there is none exactly if the model is stable.
pub fn unfounded_loops(cycles: &Cycles, model: &Assignment) -> Vec<Vec<u32>> {
    let is_unfounded = unfounded_atoms(cycles, model);
    let atoms = cycles.atoms.len() as u32;
    let mut is_reached = vec![false; cycles.bodies.len()];
    let mut edges = Vec::new();
    for atom in (0..atoms).filter(|&atom| is_unfounded[atom as usize]) {
        for &body in cycles.supports[atom as usize]
            .iter()
            .filter(|&&body| model.holds(cycles.bodies[body as usize].lit))
        {
            edges.push((atom, atoms + body));
            if !std::mem::replace(&mut is_reached[body as usize], true) {
                let inner = cycles.inner[body as usize].iter().filter(|term| is_unfounded[term.0 as usize]);
                edges.extend(inner.map(|&(inner, _)| (atoms + body, inner)));
            }
        }
    }
    if edges.is_empty() {
        return Vec::new();
    }
    let components = Components::new(cycles.atoms.len() + cycles.bodies.len(), edges.iter().copied());
    let mut is_loop: Vec<bool> =
        (0..components.members().len()).map(|number| components.is_cyclic(number)).collect();
    for (from, to) in
        edges.into_iter().map(|(from, to)| (components.of(from as usize), components.of(to as usize)))
    {
        is_loop[from] &= from == to;
    }
    let loops = components.members().iter().zip(is_loop).filter(|&(_, is_loop)| is_loop);
    loops.map(|(members, _)| members.iter().copied().take_while(|&node| node < atoms).collect()).collect()
}
