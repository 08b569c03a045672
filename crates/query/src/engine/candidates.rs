//! The candidates of an atom with variables: a set of instances that includes every instance that is not false in all
//! models.
//!
//! The candidates are the answers of tabled resolution. That resolution ignores negated literals, unless their value is
//! the same in all models. The tables of one component that call each other form a session. A session works in small
//! steps as answers are requested, so an infinite table yields its answers too. Each step runs on the machine, and ends
//! by failing.

use std::collections::VecDeque;

use loopsat_program::{Signature, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::Origin;
use super::hypotheses::{Goal, ROOT, Reason};
use super::{Instance, Owner, Search, Task};
use crate::store::{FREE, Term};

/// A rule that waits for answers, with the values of its variables and of the atom that it has called.
type Consumer = (Instance, Symbol);

struct Table {
    call: Symbol,
    predicate: Signature,
    session: u32,
    answers: Vec<Symbol>,
    consumers: Vec<Consumer>,
}

enum Work {
    Start(u32),
    Resume(Consumer, Symbol),
}

#[derive(Default)]
struct Session {
    work: VecDeque<Work>,
    /// The tables of the session by their calls. The map is emptied when the session is complete.
    members: FxHashMap<Symbol, u32>,
}

#[derive(Default)]
pub struct Tables {
    tables: Vec<Table>,
    sessions: Vec<Session>,
    /// The complete tables and the first table of each session, by their calls.
    known: FxHashMap<Symbol, u32>,
    answers: FxHashSet<(u32, Symbol)>,
}

impl Tables {
    /// The table of a variant.
    pub fn start(&mut self, call: Symbol, predicate: Signature) -> u32 {
        self.known.get(&call).copied().unwrap_or_else(|| {
            self.sessions.push(Session::default());
            let table = self.add(call, predicate, self.sessions.len() as u32 - 1);
            self.known.insert(call, table);
            table
        })
    }

    fn add(&mut self, call: Symbol, predicate: Signature, session: u32) -> u32 {
        let table = self.tables.len() as u32;
        self.tables.push(Table { call, predicate, session, answers: Vec::new(), consumers: Vec::new() });
        let session = self.session(table);
        session.members.insert(call, table);
        session.work.push_back(Work::Start(table));
        table
    }

    fn session(&mut self, table: u32) -> &mut Session {
        &mut self.sessions[self.tables[table as usize].session as usize]
    }

    pub fn answer(&self, table: u32, number: u32) -> Option<Symbol> {
        self.tables[table as usize].answers.get(number as usize).copied()
    }

    fn record(&mut self, number: u32, answer: Symbol) {
        if self.answers.insert((number, answer)) {
            let table = &mut self.tables[number as usize];
            table.answers.push(answer);
            let work = table.consumers.iter().map(|&consumer| Work::Resume(consumer, answer));
            self.sessions[table.session as usize].work.extend(work);
        }
    }

    fn consume(&mut self, table: u32, consumer: Consumer) {
        let table = &mut self.tables[table as usize];
        table.consumers.push(consumer);
        let work = table.answers.iter().map(|&answer| Work::Resume(consumer, answer));
        self.sessions[table.session as usize].work.extend(work);
    }

    /// Takes the next step of the table's session, or marks the session complete. No other step of the session may be
    /// running.
    fn next_work(&mut self, table: u32) -> Option<Work> {
        let work = self.session(table).work.pop_front();
        if work.is_none() {
            let session = std::mem::take(self.session(table));
            session.members.values().for_each(|&table| self.tables[table as usize].consumers = Vec::new());
            self.known.extend(session.members);
        }
        work
    }
}

impl Search {
    /// Unifies `atom` with each answer from `next` on.
    pub(super) fn enumerate(&mut self, table: u32, next: u32, atom: Term) -> bool {
        let Some(answer) = self.tables.answer(table, next) else {
            return self
                .tables
                .next_work(table)
                .is_some_and(|work| self.work(work, Task::Enumerate { table, next, atom }));
        };
        self.choose(Task::Enumerate { table, next: next + 1, atom });
        let answer = self.store.thaw(answer, FREE);
        self.store.unify(atom, answer)
    }

    /// Succeeds when the table has all its answers.
    pub(super) fn complete(&mut self, table: u32) -> bool {
        self.tables.next_work(table).is_none_or(|work| self.work(work, Task::Complete(table)))
    }

    fn work(&mut self, work: Work, afterwards: Task) -> bool {
        self.choose(afterwards);
        match work {
            Work::Start(number) => {
                let Table { call, predicate, .. } = self.tables.tables[number as usize];
                let atom = self.store.thaw(call, FREE);
                let cursor = self.indices.select(atom, predicate, &self.program, &mut self.store);
                self.resolve(atom, cursor, Owner::Table(number))
            }
            Work::Resume((instance, values), answer) => {
                let [values, answer] = [values, answer].map(|symbol| self.store.thaw(symbol, FREE));
                let (instance, atom) = self.with_values(instance, values);
                self.store.unify(atom, answer) && self.push(Task::Prove(instance))
            }
        }
    }

    /// Handles the head of a rule whose body is proved. A table records it as an answer, and fails in order to get the
    /// next one.
    pub(super) fn derive(&mut self, head: Term, owner: Owner) -> bool {
        let Owner::Table(table) = owner else { return true };
        self.tables.record(table, self.store.variant(head));
        false
    }

    /// Calls a literal of a rule for `table`. The next task is to prove the `rest`. A negated atom must be ground.
    pub(super) fn call_in_table(&mut self, goal: Goal, rest: Instance, table: u32) -> bool {
        let (properties, is_recursive) =
            (self.properties(goal.predicate), self.is_recursive_call(rest, goal.predicate));
        if !goal.is_positive {
            if properties.has_fixed_values && !is_recursive {
                let parent = self.hypotheses.add_placeholder(ROOT, Reason::Hidden);
                self.hypotheses.nodes[parent as usize].must_decide = true;
                self.push(Task::Call(Goal { parent, ..goal }, Origin::Other));
            }
            return true;
        }
        if properties.is_facts {
            let cursor = self.indices.select(goal.atom, goal.predicate, &self.program, &mut self.store);
            return self.resolve(goal.atom, cursor, Owner::None);
        }
        let call = self.store.variant(goal.atom);
        let known = self.tables.known.get(&call).copied();
        if !is_recursive || known.is_some_and(|known| self.tables.session(known).members.is_empty()) {
            let table = self.tables.start(call, goal.predicate);
            return self.enumerate(table, 0, goal.atom);
        }
        let member = match self.tables.session(table).members.get(&call) {
            // If an atom may support itself, a call that may close a cycle is assumed to hold.
            Some(_) if !self.options.semantics.is_founded() && properties.descending == 0 => return true,
            Some(&member) => member,
            None => self.tables.add(call, goal.predicate, self.tables.tables[table as usize].session),
        };
        let values = self.values(rest, goal.atom);
        self.tables.consume(member, (rest, self.store.variant(values)));
        false
    }
}
