//! The steps of grounding: one for most programs, and as many as it takes under `#include <incmode>.`
//!
//! As in gringo, a step adds instances of its own rules over all atoms so far, and never returns to an earlier rule.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use loopsat_program::{Assigned, Atom, External, Externals, Program, Shown, Signature, Symbol, Value};
use loopsat_syntax::{Diagnostic, Sources, Span, Topic};

use crate::given::{Given, Outline};
use crate::input::Block;
use crate::instantiate::instantiate;
use crate::lower::{Context, lower};
use crate::relation::NOWHERE;
use crate::rule::{Rules, is_auxiliary, origin, span};
use crate::store::Store;
use crate::tally::Tally;
use crate::{Count, GroundError, Input, Mode, Probe, output};

/// The loop of `#include <incmode>.`, from the constants `imin`, `imax` and `istop`.
struct Incmode {
    span: Span,
    least: i64,
    most: Option<i64>,
    stop: String,
    /// `query(t)` of the last step.
    query: Option<Atom>,
}

/// Grounds a program, step by step.
pub struct Grounder {
    blocks: Vec<Block>,
    context: Context,
    store: Store,
    externals: Externals,
    incmode: Option<Incmode>,
    steps: i64,
    /// How many atoms and rules there were before the last step.
    old_atoms: usize,
    old_rules: usize,
    /// By atom: whether it is in a head among those rules.
    has_rule: Vec<bool>,
    /// Waits for the last step. The rules of an earlier one must not meet the atoms of a later one.
    given: Option<Given>,
    heads: Vec<(Signature, Span)>,
    /// In [`Mode::Explaining`], the rules of all steps.
    kept: Rules,
    /// Which atoms are external, and which of them rules define, depends on the instances that a grounding keeps. So in
    /// the other modes a simplifying grounder runs beside this one to decide that. It borrows the symbols for each step.
    simplifying: Option<Box<Grounder>>,
    /// For a check: the input once more, to start again from if the whole ground program is too large.
    spare: Option<Box<Input>>,
}

impl Grounder {
    /// A grounder that gives up when `stop` is raised.
    pub fn new(input: Input, mode: Mode, stop: Arc<AtomicBool>) -> Result<Self, Diagnostic> {
        let spare =
            input.given.as_ref().is_some_and(|given| !given.is_narrow).then(|| Box::new(input.clone()));
        let deciding = if mode == Mode::Simplifying { None } else { input.deciding_externals() };
        let Input {
            symbols,
            blocks,
            definitions,
            shown,
            declared,
            incmode,
            warnings,
            mut given,
            is_for_tableau,
            progress,
        } = input;
        let statements = blocks.iter().flat_map(|block| &block.statements).map(|statement| statement.span);
        let mut store = Store::new(symbols, mode, stop, Tally::new(statements, progress));
        (store.warnings, store.cardinalities) = (warnings, is_for_tableau.then(Vec::new));
        let mut context = Context::new(&definitions, declared, shown.iter().flatten(), &mut store)?;
        if let Some(shown) = shown {
            let shown: Vec<_> = shown.into_iter().map(|(signature, _)| signature).collect();
            given.iter_mut().for_each(|given| given.show_only(&shown));
            store.program.shown = Shown::Only(shown);
        }
        let symbols = &mut store.program.symbols;
        let incmode = incmode.map(|span| {
            context.defined.insert(symbols.signature("query", 1, false));
            let [least, most, stop] = ["imin", "imax", "istop"].map(|name| context.constant(name, symbols));
            let [least, most] = [least, most].map(|bound| symbols.as_integer(bound?));
            let stop = match stop.map(|stop| symbols.value(stop)) {
                Some(Value::String(text)) => text.to_owned(),
                _ => "SAT".to_owned(),
            };
            Incmode { span, least: least.unwrap_or(0), most, stop, query: None }
        });
        let mut simplifying = None;
        if let Some(input) = deciding {
            let input = input.with_symbols(std::mem::take(symbols));
            let mut grounder = Box::new(Self::new(input, Mode::Simplifying, store.stop.clone())?);
            store.swap_symbols(&mut grounder.store);
            simplifying = Some(grounder);
        }
        let (externals, heads, kept, steps, old_atoms, old_rules, has_rule) = Default::default();
        Ok(Self {
            blocks,
            context,
            store,
            externals,
            incmode,
            steps,
            old_atoms,
            old_rules,
            has_rule,
            given,
            heads,
            kept,
            simplifying,
            spare,
        })
    }

