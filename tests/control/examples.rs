//! The programs in `examples/`.

#[allow(dead_code)]
#[path = "../../examples/configurator.rs"]
mod configurator;
#[allow(dead_code)]
#[path = "../../examples/planner.rs"]
mod planner;
#[allow(dead_code)]
#[path = "../../examples/propagator.rs"]
mod propagator;

#[test]
fn planner_finds_a_shortest_plan() {
    let moves = Vec::from_iter(planner::plan(2).unwrap().iter().map(ToString::to_string));
    assert_eq!(moves, ["move(1,b,1)", "move(2,c,2)", "move(1,c,3)"]);
    assert_eq!(planner::plan(4).unwrap().len(), 15);
}

#[test]
fn configurator_follows_the_stock_and_names_conflicts() {
    let mut shop = configurator::Shop::open().unwrap();
    let with_motor = "has(hub) has(motor) has(steel) for 1150";
    assert_eq!(shop.offer(&["motor"]).unwrap(), with_motor);
    assert_eq!(shop.offer(&["lights", "carbon", "rack"]).unwrap(), "impossible: has(carbon) with has(rack)");
    shop.set_stock("hub", false).unwrap();
    assert_eq!(shop.offer(&["lights", "motor"]).unwrap(), "impossible: has(motor)");
    shop.set_stock("hub", true).unwrap();
    assert_eq!(shop.offer(&["motor"]).unwrap(), with_motor);
}

#[test]
fn propagator_counts_the_placements_of_queens() {
    assert_eq!(
        [1, 2, 3, 4, 5, 8].map(|size| propagator::count_placements(size).unwrap()),
        [1, 0, 0, 2, 10, 92]
    );
}
