//! The blocks of the program by the name of their part, and the constants that apply to each.
//!
//! As in clingo, a block gets the constants that are defined at the first ground call after it was added, whichever parts
//! that call asks for. Later definitions do not change it.

use std::sync::Arc;

use loopsat_program::{Symbol, Symbols};
use loopsat_syntax::ast::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lower::{BlockInstance, Definitions, Predicates, Text};
use crate::statements::Block;

#[derive(Default)]
pub struct Parts {
    blocks: Vec<Block>,
    /// The constants of the first blocks. The other blocks are newer than the last successful ground call.
    fixed: Vec<Arc<Definitions>>,
    /// All constants so far.
    pub definitions: Arc<Definitions>,
    /// The numbers of the blocks with each name.
    by_name: FxHashMap<Name, Vec<usize>>,
}

/// The number of a block, and the values of its parameters.
pub type Selected<'a> = (usize, &'a [Symbol]);

impl Parts {
    pub fn add(&mut self, block: Block) {
        if !block.facts.is_empty() || !block.statements.is_empty() {
            self.by_name.entry(block.name.clone()).or_default().push(self.blocks.len());
            self.blocks.push(block);
        }
    }

    /// Like [`Self::add`], but continues the last block if that is of the same part and newer than the last ground call.
    pub fn extend_last(&mut self, mut block: Block) {
        match self.blocks[self.fixed.len()..].last_mut() {
            Some(last) if (&last.name, &last.parameters) == (&block.name, &block.parameters) => {
                last.facts.append(&mut block.facts);
                last.statements.append(&mut block.statements);
            }
            _ => self.add(block),
        }
    }

    /// The blocks of these parts in the order of the text, except that those without parameters come first.
    pub fn select<'a>(&self, parts: &[(&str, &'a [Symbol])]) -> Vec<Selected<'a>> {
        let (mut seen, mut selected) = (FxHashSet::default(), Vec::new());
        for &(name, arguments) in parts.iter().filter(|&part| seen.insert(part)) {
            let numbers = self.by_name.get(name).into_iter().flatten();
            let numbers = numbers.filter(|&&number| self.blocks[number].parameters.len() == arguments.len());
            selected.extend(numbers.map(|&number| (number, arguments)));
        }
        selected.sort_by_key(|&(number, arguments)| (!arguments.is_empty(), number));
        selected
    }

    /// The selected blocks, ready to be lowered. With `consumes_base` the text of `base` is moved out.
    pub fn instances<'a>(
        &'a mut self,
        selected: &[Selected<'a>],
        consumes_base: bool,
    ) -> Vec<BlockInstance<'a>> {
        let take = |&(number, _): &Selected| {
            let block = &mut self.blocks[number];
            (consumes_base && block.is_base()).then(|| std::mem::replace(block, Block::new("base", &[])))
        };
        let taken = Vec::from_iter(selected.iter().map(take));
        let instance = |(&(number, arguments), taken): (&Selected<'a>, Option<Block>)| BlockInstance {
            text: taken.map_or(Text::Borrowed(&self.blocks[number]), Text::Owned),
            definitions: self.fixed.get(number).unwrap_or(&self.definitions),
            arguments,
        };
        selected.iter().zip(taken).map(instance).collect()
    }

    /// Declares the head predicates of the new blocks of `base`, unless `base` is among the selected parts.
    ///
    /// Those of the other parts are declared as they are read. `base` is left out there because it can be huge, and
    /// lowering it declares them anyway.
    pub fn declare_skipped_base(
        &self,
        selected: &[Selected],
        predicates: &mut Predicates,
        symbols: &mut Symbols,
    ) {
        if !selected.iter().any(|&(number, _)| self.blocks[number].is_base()) {
            for block in self.blocks[self.fixed.len()..].iter().filter(|block| block.is_base()) {
                predicates.defined.extend(block.head_predicates(symbols));
            }
        }
    }

    /// Records that the selected blocks have been grounded.
    pub fn finish_call(&mut self, selected: &[Selected]) {
        self.fixed.resize(self.blocks.len(), self.definitions.clone());
        // Grounding the facts of a block without parameters again would add nothing.
        for &(number, _) in selected.iter().filter(|(_, arguments)| arguments.is_empty()) {
            self.blocks[number].facts = Vec::new();
        }
    }
}
