//! Theory atoms and `#theory` definitions.
//!
//! Between the braces of a theory atom, and in its guard, clingo reads the longest run of operator characters as one token.
//! So `;-` in `&a { x;-y }` is an operator, and so is `.&` in `&a { x }.&b { y }.`

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map_opt, opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, terminated};

use super::Grammar;
use super::fault::{Parsed, expect, no_match};
use super::literal::{braces, list};
use super::statement::{name, stop};
use super::term::{leaf, nested};
use super::token::{self, keyword, punct};
use crate::ast::{
    AtomDefinition, AtomPosition, Brackets, GuardDefinition, Name, OperatorDefinition, OperatorKind, Term,
    TermDefinition, TermKind, TheoryAtom, TheoryDefinition, TheoryElement, TheoryGuard, TheoryOperand,
    TheoryTerm, TheoryTermKind,
};

/// Whether a theory operator may have this character. The only other operator is `not`.
pub fn is_operator_char(c: char) -> bool {
    "/!<=>+-*\\?&@|:;~^.".contains(c)
}

fn operator(input: &str) -> Parsed<'_, Name> {
    let (input, ()) = token::blank(input)?;
    let rest = input.trim_start_matches(is_operator_char);
    match &input[..input.len() - rest.len()] {
        "" => keyword("not").map(|()| "not".into()).parse(input),
        ";" | "." | ":" | ":-" => no_match(input),
        operator => Ok((rest, operator.into())),
    }
}

fn number(input: &str) -> Parsed<'_, u32> {
    expect("a number", map_opt(|input| token::integer(input, false), |of| u32::try_from(of).ok()))(input)
}

fn comma(input: &str) -> Parsed<'_, ()> {
    expect("`,`", punct(","))(input)
}

fn colon(input: &str) -> Parsed<'_, ()> {
    expect("`:`", punct(":"))(input)
}

enum Definition {
    Term(TermDefinition),
    Atom(AtomDefinition),
}

