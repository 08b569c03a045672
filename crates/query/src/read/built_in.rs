//! The names of the built-in predicates. A name is built in only if the program does not define it.

use loopsat_syntax::ast::Relation;
use loopsat_syntax::sasp::{Dialect, Form};
use loopsat_syntax::{Diagnostic, Span};

use super::library;
use crate::primitive::Primitive;

/// The maximum arity of `call/N`.
const MAX_CALL_ARITY: usize = 8;

/// The other built-in predicates of ISO Prolog and its corrigenda.
const ISO: &str = "'!'/0 '->'/2 '\\\\+'/1 '=..'/2 abolish/1 acyclic_term/1 arg/3 asserta/1 assertz/1 at_end_of_stream/0 \
    at_end_of_stream/1 atom_chars/2 atom_codes/2 atom_concat/3 atom_length/2 bagof/3 catch/3 char_code/2 char_conversion/2 \
    clause/2 close/1 close/2 compare/3 copy_term/2 current_char_conversion/2 current_input/1 current_op/3 current_output/1 \
    current_predicate/1 current_prolog_flag/2 flush_output/0 flush_output/1 functor/3 get_byte/1 get_byte/2 get_char/1 \
    get_char/2 get_code/1 get_code/2 halt/0 halt/1 nl/1 number_chars/2 number_codes/2 once/1 op/3 open/3 open/4 peek_byte/1 \
    peek_byte/2 peek_char/1 peek_char/2 peek_code/1 peek_code/2 phrase/2 phrase/3 put_byte/1 put_byte/2 put_char/1 put_char/2 \
    put_code/1 put_code/2 read/1 read/2 read_term/2 read_term/3 repeat/0 retract/1 retractall/1 set_input/1 set_output/1 \
    set_prolog_flag/2 set_stream_position/2 setof/3 stream_property/2 sub_atom/5 subsumes_term/2 term_variables/2 throw/1 \
    unify_with_occurs_check/2 write/2 write_canonical/1 write_canonical/2 write_term/2 write_term/3 writeq/1 writeq/2 findall/2";

/// Predicates that SWI-Prolog or s(CASP) add. In a file that is in clingo's language these names stay ordinary.
const NOT_ISO: &str = "abs/2 aggregate/3 aggregate_all/4 apply/2 assert/1 atom_number/2 atom_string/2 atom_to_term/3 \
    atomic_list_concat/2 atomic_list_concat/3 b_getval/2 b_setval/2 builtin/1 clumped/2 consult/1 ensure_loaded/1 findall/4 \
    foldl/6 format/3 ignore/1 include/1 inf/2 maplist/6 nb_getval/2 nb_setval/2 nth0/4 nth1/4 number_string/2 predsort/3 \
    random/1 random_between/3 random_member/2 sort/4 split_string/4 string_chars/2 string_codes/2 string_concat/3 \
    string_length/2 sub_string/5 sup/2 tab/1 term_to_atom/2 use_module/1 use_module/2";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltIn {
    /// `true`, `fail` and `false`.
    Truth(bool),
    /// `write/1` and its like, which succeed and print nothing.
    Output,
    /// The prefix form of a comparison.
    Relation(Relation),
    /// The prefix form of `is`, `=:=` or `=\=`.
    Evaluation(Form),
    Conjunction,
    Disjunction,
    Negation,
    Call,
    Findall,
    Forall,
    AggregateAll,
    Between,
    Primitive(Primitive),
    /// One of those in `library.pl`.
    Library,
    /// A predicate of Prolog that is not supported.
    Unsupported,
}

fn is_listed(list: &str, name: &str, arity: usize) -> bool {
    let is_it = |(of, count): (&str, &str)| of == name && count.parse() == Ok(arity);
    list.contains(name) && list.split(' ').filter_map(|entry| entry.rsplit_once('/')).any(is_it)
}

impl BuiltIn {
    /// The built-in predicate `name/arity`, as a rule in this dialect sees it.
    pub fn named(name: &str, arity: usize, dialect: Dialect) -> Option<Self> {
        Some(match (name, arity) {
            ("true", 0) => Self::Truth(true),
            ("fail" | "false", 0) => Self::Truth(false),
            ("nl", 0) | ("write", 1) => Self::Output,
            ("writeln" | "print", 1) | ("writef" | "format", 1 | 2) if dialect >= Dialect::Query => {
                Self::Output
            }
            ("'='" | "'=='", 2) => Self::Relation(Relation::Equal),
            (r"'\\='" | r"'\\=='" | "'!='" | "'<>'" | "dif", 2) => Self::Relation(Relation::NotEqual),
            ("'<'", 2) => Self::Relation(Relation::Less),
            ("'=<'" | "'<='", 2) => Self::Relation(Relation::LessEqual),
            ("'>'", 2) => Self::Relation(Relation::Greater),
            ("'>='", 2) => Self::Relation(Relation::GreaterEqual),
            ("is", 2) => Self::Evaluation(Form::Is),
            ("'=:='", 2) => Self::Evaluation(Form::Same),
            (r"'=\\='", 2) => Self::Evaluation(Form::Different),
            ("','", 2) => Self::Conjunction,
            ("';'", 2) => Self::Disjunction,
            ("not" | "'not'", 1) => Self::Negation,
            ("call", 1..=MAX_CALL_ARITY) => Self::Call,
            ("findall", 3) => Self::Findall,
            ("forall", 2) => Self::Forall,
            ("aggregate_all", 3) => Self::AggregateAll,
            ("between", 3) => Self::Between,
            ("call", 1..) => Self::Unsupported,
            // The constraints of s(CASP) in prefix form.
            (_, 2)
                if ["'#=", "'#<", "'#>", r"'#\\", "'.=", "'.<", "'.>"]
                    .iter()
                    .any(|of| name.starts_with(of)) =>
            {
                Self::Unsupported
            }
            _ if !name.starts_with('_') && library::defines(name, arity) => Self::Library,
            _ if is_listed(ISO, name, arity) => Self::Unsupported,
            _ if dialect >= Dialect::Query && is_listed(NOT_ISO, name, arity) => Self::Unsupported,
            _ => Self::Primitive(Primitive::named(name, arity)?),
        })
    }
}

/// The error for a call of an [unsupported](BuiltIn::Unsupported) predicate.
pub fn unsupported(name: &str, arity: usize, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("Prolog's `{name}/{arity}` is not supported")).at(span);
    let instead = match (name, arity) {
        ("findall", 2) => "`findall` has three arguments, and a disjunction in it needs brackets".to_owned(),
        ("bagof" | "setof", 3) => "write `findall/3`, and `sort/2` for a set".into(),
        ("include" | "consult" | "ensure_loaded" | "use_module", _) => {
            "`#include 'file'.` reads a file".into()
        }
        ("aggregate_all", 3) => "write it in a rule, and not inside a term for `call`".into(),
        ("unify_with_occurs_check", 2) => "write `=`, which has the occurs check".into(),
        (r"'\\+'", 1) => "write `not`".into(),
        _ if name.starts_with('\'') => return error,
        _ => how_to_define(name, arity),
    };
    error.help(instead)
}

/// The advice for a program that uses the name of a built-in predicate for a predicate of its own.
pub fn how_to_define(name: &str, arity: usize) -> String {
    format!("define it, or write `#defined {name}/{arity}.` if it is a predicate of yours without rules")
}
