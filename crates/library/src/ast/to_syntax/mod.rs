//! From a node to the parser's typed tree, which the grounder reads. This is where a tree is checked.
//!
//! The typed tree refers to its text by spans, and messages and explanations quote that text. So the statement is printed,
//! and its text becomes a source that remembers the location of each node.

mod literal;
mod statement;
mod term;
mod theory;

use std::ops::Range;

use loopsat_syntax::ast::Statement;
use loopsat_syntax::{Diagnostic, Origin, Source, Sources, Span};

use super::codes::Coded;
use super::kind::Kind;
use super::node::Node;
use super::occurrence::Occurrence;
use super::print;

type Checked<T> = Result<T, Diagnostic>;

/// The typed statement for `node`, or `None` for a comment.
pub fn to_syntax(node: &Node, sources: &mut Sources) -> Checked<Option<Statement>> {
    if node.kind() == Kind::Comment {
        return Ok(None);
    }
    let (text, ranges) = print::with_ranges(node);
    let file = node.location().map_or("<ast>", |location| &location.begin.file);
    let source = sources.add_printed(file, text, origins(node, &ranges))?;
    Checker { source: &source, ranges: &ranges }.statement(Occurrence::root(node)).map(Some)
}

/// The locations of the nodes in pre-order, except for those that repeat the previous one.
fn origins(root: &Node, ranges: &[Range<usize>]) -> Vec<Origin> {
    let (mut origins, mut pending) = (Vec::new(), vec![root]);
    for range in ranges {
        let Some(node) = pending.pop() else { break };
        pending.extend(node.values().iter().rev().flat_map(|value| value.nodes().iter().rev()));
        origins.extend(node.location().map(|at| Origin {
            range: range.start as u32..range.end as u32,
            file: at.begin.file.clone(),
            begin: [at.begin.line, at.begin.column],
            end: [at.end.line, at.end.column],
        }));
    }
    origins.dedup();
    origins
}

/// Converts the parts of one statement.
struct Checker<'a> {
    source: &'a Source,
    /// The range of each occurrence in the source.
    ranges: &'a [Range<usize>],
}

impl Checker<'_> {
    fn span(&self, at: Occurrence) -> Span {
        self.source.span(self.ranges[at.number].clone())
    }

    fn invalid(&self, at: Occurrence, problem: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("invalid ast: {problem}")).at(self.span(at))
    }

    fn unexpected(&self, at: Occurrence, expected: &str) -> Diagnostic {
        self.invalid(at, format_args!("{expected} expected, found `{}`", at.kind().name()))
    }

    fn require(&self, at: Occurrence, kind: Kind) -> Checked<()> {
        if at.kind() == kind { Ok(()) } else { Err(self.unexpected(at, &format!("`{}`", kind.name()))) }
    }

    fn case<T: Coded>(&self, at: Occurrence, name: &str) -> Checked<T> {
        let code = at.number(name);
        T::of_code(code)
            .map(|case| case.0)
            .ok_or_else(|| self.invalid(at, format_args!("{code} is no {}", T::NAME)))
    }

    fn unsigned(&self, at: Occurrence, name: &str) -> Checked<u32> {
        at.number(name).try_into().map_err(|_| self.invalid(at, format_args!("the {name} is out of range")))
    }

    /// Converts each child under the attribute `name`.
    fn all<T>(
        &self,
        at: Occurrence,
        name: &str,
        convert: impl Fn(&Self, Occurrence) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let children = at.children(name);
        let mut all = Vec::with_capacity(children.len());
        for child in children {
            all.push(convert(self, child)?);
        }
        Ok(all)
    }
}
