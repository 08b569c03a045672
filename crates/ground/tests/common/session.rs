//! A multi-shot grounder that takes and gives text.

use loopsat_ground::{Functions, GroundError, Grounder, Input, Mode};
use loopsat_program::{External, Origin, Program, Symbol, Symbols};
use loopsat_solve::Semantics;
use loopsat_syntax::Sources;

/// `@id(X)` is `X`, `@all(..)` is each argument, `@fail(X)` fails if `X` is 2, and there are no others.
pub struct TestFunctions;

impl Functions for TestFunctions {
    fn call(
        &mut self,
        name: &str,
        arguments: &[Symbol],
        symbols: &mut Symbols,
    ) -> Result<Option<Vec<Symbol>>, String> {
        match name {
            "fail" if symbols.as_integer(arguments[0]) == Some(2) => Err("two is too many".into()),
            "id" | "all" | "fail" => Ok(Some(arguments.to_vec())),
            _ => Ok(None),
        }
    }
}

pub struct Session {
    pub grounder: Grounder,
    pub sources: Sources,
}

impl Session {
    pub fn new(mode: Mode) -> Self {
        Self {
            grounder: Grounder::new(Input::default(), mode, Default::default()).unwrap(),
            sources: Sources::default(),
        }
    }

    /// A simplifying grounder that has this text and has grounded nothing.
    pub fn with(text: &str) -> Self {
        let mut session = Self::new(Mode::Simplifying);
        session.add(text).unwrap();
        session
    }

    pub fn add(&mut self, text: &str) -> Result<(), GroundError> {
        let source = self.sources.add("test", text.into()).unwrap();
        self.grounder.add("base", &[], source, &mut self.sources)
    }

    pub fn symbol(&mut self, text: &str) -> Symbol {
        self.grounder.ground_program_mut().symbols.parse(text)
    }

    /// Grounds parts that are written as `base step(1)`.
    pub fn try_ground(&mut self, parts: &str) -> Result<(), GroundError> {
        let mut part = |text: &str| {
            let symbol = self.symbol(text);
            let symbols = &self.grounder.ground_program().symbols;
            (
                symbols.name(symbols.as_function(symbol).unwrap().0).to_owned(),
                symbols.arguments(symbol).to_vec(),
            )
        };
        let parts = Vec::from_iter(parts.split_whitespace().map(&mut part));
        let parts = Vec::from_iter(parts.iter().map(|(name, arguments)| (&**name, &arguments[..])));
        self.grounder.ground(&parts, &mut TestFunctions)
    }

    #[track_caller]
    pub fn ground(&mut self, parts: &str) -> &mut Self {
        self.try_ground(parts).unwrap();
        self
    }

    pub fn assign(&mut self, name: &str, value: External) -> &mut Self {
        let name = self.symbol(name);
        let atom = self.grounder.lookup(name).unwrap().atom.unwrap();
        self.grounder.ground_program_mut().externals.set(atom, value, Origin::default());
        self
    }

    /// Ends the step, and returns a settled copy of the program.
    pub fn program(&mut self) -> Program {
        self.grounder.end_step();
        let mut program = self.grounder.ground_program().clone();
        program.settle();
        let mut names = std::collections::HashSet::new();
        assert!(program.named().all(|(name, _)| names.insert(name)), "a name occurs twice");
        program
    }

    /// Ends the step, and returns the stable models.
    pub fn models(&mut self) -> Vec<String> {
        super::models_of(&self.program(), Semantics::Stable)
    }

    pub fn warnings(&mut self) -> Vec<String> {
        self.grounder.take_warnings().into_iter().map(|warning| warning.message).collect()
    }
}
