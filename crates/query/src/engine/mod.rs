//! The abstract machine. It has a stack of tasks, a stack of choice points, and trails that restore the state of a
//! choice point.
//!
//! | file | what it does |
//! |---|---|
//! | `goals` | calls a goal: looks it up among the hypotheses, and then resolves it with the rules or their duals |
//! | `hypotheses` | the proof so far, which is the coinductive hypothesis set, and the cycle rules |
//! | `lemmas`, `failures` | tables of the ground goals that have been proved, and of those that have failed |
//! | `body`, `dual` | prove a body, and refute it |
//! | `primitives`, `findall` | the built-in predicates that have no clauses |
//! | `select` | picks the literal of a body that comes next |
//! | `candidates` | lists the atoms that may be true, for left recursion and for the variables of a dual |
//! | `forall` | refutes a body for all values of the variables that have no candidates |

mod body;
mod candidates;
mod dual;
mod failures;
mod findall;
mod forall;
mod goals;
pub mod hypotheses;
mod instance;
mod lemmas;
mod lists;
mod primitives;
mod select;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use loopsat_ground::GroundError;
use loopsat_ground::terms::Warnings;
use loopsat_program::{Signature, Symbol};
use loopsat_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{self, Properties};
use crate::answer::{self, Answer, AnswerKey};
use crate::index::{Cursor, Indices};
use crate::semantics::Cycles;
use crate::store::{self, FREE, NONE, Store, Term};
use crate::{Program, Semantics};
use candidates::Tables;
use dual::Source;
use failures::{Attempt, Failures};
use findall::{NestedSearches, Site, Undecided};
use forall::Forall;
use goals::{Origin, Pending};
use hypotheses::{Goal, Hypotheses, Keys, ROOT, Reason};
use instance::{Instance, Owner};
use lemmas::{Claim, Lemmas};
use lists::Lists;

/// The number of tasks between two checks of the stop flag.
const BATCH: u32 = 256;

/// After this many dead ends without a new answer, a SAT solver is likely to be faster.
const MAX_DEAD_ENDS: u32 = 200_000;

/// A repeated answer counts as this many dead ends.
const REPEATED_ANSWER_COST: u32 = 20;

/// The search ends after it has given up this many branches without a new answer.
const MAX_GAPS: u32 = 1000;

/// How to search.
#[derive(Clone, Debug)]
pub struct Options {
    /// Which models the answers are about.
    pub semantics: Semantics,
    /// Whether answers have their justification.
    pub wants_tree: bool,
    /// The total number of subterms that the long literals of one answer may have. Further long literals are omitted.
    pub room: usize,
    /// Ends the search.
    pub stop: Arc<AtomicBool>,
}

/// Why a search has ended early.
#[derive(Debug)]
pub enum Halt {
    /// The program has an error, or exceeds a limit.
    Invalid(Vec<Diagnostic>),
    /// Top-down search cannot go on, but grounding might work.
    Stuck(Diagnostic),
    /// The search has met many dead ends since its last answer. This is reported once, and the search can be resumed.
    Slow,
    /// The stop flag was raised.
    Stopped,
}

impl From<GroundError> for Halt {
    fn from(error: GroundError) -> Self {
        error.into_diagnostics().map_or(Self::Stopped, Self::Invalid)
    }
}

/// `true` to go on with the next task, and `false` to backtrack.
type Progress = Result<bool, Halt>;

/// A step of the machine. The method of the same name performs it.
#[derive(Clone, Copy)]
enum Task {
    Call(Goal, Origin),
    Open(Goal, Keys),
    Resolve(Term, Cursor, Owner),
    Exit(Pending),
    Fail(Attempt),
    FailInAllModels(failures::Literal, u64),
    Prove(Instance),
    Count {
        member: Term,
        range: [i64; 2],
    },
    Lengthen([Term; 2], i64),
    Collect(Term, Span),
    EndNested(Site),
    Decide(Undecided, bool),
    Deliver(Site, Term),
    Duals {
        node: u32,
        cursor: Cursor,
    },
    Refute(Instance),
    Match(Instance, [Term; 2]),
    Equate(Instance, [Term; 2]),
    ProveThenRefute(Instance, u32),
    Instances(Instance, Term, Source),
    Generalise(u32),
    Enumerate {
        table: u32,
        next: u32,
        atom: Term,
    },
    Complete(u32),
    Check(u32),
    /// Ends the check with this number.
    Finish(Pending, u32),
    /// Drops the choices from this number on.
    Cut(u32),
    /// The alternative of the first choice.
    End,
}

