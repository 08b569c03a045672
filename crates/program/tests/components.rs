//! Components against their definition by reachability.

use loopsat_program::Components;

#[test]
fn components_are_the_classes_of_mutual_reachability_in_dependency_order() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let n = random.usize(1..9);
        let edges: Vec<_> =
            (0..random.usize(0..2 * n)).map(|_| (random.u32(..n as u32), random.u32(..n as u32))).collect();
        let mut reaches = vec![vec![false; n]; n];
        edges.iter().for_each(|&(from, to)| reaches[from as usize][to as usize] = true);
        let pairs = || (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
        for via in 0..n {
            pairs().for_each(|(a, b)| reaches[a][b] |= reaches[a][via] && reaches[via][b]);
        }
        let components = Components::new(n, edges.iter().copied());
        for (a, b) in pairs() {
            let (of_a, of_b) = (components.of(a), components.of(b));
            assert_eq!(of_a == of_b, a == b || reaches[a][b] && reaches[b][a], "{edges:?}");
            assert!(!reaches[a][b] || of_b <= of_a, "{edges:?}");
            assert_eq!(components.is_cyclic(of_a), reaches[a][a], "{edges:?}");
            assert!(components.members()[of_a].contains(&(a as u32)));
        }
    }
}

#[test]
fn a_long_cycle_needs_no_stack() {
    let n = 500_000;
    let components = Components::new(n as usize, (0..n).map(|node| (node, (node + 1) % n)));
    assert_eq!(components.members().len(), 1);
}
