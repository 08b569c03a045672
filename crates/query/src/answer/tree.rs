//! The justification tree, which is the proof without the auxiliary goals that lowering and the engine have added.

use loopsat_ground::terms::is_auxiliary;
use loopsat_syntax::ast::Relation;

use super::{Ground, Step, Writer};
use crate::Search;
use crate::engine::hypotheses::{Goal, Reason};
use crate::store::Store;

pub fn steps(nodes: &[(Goal, Reason)], writer: &mut Writer, search: &mut Search) -> Vec<Step> {
    let (program, store) = (&search.program, &mut search.store);
    // The tasks of a node may run after those of a later one, so the order of the nodes is not quite that of the tree.
    let children = loopsat_program::Rows::group(
        nodes.len(),
        nodes.iter().zip(0..).skip(1).map(|(node, number)| (node.0.parent as usize, number)),
    );
    let (mut steps, mut pending) = (Vec::<Step>::new(), vec![(0, 0, false)]);
    // A built-in predicate is one step. Of its own proof, only the goals of the program that it calls are shown.
    while let Some((number, mut depth, mut is_in_built_in)) = pending.pop() {
        let (mut goal, reason) = nodes[number];
        let original = program.originals.get(&goal.predicate).copied();
        let is_added = is_auxiliary(goal.predicate, &store.symbols);
        let ground = match reason {
            _ if is_in_built_in && is_added => None,
            _ if original.is_some() => Some(Ground::BuiltIn),
            Reason::Test(_) => Some(Ground::Test),
            Reason::BuiltIn => Some(Ground::BuiltIn),
            Reason::Findall(span) => Some(Ground::Findall(span)),
            Reason::Check(span) => Some(Ground::Check(span)).filter(|_| !children[number].is_empty()),
            Reason::Hidden | Reason::Lemma => None,
            _ if is_added => None,
            Reason::Rule(span) => Some(Ground::Rule(span)),
            Reason::Dual => Some(Ground::Dual),
            Reason::Cycle { is_pure: true, .. } => Some(Ground::PositiveCycle),
            Reason::Cycle { is_pure: false, .. } => Some(Ground::EvenCycle),
            Reason::Known(_) => Some(Ground::Known),
        };
        if let Some(ground) = ground {
            if let Some(predicate) = original {
                let arguments = Vec::from_iter(store.arguments(goal.atom));
                goal.atom = store.compound(predicate, arguments);
            }
            let (goal, text) = (spell(goal, reason, writer, store), writer.words(goal, program, store));
            steps.push(Step { depth, goal, text, ground });
            (depth, is_in_built_in) = (depth + 1, original.is_some());
        }
        pending.extend(children[number].iter().rev().map(|&child| (child, depth, is_in_built_in)));
    }
    steps
}

fn spell(goal: Goal, reason: Reason, writer: &mut Writer, store: &mut Store) -> String {
    match reason {
        Reason::Check(_) => String::new(),
        Reason::Findall(_) => writer.term(goal.atom, store).unwrap_or("[...]".into()),
        Reason::Test(relation) => {
            let [left, right] = [0, 1]
                .map(|side| writer.term(store.argument(goal.atom, side), store).unwrap_or("...".into()));
            if relation == Relation::NotEqual {
                format!("{left} \\= {right}")
            } else {
                format!("{left} {relation} {right}")
            }
        }
        _ => writer.literal(goal, store).unwrap_or_else(|| {
            let predicate = store.signature(goal.atom).unwrap_or(goal.predicate);
            let sign = if goal.is_positive { "" } else { "not " };
            let minus = if store.symbols.is_negated(predicate) { "-" } else { "" };
            format!("{sign}{minus}{}(...)", store.symbols.name(predicate))
        }),
    }
}
