//! The justification: the proof, without the goals that reading and the engine have added.

use loopsat_ground::terms::is_auxiliary;
use loopsat_syntax::ast::Relation;

use super::{Ground, Step, Writer};
use crate::Search;
use crate::engine::hypotheses::{Goal, Reason};

pub fn steps(nodes: &[(Goal, Reason)], writer: &mut Writer, search: &mut Search) -> Vec<Step> {
    let store = &mut search.store;
    // The tasks of a node may run after those of a later one, so the order of the nodes is not quite that of the tree.
    let children = loopsat_program::Rows::group(
        nodes.len(),
        nodes.iter().zip(0..).skip(1).map(|(node, number)| (node.0.parent as usize, number)),
    );
    let (mut steps, mut pending) = (Vec::<Step>::new(), vec![(0, 0)]);
    while let Some((number, mut depth)) = pending.pop() {
        let (goal, reason) = nodes[number];
        let ground = match reason {
            Reason::Test(_) => Some(Ground::Test),
            Reason::Check(span) => Some(Ground::Check(span)).filter(|_| !children[number].is_empty()),
            Reason::Hidden | Reason::Lemma => None,
            _ if is_auxiliary(goal.predicate, &store.symbols) => None,
            Reason::Rule(span) => Some(Ground::Rule(span)),
            Reason::Dual => Some(Ground::Dual),
            Reason::Cycle { is_pure: true, .. } => Some(Ground::PositiveCycle),
            Reason::Cycle { is_pure: false, .. } => Some(Ground::EvenCycle),
            Reason::Known(_) => Some(Ground::Known),
        };
        if let Some(ground) = ground {
            let goal = match reason {
                Reason::Check(_) => String::new(),
                Reason::Test(relation) => {
                    let [left, right] = [0, 1].map(|side| {
                        writer.term(store.argument(goal.atom, side), store).unwrap_or("...".into())
                    });
                    if relation == Relation::NotEqual {
                        format!("{left} \\= {right}")
                    } else {
                        format!("{left} {relation} {right}")
                    }
                }
                _ => writer.literal(goal, store).unwrap_or_else(|| {
                    let sign = if goal.is_positive { "" } else { "not " };
                    let minus = if store.symbols.is_negated(goal.predicate) { "-" } else { "" };
                    format!("{sign}{minus}{}(...)", store.symbols.name(goal.predicate))
                }),
            };
            steps.push(Step { depth, goal, ground });
            depth += 1;
        }
        pending.extend(children[number].iter().rev().map(|&child| (child, depth)));
    }
    steps
}
