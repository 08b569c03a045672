//! Interned ground terms.
//!
//! Equal terms are the same [`Symbol`], so equality and hashing never look inside. Grounding can build terms
//! of any depth: nothing here recurses.

mod import;
mod order;
mod parse;
mod print;

pub use print::{TermView, write_term};
use rustc_hash::FxHashMap;

use crate::RowSet;
use crate::table::{Table, hash};

/// A ground term in [`Symbols`]: an integer of 31 bits (odd), or twice the offset of a record (even).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    /// `#inf`, the least term.
    pub const INFIMUM: Symbol = Symbol(0);
    /// `#sup`, the greatest term.
    pub const SUPREMUM: Symbol = Symbol(2);

    #[inline]
    fn of_small_integer(number: i64) -> Option<Self> {
        (-(1 << 30)..1 << 30).contains(&number).then_some(Symbol((number as u32) << 1 | 1))
    }

    fn small_integer(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(i64::from(self.0 as i32 >> 1))
    }

    fn offset(self) -> usize {
        self.0 as usize >> 1
    }
}

/// A name with an arity and a classical sign. Tuples have the empty name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signature(u32);

impl Signature {
    /// The signature with this [index](Self::index), which must exist.
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Signatures are numbered densely from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outermost level of a [`Symbol`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// `#inf`
    Infimum,
    /// An integer.
    Integer(i64),
    /// A string, without quotes or escapes.
    String(&'a str),
    /// A constant, a function term or a tuple.
    Function(Signature, &'a [Symbol]),
    /// Output text of a ground input that is no term.
    Verbatim(&'a str),
    /// `#sup`
    Supremum,
}

/// The first word of a record is one of these, or else a signature.
const INFIMUM: u32 = u32::MAX;
const SUPREMUM: u32 = u32::MAX - 1;
const INTEGER: u32 = u32::MAX - 2;
const STRING: u32 = u32::MAX - 3;
const VERBATIM: u32 = u32::MAX - 4;

#[derive(Clone, Debug)]
struct Family {
    name: u32,
    arity: u32,
    negated: bool,
    /// One table per signature keeps lookups in small predicates within the cache.
    members: Table,
}

/// The store of all symbols of a program.
#[derive(Clone, Debug)]
pub struct Symbols {
    /// A function term is `[signature, ordinal, arguments..]`; any other record is `[tag, low, high]`.
    records: Vec<Symbol>,
    families: Vec<Family>,
    signatures: FxHashMap<(u32, u32, bool), Signature>,
    scalars: FxHashMap<(u32, i64), Symbol>,
    texts: Vec<Box<str>>,
    /// The first eight bytes of each text, as a number that orders them.
    prefixes: Vec<u64>,
    text_numbers: RowSet<u8>,
}

impl Default for Symbols {
    fn default() -> Self {
        Self {
            records: vec![Symbol(INFIMUM), Symbol(SUPREMUM)],
            families: Vec::new(),
            signatures: FxHashMap::default(),
            scalars: FxHashMap::default(),
            texts: Vec::new(),
            prefixes: Vec::new(),
            text_numbers: RowSet::default(),
        }
    }
}

fn arguments_of(records: &[Symbol], symbol: Symbol, arity: usize) -> &[Symbol] {
    &records[symbol.offset() + 2..][..arity]
}

impl Symbols {
    fn text(&mut self, text: &str) -> u32 {
        let (number, is_new) = self.text_numbers.insert(text.as_bytes());
        if is_new {
            self.texts.push(text.into());
            self.prefixes.push(u64::from_be_bytes(std::array::from_fn(|i| {
                text.as_bytes().get(i).copied().unwrap_or(0)
            })));
        }
        number as u32
    }

    fn next_symbol(records: &[Symbol]) -> Symbol {
        Symbol(u32::try_from(records.len() * 2).expect("producers stop at `is_nearly_full`"))
    }

    fn scalar(&mut self, tag: u32, payload: i64) -> Symbol {
        *self.scalars.entry((tag, payload)).or_insert_with(|| {
            let symbol = Self::next_symbol(&self.records);
            self.records.extend([tag, payload as u32, (payload >> 32) as u32].map(Symbol));
            symbol
        })
    }

    /// Whether offsets are about to run out, at 7 GiB of terms.
    pub fn is_nearly_full(&self) -> bool {
        self.records.len() > 7 << 28
    }

    /// The symbol of an integer.
    #[inline]
    pub fn integer(&mut self, number: i64) -> Symbol {
        Symbol::of_small_integer(number).unwrap_or_else(|| self.scalar(INTEGER, number))
    }

    /// The symbol of a string.
    pub fn string(&mut self, text: &str) -> Symbol {
        let text = self.text(text);
        self.scalar(STRING, text.into())
    }

    /// The symbol that prints as `text` and is no term.
    pub fn verbatim(&mut self, text: &str) -> Symbol {
        let text = self.text(text);
        self.scalar(VERBATIM, text.into())
    }

    /// The signature `name/arity`, or `-name/arity`.
    pub fn signature(&mut self, name: &str, arity: usize, negated: bool) -> Signature {
        let name = self.text(name);
        self.signature_of_parts(name, arity as u32, negated)
    }

    fn signature_of_parts(&mut self, name: u32, arity: u32, negated: bool) -> Signature {
        *self.signatures.entry((name, arity, negated)).or_insert_with(|| {
            self.families.push(Family { name, arity, negated, members: Table::default() });
            Signature(self.families.len() as u32 - 1)
        })
    }

    fn find_text(&self, text: &str) -> Option<u32> {
        self.text_numbers.find(text.as_bytes()).map(|number| number as u32)
    }

    /// The symbol of an integer, unless it would have to be stored first.
    pub fn find_integer(&self, number: i64) -> Option<Symbol> {
        Symbol::of_small_integer(number).or_else(|| self.scalars.get(&(INTEGER, number)).copied())
    }

    /// The symbol of a string, if it was ever made.
    pub fn find_string(&self, text: &str) -> Option<Symbol> {
        self.scalars.get(&(STRING, self.find_text(text)?.into())).copied()
    }

    /// The [verbatim](Self::verbatim) symbol, if it was ever made.
    pub fn find_verbatim(&self, text: &str) -> Option<Symbol> {
        self.scalars.get(&(VERBATIM, self.find_text(text)?.into())).copied()
    }

    /// The signature, if it was ever made.
    pub fn find_signature(&self, name: &str, arity: usize, negated: bool) -> Option<Signature> {
        self.signatures.get(&(self.find_text(name)?, u32::try_from(arity).ok()?, negated)).copied()
    }

    /// The signature with the other classical sign.
    pub fn complement(&mut self, signature: Signature) -> Signature {
        let Family { name, arity, negated, .. } = self.families[signature.index()];
        self.signature_of_parts(name, arity, !negated)
    }

    /// Every signature so far.
    pub fn signatures(&self) -> impl ExactSizeIterator<Item = Signature> + use<> {
        (0..self.families.len() as u32).map(Signature)
    }

    /// The name of a signature.
    pub fn name(&self, signature: Signature) -> &str {
        &self.texts[self.families[signature.index()].name as usize]
    }

    /// The arity of a signature.
    pub fn arity(&self, signature: Signature) -> usize {
        self.families[signature.index()].arity as usize
    }

    /// Whether a signature is classically negated.
    pub fn is_negated(&self, signature: Signature) -> bool {
        self.families[signature.index()].negated
    }

    /// The function term, if it was ever made.
    #[inline]
    pub fn find(&self, signature: Signature, arguments: &[Symbol]) -> Option<Symbol> {
        let members = &self.families[signature.index()].members;
        let same = |known| arguments_of(&self.records, Symbol(known), arguments.len()).iter().eq(arguments);
        members.find(hash(arguments), same).map(Symbol)
    }

    /// The function term. There must be as many `arguments` as the signature says.
    #[inline]
    pub fn function(&mut self, signature: Signature, arguments: &[Symbol]) -> Symbol {
        debug_assert_eq!(arguments.len(), self.arity(signature));
        if let Some(symbol) = self.find(signature, arguments) {
            return symbol;
        }
        let members = &mut self.families[signature.index()].members;
        let symbol = Self::next_symbol(&self.records);
        self.records.extend([Symbol(signature.0), Symbol(members.len() as u32)]);
        self.records.extend_from_slice(arguments);
        members.insert(hash(arguments), symbol.0);
        symbol
    }

    /// A function term with the other classical sign.
    pub fn negate(&mut self, symbol: Symbol) -> Option<Symbol> {
        let (signature, arguments) = self.as_function(symbol)?;
        let arguments = arguments.to_vec();
        let signature = self.complement(signature);
        Some(self.function(signature, &arguments))
    }

    /// The place of a function term among those of its signature: a dense key for side tables.
    #[inline]
    pub fn ordinal(&self, function: Symbol) -> usize {
        debug_assert!(self.as_function(function).is_some());
        self.records[function.offset() + 1].0 as usize
    }

    /// The outermost level of a symbol.
    #[inline]
    pub fn value(&self, symbol: Symbol) -> Value<'_> {
        if let Some(number) = symbol.small_integer() {
            return Value::Integer(number);
        }
        let record = &self.records[symbol.offset()..];
        match record[0].0 {
            INFIMUM => Value::Infimum,
            SUPREMUM => Value::Supremum,
            INTEGER => Value::Integer(i64::from(record[1].0) | i64::from(record[2].0) << 32),
            STRING => Value::String(&self.texts[record[1].0 as usize]),
            VERBATIM => Value::Verbatim(&self.texts[record[1].0 as usize]),
            signature => {
                Value::Function(Signature(signature), &record[2..][..self.arity(Signature(signature))])
            }
        }
    }

    /// The integer, if the symbol is one.
    #[inline]
    pub fn as_integer(&self, symbol: Symbol) -> Option<i64> {
        match self.value(symbol) {
            Value::Integer(number) => Some(number),
            _ => None,
        }
    }

    /// The signature and the arguments, if the symbol is a function term.
    #[inline]
    pub fn as_function(&self, symbol: Symbol) -> Option<(Signature, &[Symbol])> {
        match self.value(symbol) {
            Value::Function(signature, arguments) => Some((signature, arguments)),
            _ => None,
        }
    }

    /// One argument of a function term, which must have it.
    #[inline]
    pub fn argument(&self, function: Symbol, index: usize) -> Symbol {
        debug_assert!(index < self.arguments(function).len());
        self.records[function.offset() + 2 + index]
    }

    /// The arguments of a function term; none for any other.
    #[inline]
    pub fn arguments(&self, symbol: Symbol) -> &[Symbol] {
        self.as_function(symbol).map_or(&[], |(_, arguments)| arguments)
    }
}