impl Grammar {
    /// A theory atom. `input` starts with its `&`.
    pub(super) fn theory_atom(self, input: &str) -> Parsed<'_, TheoryAtom> {
        let (from, ()) = token::blank(&input[1..])?;
        let (rest, word) = expect("the name of a theory atom", token::identifier)(from)?;
        let (rest, name) = self.application(from, word, rest, 0)?;
        let (rest, (elements, guard)) = match punct("{")(rest) {
            Ok(_) => (
                |input| braces(input, |input| self.theory_element(input)),
                opt(|input| self.theory_guard(input)),
            )
                .parse(rest)?,
            Err(_) => (rest, (Vec::new(), None)),
        };
        Ok((rest, TheoryAtom { name: name.0, elements, guard, span: self.span(input, rest) }))
    }

    fn theory_element(self, input: &str) -> Parsed<'_, TheoryElement> {
        let (input, ()) = token::blank(input)?;
        let (rest, terms) = self.theory_terms(input, 0)?;
        if terms.is_empty() {
            punct(":")(rest)?;
        }
        let (rest, condition) = self.condition(rest)?;
        Ok((rest, TheoryElement { terms, condition, span: self.span(input, rest) }))
    }

    fn theory_guard(self, input: &str) -> Parsed<'_, TheoryGuard> {
        let term = expect("a theory term", |input| self.theory_term(input, 0));
        let (rest, ((operator, term), span)) = self.spanned(input, (operator, term))?;
        Ok((rest, TheoryGuard { operator, term, span }))
    }

    fn theory_terms(self, input: &str, depth: u32) -> Parsed<'_, Vec<TheoryTerm>> {
        list(punct(","), "a theory term", |input| self.theory_term(input, depth))(input)
    }

    /// Operands with operators before and between them.
    fn theory_term(self, input: &str, depth: u32) -> Parsed<'_, TheoryTerm> {
        let (input, ()) = token::blank(input)?;
        let (mut rest, mut operands) = (input, Vec::<TheoryOperand>::new());
        loop {
            let (after, operators) = many0(operator).parse(rest)?;
            let operand = |input| nested(input, depth, || self.theory_operand(input, depth));
            let (after, term) = match (operators.is_empty(), operands.is_empty()) {
                (true, false) => break,
                (true, true) => operand(after)?,
                (false, _) => expect("a theory term", operand)(after)?,
            };
            operands.push(TheoryOperand { operators, term });
            rest = after;
        }
        if operands.len() == 1 && operands[0].operators.is_empty() {
            return Ok((rest, operands.swap_remove(0).term));
        }
        Ok((rest, TheoryTerm { kind: TheoryTermKind::Unparsed(operands), span: self.span(input, rest) }))
    }

    fn theory_operand(self, input: &str, depth: u32) -> Parsed<'_, TheoryTerm> {
        let (input, ()) = token::blank(input)?;
        let closed = |input, what, bracket| {
            terminated(|input| self.theory_terms(input, depth + 1), expect(what, punct(bracket))).parse(input)
        };
        let sequence = |brackets| move |(rest, terms)| (rest, TheoryTermKind::Sequence(brackets, terms));
        let plain = |rest, kind| (rest, TheoryTermKind::Term(Term { kind, span: self.span(input, rest) }));
        let (rest, kind) = match (input.as_bytes().first(), token::identifier(input)) {
            (Some(b'('), _) => return self.theory_tuple(input, depth),
            (Some(b'['), _) => closed(&input[1..], "`,` or `]`", "]").map(sequence(Brackets::List))?,
            (Some(b'{'), _) => closed(&input[1..], "`,` or `}`", "}").map(sequence(Brackets::Set))?,
            (_, Ok((rest, name))) => match opt(punct("(")).parse(rest)? {
                (rest, Some(())) => closed(rest, "`,` or `)`", ")")
                    .map(|(rest, arguments)| (rest, TheoryTermKind::Function(name.into(), arguments)))?,
                (rest, None) => plain(rest, TermKind::Function(name.into(), Box::new([]))),
            },
            _ => match leaf(input)? {
                (_, TermKind::Anonymous) => return no_match(input),
                (rest, kind) => plain(rest, kind),
            },
        };
        Ok((rest, TheoryTerm { kind, span: self.span(input, rest) }))
    }

    /// A tuple, or a term in parentheses. Only a tuple of one term has a comma at its end.
    fn theory_tuple(self, input: &str, depth: u32) -> Parsed<'_, TheoryTerm> {
        let close = |input| expect("`,` or `)`", punct(")"))(input);
        let (rest, first) = opt(|input| self.theory_term(input, depth + 1)).parse(&input[1..])?;
        let (rest, terms) = match (first, punct(",")(rest)) {
            (None, _) => (rest, Vec::new()),
            (Some(first), Ok((rest, ()))) => {
                let (rest, others) = self.theory_terms(rest, depth + 1)?;
                (rest, [first].into_iter().chain(others).collect())
            }
            (Some(mut only), Err(_)) => {
                let (rest, ()) = close(rest)?;
                if matches!(only.kind, TheoryTermKind::Unparsed(_)) {
                    only.span = self.span(input, rest);
                }
                return Ok((rest, only));
            }
        };
        let (rest, ()) = close(rest)?;
        let kind = TheoryTermKind::Sequence(Brackets::Tuple, terms);
        Ok((rest, TheoryTerm { kind, span: self.span(input, rest) }))
    }

    /// What follows `#theory`.
    pub(super) fn theory_definition(self, input: &str) -> Parsed<'_, TheoryDefinition> {
        let definition = |input| {
            let atom = (|input| self.atom_definition(input)).map(Definition::Atom);
            alt((atom, (|input| self.term_definition(input)).map(Definition::Term))).parse(input)
        };
        // clingo's grammar allows a semicolon before the first definition.
        let definitions = preceded(opt(punct(";")), list(punct(";"), "a definition", definition));
        let definitions = delimited(expect("`{`", punct("{")), definitions, expect("`;` or `}`", punct("}")));
        let (rest, (name, definitions, ())) = (name, definitions, stop).parse(input)?;
        let mut theory = TheoryDefinition { name, terms: Vec::new(), atoms: Vec::new() };
        for definition in definitions {
            match definition {
                Definition::Term(term) => theory.terms.push(term),
                Definition::Atom(atom) => theory.atoms.push(atom),
            }
        }
        Ok((rest, theory))
    }

    fn term_definition(self, input: &str) -> Parsed<'_, TermDefinition> {
        let operators = |input| braces(input, |input| self.operator_definition(input));
        let (rest, ((name, operators), span)) = self.spanned(input, (token::identifier, operators))?;
        Ok((rest, TermDefinition { name: name.into(), operators, span }))
    }

    fn operator_definition(self, input: &str) -> Parsed<'_, OperatorDefinition> {
        let side = alt((
            value(OperatorKind::BinaryLeft, keyword("left")),
            value(OperatorKind::BinaryRight, keyword("right")),
        ));
        let binary = preceded((keyword("binary"), comma), expect("`left` or `right`", side));
        let kind = expect("`unary` or `binary`", alt((value(OperatorKind::Unary, keyword("unary")), binary)));
        let (rest, ((name, (), priority, (), kind), span)) =
            self.spanned(input, (operator, colon, number, comma, kind))?;
        Ok((rest, OperatorDefinition { name, priority, kind, span }))
    }

    fn atom_definition(self, input: &str) -> Parsed<'_, AtomDefinition> {
        let operators = delimited(
            punct("{"),
            list(punct(","), "an operator", operator),
            expect("`,` or `}`", punct("}")),
        );
        let guard = (operators, comma, name, comma)
            .map(|(operators, (), term, ())| GuardDefinition { operators, term });
        let position = alt((
            value(AtomPosition::Head, keyword("head")),
            value(AtomPosition::Body, keyword("body")),
            value(AtomPosition::Any, keyword("any")),
            value(AtomPosition::Directive, keyword("directive")),
        ));
        let parts = (
            preceded(punct("&"), name),
            preceded(expect("`/`", punct("/")), number),
            delimited(colon, name, comma),
            opt(guard),
            expect("`head`, `body`, `any` or `directive`", position),
        );
        let (rest, ((name, arity, term, guard, position), span)) = self.spanned(input, parts)?;
        Ok((rest, AtomDefinition { name, arity, term, guard, position, span }))
    }
}