    /// How many steps there are at most; `Err` with the place of the directive if only solving can tell.
    pub fn most_steps(&self) -> Result<i64, Span> {
        self.incmode.as_ref().map_or(Ok(1), |incmode| incmode.most.ok_or(incmode.span))
    }

    /// Whether there can be no further step.
    pub fn is_over(&self) -> bool {
        self.most_steps().is_ok_and(|most| self.steps >= most)
    }

    /// Whether a step is due, given whether the program of the last one had a model.
    pub fn has_step(&self, was_satisfiable: bool) -> bool {
        let goes_on = |incmode: &Incmode| {
            let is_wanted = match &*incmode.stop {
                "SAT" => !was_satisfiable,
                "UNSAT" => was_satisfiable,
                other => other == "UNKNOWN",
            };
            is_wanted || self.steps < incmode.least
        };
        !self.is_over() && (self.steps == 0 || self.incmode.as_ref().is_some_and(goes_on))
    }

    /// Grounds one more step: `base` or else `step(t)`, with `check(t)` if there are several.
    pub fn step(&mut self) -> Result<(), GroundError> {
        let result = self.ground_step();
        let is_too_large = matches!(result, Err(GroundError::Stopped)) && self.store.is_past_step_limit();
        if let Some(mut input) = self.spare.take_if(|_| is_too_large) {
            input.narrow();
            let steps = self.steps;
            *self = Self::new(*input, self.store.mode, self.store.stop.clone())?;
            return (0..steps).try_for_each(|_| self.step());
        }
        result?;
        let Some(other) = &mut self.simplifying else { return Ok(()) };
        self.store.swap_symbols(&mut other.store);
        let result = other.step();
        self.store.swap_symbols(&mut other.store);
        result
    }

    fn ground_step(&mut self) -> Result<(), GroundError> {
        let number = self.store.program.symbols.integer(self.steps);
        let mut blocks: Vec<Block> = self.blocks.extract_if(.., |block| block.is("base", 0)).collect();
        if self.incmode.is_some() {
            let is_due = |block: &&Block| block.is("check", 1) || self.steps > 0 && block.is("step", 1);
            blocks.extend(self.blocks.iter().filter(is_due).cloned());
        }
        self.forget_false_atoms();
        self.old_atoms = self.store.program.atoms().len();
        self.old_rules = self.store.program.rules().len();
        self.steps += 1;

        let mut rules = lower(blocks, number, &mut self.context, &mut self.store)?;
        if self.context.skips_shown_terms {
            self.store.program.shown = Shown::All;
        }
        if self.given.is_some() {
            let general = rules.rules.iter().filter(|rule| !rule.is_kept_as_written);
            let heads =
                general.flat_map(|rule| rule.head.derived().iter().map(|of| (of.predicate, rule.span)));
            self.heads.extend(heads.filter(|&(of, _)| !is_auxiliary(of, &self.store.program.symbols)));
        }
        if self.is_over() {
            self.store.given = self.given.take();
            let budget = self.store.given.as_ref().and_then(|given| given.budget(rules.rules.len()));
            self.store.step_limit = budget.map(|budget| self.store.tally.clock() + budget);
        }
        self.store.edge = self.context.collectors.edge.filter(|_| self.store.mode == Mode::Explaining);
        let query = self.incmode.is_some().then(|| self.declare_query(number));
        instantiate(&mut rules, &mut self.store)?;
        output::add_externals(&rules.externals, &mut self.externals, &mut self.store);
        if let (Some(incmode), Some(query)) = (&mut self.incmode, query) {
            let (externals, origin) = (&mut self.externals, origin(incmode.span));
            externals.set(query, External::True, origin);
            incmode
                .query
                .replace(query)
                .into_iter()
                .for_each(|old| externals.set(old, External::Released, origin));
        }
        self.warn_of_redefinitions();
        if self.store.mode == Mode::Explaining {
            self.kept.rules.append(&mut rules.rules);
            self.kept.aggregates.append(&mut rules.aggregates);
        }
        Ok(())
    }

    fn declare_query(&mut self, number: Symbol) -> Atom {
        // In the first step its predicate has no relation yet.
        self.store.begin_step();
        let symbols = &mut self.store.program.symbols;
        let predicate = symbols.signature("query", 1, false);
        let query = symbols.function(predicate, &[number]);
        let query = self.store.instance(predicate, query);
        self.store.derive(query, false);
        self.store.literal(query).atom()
    }