/// A choice point: the alternative task, and the state to restore before it runs.
struct Choice {
    task: Task,
    continuation: u32,
    frames: u32,
    foralls: u32,
    store: store::Mark,
    hypotheses: hypotheses::Mark,
}

/// The answers to the query of one program.
pub struct Search {
    /// The program. Its symbol table has moved to `store`.
    pub(crate) program: Program,
    pub(crate) properties: Vec<Properties>,
    pub(crate) options: Options,
    pub(crate) store: Store,
    pub(crate) hypotheses: Hypotheses,
    /// The goal that stands for the query.
    pub(crate) query: Goal,
    /// Whether the second search, for undefined answers, has begun.
    pub(crate) seeks_undefined: bool,
    cycles: Cycles,
    /// The numbers of the clauses that are constraints. Three-valued semantics have none.
    checks: Vec<u32>,
    /// The continuation frames: each has a task and the index of the next frame. Choice points share frames.
    frames: Vec<(Task, u32)>,
    continuation: u32,
    choices: Vec<Choice>,
    foralls: Vec<Forall>,
    failures: Failures,
    lemmas: Lemmas,
    indices: Indices,
    lists: Lists,
    tables: Tables,
    nested_searches: NestedSearches,
    /// For each variant of a numeric call, the [recursion](hypotheses::Node::recursion) that has last made it.
    numeric_calls: FxHashMap<Symbol, u32>,
    /// How many recursions have been begun.
    recursions: u32,
    /// The first branch that was given up without being refuted.
    gap: Option<Diagnostic>,
    /// The next three count events since the last answer: abandoned branches, dead ends (contradictions and repeated
    /// goals), and nested revisions of a `forall`.
    gaps: u32,
    dead_ends: u32,
    revisions: u32,
    is_known_to_be_slow: bool,
    /// The keys of the answers so far.
    pub(crate) given: FxHashSet<AnswerKey>,
    /// Warnings about undefined operations.
    pub warnings: Warnings,
}

impl Search {
    /// Prepares the search. Nothing is proved yet.
    pub fn new(mut program: Program, options: Options) -> Self {
        let properties = analysis::properties(&program, options.semantics);
        let mut checks = Vec::new();
        if options.semantics.is_two_valued() {
            program.clauses.extend(analysis::odd_loop_checks(&program, &properties));
            checks.extend(program.clauses.iter().zip(0..).filter(|of| of.0.head.is_none()).map(|of| of.1));
        }
        let mut store = Store::new(std::mem::take(&mut program.symbols));
        let Some(predicate) = program.query else { unreachable!("reading makes no program without a query") };
        let first = store.instantiate(&vec![FREE; program.variables.len()], FREE);
        let atom = match program.variables.len() as u32 {
            0 => Term::Ground(store.symbols.function(predicate, &[])),
            count => store.compound(predicate, (first..first + count).map(Term::Cell)),
        };
        let query = Goal { atom, predicate, is_positive: true, parent: ROOT };
        let (frames, choices, foralls, failures, lemmas, indices, tables, given, warnings) =
            Default::default();
        let mut search = Self {
            hypotheses: Hypotheses::new(query),
            nested_searches: NestedSearches::default(),
            numeric_calls: FxHashMap::default(),
            recursions: 0,
            cycles: options.semantics.cycles(),
            lists: Lists::new(program.clauses.iter().map(|clause| clause.body.len())),
            seeks_undefined: false,
            continuation: NONE,
            gap: None,
            gaps: 0,
            dead_ends: 0,
            revisions: 0,
            is_known_to_be_slow: false,
            program,
            properties,
            options,
            store,
            query,
            checks,
            frames,
            choices,
            foralls,
            failures,
            lemmas,
            indices,
            tables,
            given,
            warnings,
        };
        search.start(Task::Check(0));
        search
    }