    /// An atom that the last step leaves without a rule, and that is not external or is released, stays false in the
    /// rules so far. If a later step derives or declares one of that name, that is a new atom.
    fn forget_false_atoms(&mut self) {
        let program = &self.store.program;
        self.has_rule.resize(program.atoms().len(), false);
        for number in self.old_rules..program.rules().len() {
            program.rule(number).head.iter().for_each(|atom| self.has_rule[atom.index()] = true);
        }
        // The atoms `query(t)` keep their names, which explanations and the ground text mention.
        let released =
            self.externals.take_released(self.incmode.as_ref().map(|incmode| origin(incmode.span)));
        for atom in program.atoms().skip(self.old_atoms).chain(released) {
            let Some(instance) = self.store.program.name(atom).map(|name| self.store.atom(name)) else {
                continue;
            };
            // In a classical model an atom needs no rule.
            let may_hold =
                self.has_rule[atom.index()] || self.externals.has(atom) || self.store.mode == Mode::Classical;
            if self.store.position(instance) == NOWHERE || !may_hold {
                self.store.alias(instance, None);
                self.store.program.set_name(atom, None);
            }
        }
    }

    fn warn_of_redefinitions(&mut self) {
        let Store { program, warnings, .. } = &mut self.store;
        for rule in program.rules().skip(self.old_rules).take_while(|_| self.old_atoms > 0) {
            let old = rule.head.iter().filter(|atom| atom.index() < self.old_atoms);
            for name in old.filter(|&&atom| !self.externals.has(atom)).filter_map(|&atom| program.name(atom))
            {
                let name = program.symbols.display(name);
                let message = format_args!("redefinition of `{name}`, which an earlier step defined");
                warnings.add(Topic::Other, span(rule.origin), message);
            }
        }
    }

    /// The ground program of all steps so far. After the last possible step it can be had only once.
    pub fn program(&mut self) -> Program {
        let (is_over, externals) = (self.is_over(), self.assigned_externals());
        output::finish(&self.context.collectors, &externals, &mut self.store, is_over)
    }

    /// The true and the free external atoms that no rule defines. The others get a warning.
    fn assigned_externals(&mut self) -> Vec<Assigned> {
        let deciding = self.simplifying.as_deref().unwrap_or(self);
        let program = &deciding.store.program;
        let named = |all: Vec<Assigned>| {
            Vec::from_iter(all.into_iter().filter_map(|of| Some((program.name(of.atom)?, of))))
        };
        let [assigned, defined] = <[_; 2]>::from(deciding.externals.partition(program)).map(named);
        let store = &mut self.store;
        for (name, Assigned { origin, .. }) in defined {
            let name = store.program.symbols.display(name);
            let message = format_args!("rules define the external atom `{name}`, so its value is ignored");
            store.warnings.add(Topic::Other, span(origin), message);
        }
        let own = |(name, external)| Assigned { atom: store.literal(store.atom(name)).atom(), ..external };
        assigned.into_iter().map(own).collect()
    }

    /// After a grounding in [`Mode::Explaining`]: the program of all steps so far, and what knows its source.
    pub fn into_probe(mut self, sources: Arc<Sources>) -> (Program, Probe) {
        let externals = self.assigned_externals();
        let program = output::finish(&self.context.collectors, &externals, &mut self.store, false);
        (program, Probe::new(self.kept, self.store, sources))
    }

    /// After the last step: what each statement but the plain facts has taken, in the order of the text.
    pub fn take_counts(&mut self) -> Vec<Count> {
        let mut counts =
            if self.is_over() { std::mem::take(&mut self.store.tally.counts) } else { Vec::new() };
        counts.retain(|count| count.span != Span::default());
        counts
    }

    /// It is whole only after a grounding for a check or a tableau.
    pub fn take_outline(&mut self) -> Outline {
        Outline {
            heads: std::mem::take(&mut self.heads),
            is_narrow: self.store.given.as_ref().is_some_and(|given| given.is_narrow),
            shows_terms: self.context.collectors.show.is_some(),
            cardinalities: self.store.cardinalities.as_mut().map(std::mem::take).unwrap_or_default(),
        }
    }

    /// The warnings since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.store.warnings.new)
    }
}