    /// Whether grounding is a reasonable alternative, because it is sure to terminate or the program was written for a
    /// grounder.
    pub fn can_be_grounded(&self) -> bool {
        !self.program.is_prolog || self.is_finite()
    }

    /// Whether two answers with the same bindings can differ. That needs a semantics with several models, and a shown
    /// literal.
    pub fn tells_models_apart(&self) -> bool {
        self.options.semantics.is_two_valued() && self.program.shows_literals
    }

    /// Whether grounding is sure to end, if the program is safe.
    pub fn is_finite(&self) -> bool {
        self.properties.iter().all(|properties| properties.is_finite)
    }

    /// The next answer that is no repeat. The true ones come before the undefined ones.
    ///
    /// `None` means that there are no more, unless there is a [gap](Self::gap).
    pub fn next_answer(&mut self) -> Result<Option<Answer>, Halt> {
        loop {
            if self.run()? {
                if let Some(answer) = answer::report(self) {
                    (self.gaps, self.dead_ends, self.revisions) = (0, 0, 0);
                    return Ok(Some(answer));
                }
                self.dead_ends += REPEATED_ANSWER_COST;
            } else if self.seeks_undefined || !self.may_be_undefined(self.query.predicate) {
                return Ok(None);
            } else {
                // The query is undefined where neither it nor its negation is false.
                (self.seeks_undefined, self.cycles, self.failures) =
                    (true, self.cycles.for_not_false(), Failures::default());
                self.start(Task::Call(Goal { is_positive: false, ..self.query }, Origin::Other));
            }
        }
    }

    /// Why the search may have missed answers.
    pub fn gap(&self) -> Option<&Diagnostic> {
        self.gap.as_ref()
    }

    /// Pushes a choice point, so that the next backtrack calls the query and continues with `then`.
    fn start(&mut self, then: Task) {
        self.choose(Task::End);
        self.push(then);
        self.choose(Task::Call(self.query, Origin::Other));
    }

    /// Backtracks, and then runs until no task or no choice point is left. Returns whether it has found a proof.
    fn run(&mut self) -> Progress {
        let mut goes_on = false;
        loop {
            if self.options.stop.load(Ordering::Relaxed) {
                return Err(Halt::Stopped);
            }
            if self.store.is_nearly_full() || self.frames.len() > 1 << 31 {
                return Err(Halt::Invalid(vec![Diagnostic::error("the proof has more than 2^31 terms")]));
            }
            for _ in 0..BATCH {
                if !goes_on && self.dead_ends > MAX_DEAD_ENDS {
                    self.dead_ends = 0;
                    if !std::mem::replace(&mut self.is_known_to_be_slow, true) {
                        return Err(Halt::Slow);
                    }
                }
                let Some(task) = (if goes_on { self.pop() } else { self.backtrack() }) else {
                    return Ok(goes_on);
                };
                goes_on = self.perform(task)?;
            }
        }
    }

    fn perform(&mut self, task: Task) -> Progress {
        Ok(match task {
            Task::Call(goal, origin) => self.call(goal, origin)?,
            Task::Open(goal, keys) => self.open(goal, keys)?,
            Task::Resolve(atom, cursor, owner) => self.resolve(atom, cursor, owner),
            Task::Exit(pending) => self.exit(pending)?,
            Task::Fail(attempt) => self.fail(attempt),
            Task::FailInAllModels(literal, model_dependencies) => {
                self.fail_in_all_models(literal, model_dependencies)
            }
            Task::Prove(instance) => self.prove(instance)?,
            Task::Count { member, range } => self.count(member, range),
            Task::Lengthen(terms, known) => self.lengthen(terms, known),
            Task::Collect(template, span) => self.collect(template, span)?,
            Task::EndNested(site) => self.end_nested(site)?,
            Task::Decide(undecided, is_positive) => self.decide(undecided, is_positive)?,
            Task::Deliver(site, list) => self.deliver(site, list),
            Task::Duals { node, cursor } => self.duals(node, cursor),
            Task::Refute(instance) => self.refute(instance)?,
            Task::Match(instance, terms) => self.r#match(instance, terms),
            Task::Equate(instance, terms) => self.equate(instance, terms),
            Task::ProveThenRefute(instance, literal) => self.prove_then_refute(instance, literal),
            Task::Instances(instance, pattern, source) => self.instances(instance, pattern, source),
            Task::Generalise(forall) => self.generalise(forall)?,
            Task::Enumerate { table, next, atom } => self.enumerate(table, next, atom),
            Task::Complete(table) => self.complete(table),
            Task::Check(number) => self.check(number),
            Task::Finish(pending, number) => {
                self.finish(pending, Claim::Check(number), false);
                true
            }
            Task::Cut(count) => {
                self.choices.truncate(count as usize);
                true
            }
            Task::End => false,
        })
    }

    /// Makes `task` the next one. It always returns `true`, so that a caller can end with it.
    fn push(&mut self, task: Task) -> bool {
        self.frames.push((task, self.continuation));
        self.continuation = self.frames.len() as u32 - 1;
        true
    }

    fn pop(&mut self) -> Option<Task> {
        let frame = self.continuation;
        let task;
        (task, self.continuation) = *self.frames.get(frame as usize)?;
        if frame as usize + 1 == self.frames.len()
            && self.choices.last().is_none_or(|last| last.frames <= frame)
        {
            self.frames.pop();
        }
        Some(task)
    }

    /// Pushes a choice point that runs `task` on backtracking.
    fn choose(&mut self, task: Task) {
        let (frames, foralls) = (self.frames.len() as u32, self.foralls.len() as u32);
        let (store, hypotheses) = (self.store.mark(), self.hypotheses.mark());
        self.choices.push(Choice {
            task,
            continuation: self.continuation,
            frames,
            foralls,
            store,
            hypotheses,
        });
    }

    fn backtrack(&mut self) -> Option<Task> {
        let choice = self.choices.pop()?;
        self.continuation = choice.continuation;
        self.frames.truncate(choice.frames as usize);
        self.foralls.truncate(choice.foralls as usize);
        self.store.undo(choice.store);
        self.hypotheses.undo(choice.hypotheses);
        Some(choice.task)
    }

    /// Abandons a branch below `node` that may have had a proof, and records the gap.
    fn give_up(&mut self, node: u32, why: &str, span: Span) -> Progress {
        let gap = Diagnostic::error(format!("the search cannot decide this: {why}")).at(span);
        let gap = gap.help("let an atom with finitely many instances bind the variables first");
        if self.hypotheses.node(node).must_decide {
            return Err(Halt::Stuck(gap));
        }
        self.gap.get_or_insert(gap);
        self.gaps += 1;
        if self.gaps == MAX_GAPS {
            self.choices.truncate(1);
        }
        Ok(false)
    }

    pub(crate) fn properties(&self, predicate: Signature) -> Properties {
        self.properties[predicate.index()]
    }

    /// Whether its atoms have one value each, so that any proof of one is as good as another.
    pub(crate) fn is_determinate(&self, predicate: Signature) -> bool {
        self.properties(predicate).has_fixed_values || !self.options.semantics.is_two_valued()
    }

    pub(crate) fn may_be_undefined(&self, predicate: Signature) -> bool {
        !self.properties(predicate).has_fixed_values && !self.options.semantics.is_two_valued()
    }

    fn symbols(&mut self, terms: [Term; 2]) -> [Option<Symbol>; 2] {
        terms.map(|term| self.store.ground(term))
    }

    /// Refutes the bodies of the constraints, starting with the one at `number`.
    fn check(&mut self, number: u32) -> bool {
        let Some(&clause) = self.checks.get(number as usize) else { return true };
        self.push(Task::Check(number + 1));
        if self.use_lemma(Claim::Check(number), self.hypotheses.placeholder(ROOT)) {
            return true;
        }
        let (choices, outer_premise) = (self.choices.len() as u32, self.hypotheses.begin_proof());
        let node =
            self.hypotheses.add_placeholder(ROOT, Reason::Check(self.program.clauses[clause as usize].span));
        self.push(Task::Finish(Pending { node, choices, outer_premise }, number));
        let instance = self.instance(clause, store::Cell::Universal, Owner::Goal(node));
        self.push(Task::Refute(instance))
    }
}
