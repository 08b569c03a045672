//! Rules and directives.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{map_opt, opt, value};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use super::Grammar;
use super::fault::{Fault, Parsed, expect, invalid, no_match};
use super::literal::{braces, list};
use super::token::{self, keyword, punct};
use crate::ast::{
    BodyItem, Cost, Definition, Head, Script, Signature, Statement, StatementKind, Term, TermKind, UnaryOp,
};

pub fn stop(input: &str) -> Parsed<'_, ()> {
    expect("`.`", punct("."))(input)
}

pub fn name(input: &str) -> Parsed<'_, Box<str>> {
    expect("a name", token::identifier).map(Box::from).parse(input)
}

fn brackets<'a, T>(
    inner: impl Parser<&'a str, Output = T, Error = Fault>,
) -> impl Parser<&'a str, Output = T, Error = Fault> {
    delimited(punct("["), inner, expect("`]`", punct("]")))
}

/// `-p/2.`
fn signature(input: &str) -> Parsed<'_, Signature> {
    terminated(bare_signature, punct(".")).parse(input)
}

pub fn bare_signature(input: &str) -> Parsed<'_, Signature> {
    let arity = map_opt(|input| token::integer(input, false), |arity| u32::try_from(arity).ok());
    (opt(punct("-")), token::identifier, punct("/"), arity)
        .map(|(minus, name, (), arity)| Signature { name: name.into(), arity, negated: minus.is_some() })
        .parse(input)
}

impl Grammar {
    pub(super) fn statement(self, input: &str) -> Parsed<'_, Statement> {
        let kind = alt((
            |input| self.directive(input),
            preceded(punct(":~"), |input| self.weak_constraint(input)),
            preceded(punct(":-"), |input| self.ended_body(input))
                .map(|body| StatementKind::Rule(Head::Disjunction(Vec::new()), body)),
            |input| self.rule(input),
        ));
        let (rest, (kind, span)) = self.spanned(input, expect("a rule or a directive", kind))?;
        Ok((rest, Statement { kind, span }))
    }

    fn rule(self, input: &str) -> Parsed<'_, StatementKind> {
        let body =
            alt((punct(".").map(|()| Vec::new()), preceded(punct(":-"), |input| self.ended_body(input))));
        (|input| self.head(input), expect("`.` or `:-`", body))
            .map(|(head, body)| StatementKind::Rule(head, body))
            .parse(input)
    }

    pub(super) fn ended_body(self, input: &str) -> Parsed<'_, Vec<BodyItem>> {
        let (rest, body) = self.body(input)?;
        let what = if body.is_empty() { "a literal" } else { "`,` or `.`" };
        expect(what, punct("."))(rest).map(|(rest, ())| (rest, body))
    }

    /// `: body.` or a bare full stop.
    fn optional_body(self, input: &str) -> Parsed<'_, Vec<BodyItem>> {
        alt((preceded(punct(":"), |input| self.ended_body(input)), stop.map(|()| Vec::new()))).parse(input)
    }

    fn weak_constraint(self, input: &str) -> Parsed<'_, StatementKind> {
        let cost = brackets(expect("a weight", |input| self.cost(input)));
        (|input| self.ended_body(input), expect("`[`", cost))
            .map(|(body, cost)| StatementKind::Minimize(vec![Cost { body, ..cost }]))
            .parse(input)
    }

    /// `weight@priority, tuple`
    fn cost(self, input: &str) -> Parsed<'_, Cost> {
        let tuple = preceded(punct(","), separated_list1(punct(","), |input| self.required_term(input)));
        (|input| self.term(input), |input| self.priority(input), opt(tuple))
            .map(|(weight, priority, tuple)| Cost {
                weight,
                priority,
                tuple: tuple.unwrap_or_default(),
                body: Vec::new(),
            })
            .parse(input)
    }

    fn priority(self, input: &str) -> Parsed<'_, Option<Term>> {
        opt(preceded(punct("@"), |input| self.required_term(input))).parse(input)
    }

    fn directive(self, input: &str) -> Parsed<'_, StatementKind> {
        let word = directive_name(input);
        let rest = &input[word.len()..];
        match word {
            "#show" => self.show(rest),
            "#const" => self.constant(rest),
            "#minimize" | "#minimise" => self.minimize(rest, false),
            "#maximize" | "#maximise" => self.minimize(rest, true),
            "#defined" => expect("`name/arity.`", signature).map(StatementKind::Defined).parse(rest),
            "#external" => self.external(rest),
            "#project" => self.project(rest),
            "#edge" => self.edge(rest),
            "#heuristic" => self.heuristic(rest),
            "#program" => program(rest),
            "#include" => include(rest),
            "#script" => self.script(input, rest),
            "#theory" => {
                self.theory_definition(rest).map(|(rest, theory)| (rest, StatementKind::Theory(theory)))
            }
            _ => no_match(input),
        }
    }

    /// `input` is what follows the keyword, which starts at `from`.
    fn script<'a>(self, from: &str, input: &'a str) -> Parsed<'a, StatementKind> {
        const BLANKS: [char; 3] = [' ', '\t', '\r'];
        let (start, language) =
            delimited(expect("`(`", punct("(")), name, expect("`)`", punct(")"))).parse(input)?;
        let start = start.trim_start_matches(BLANKS);
        let Some((code, rest)) = start.split_once("#end") else {
            return invalid(from, input, "this script is never closed", "close it with `#end.`");
        };
        let code = code.trim_end_matches(BLANKS);
        let script =
            Script { language, code: code.into(), code_span: self.span(start, &start[code.len()..]) };
        stop(rest).map(|(rest, ())| (rest, StatementKind::Script(script)))
    }

    fn show(self, input: &str) -> Parsed<'_, StatementKind> {
        alt((
            punct(".").map(|()| StatementKind::ShowSignature(None)),
            signature.map(|signature| StatementKind::ShowSignature(Some(signature))),
            (|input| self.required_term(input), |input| self.optional_body(input))
                .map(|(term, body)| StatementKind::ShowTerm(term, body)),
        ))
        .parse(input)
    }

    pub(super) fn definition(self, input: &str) -> Parsed<'_, Definition> {
        let (from, (name, (), ())) =
            (name, expect("`=`", alt((punct("=="), punct("=")))), token::blank).parse(input)?;
        let (rest, value) = self.required_term(from)?;
        let varies = |kind: &TermKind| {
            matches!(
                kind,
                TermKind::Variable(_) | TermKind::Anonymous | TermKind::Interval(_) | TermKind::Pool(_)
            )
        };
        if value.any(&varies) {
            let help = "variables, intervals and pools cannot stand in a definition";
            return invalid(from, rest, format!("the constant `{name}` must have exactly one value"), help);
        }
        Ok((rest, Definition { name, value, overrides: false }))
    }

    fn constant(self, input: &str) -> Parsed<'_, StatementKind> {
        let strength = alt((value(false, keyword("default")), value(true, keyword("override"))));
        (|input| self.definition(input), stop, opt(brackets(expect("`default` or `override`", strength))))
            .map(|(definition, (), overrides)| {
                StatementKind::Const(Definition { overrides: overrides == Some(true), ..definition })
            })
            .parse(input)
    }

    fn minimize(self, input: &str, negate: bool) -> Parsed<'_, StatementKind> {
        let element = |input| {
            let (rest, (mut cost, condition)) =
                (|input| self.cost(input), |input| self.condition(input)).parse(input)?;
            cost.body = condition.into_iter().map(BodyItem::Literal).collect();
            if negate {
                let span = cost.weight.span;
                cost.weight = Term { kind: TermKind::Unary(UnaryOp::Minus, Box::new(cost.weight)), span };
            }
            Ok((rest, cost))
        };
        terminated(|input| braces(input, element), stop).map(StatementKind::Minimize).parse(input)
    }

    fn external(self, input: &str) -> Parsed<'_, StatementKind> {
        let value = opt(brackets(|input| self.required_term(input)));
        (|input| self.atom(input), |input| self.optional_body(input), value)
            .map(|(atom, body, value)| StatementKind::External { atom, body, value })
            .parse(input)
    }

    fn project(self, input: &str) -> Parsed<'_, StatementKind> {
        let atom = (|input| self.atom(input), |input| self.optional_body(input))
            .map(|(atom, body)| StatementKind::ProjectAtom(atom, body));
        alt((signature.map(StatementKind::ProjectSignature), atom)).parse(input)
    }

    fn edge(self, input: &str) -> Parsed<'_, StatementKind> {
        let term = |input| self.required_term(input);
        let pair = (term, expect("`,`", punct(",")), term).map(|(from, (), to)| [from, to]);
        let pairs = delimited(
            expect("`(`", punct("(")),
            separated_list1(punct(";"), pair),
            expect("`)`", punct(")")),
        );
        (pairs, |input| self.optional_body(input))
            .map(|(pairs, body)| StatementKind::Edge(pairs, body))
            .parse(input)
    }

    fn heuristic(self, input: &str) -> Parsed<'_, StatementKind> {
        let term = |input| self.required_term(input);
        let hint = brackets((term, |input| self.priority(input), expect("`,`", punct(",")), term));
        (|input| self.atom(input), |input| self.optional_body(input), expect("`[`", hint))
            .map(|(atom, body, (bias, priority, (), modifier))| StatementKind::Heuristic {
                atom,
                body,
                bias: Box::new(bias),
                priority: priority.map(Box::new),
                modifier: Box::new(modifier),
            })
            .parse(input)
    }
}

/// The first word of a directive, as clingo's lexer cuts it: a `'` starts the next token, and so does a signature
/// that follows `#show` without a blank, as in `#showp/1.`
fn directive_name(input: &str) -> &str {
    let word = token::next_word(input);
    match input.strip_prefix("#show") {
        Some(rest) if word != "#show" && signature(rest).is_ok() => "#show",
        _ => word.split_once('\'').map_or(word, |(name, _)| name),
    }
}

fn program(input: &str) -> Parsed<'_, StatementKind> {
    let parameter = |input| token::identifier.map(Box::from).parse(input);
    let parameters = delimited(punct("("), list(punct(","), "a name", parameter), expect("`)`", punct(")")));
    (name, opt(parameters), stop)
        .map(|(name, parameters, ())| StatementKind::Program(name, parameters.unwrap_or_default()))
        .parse(input)
}

fn include(input: &str) -> Parsed<'_, StatementKind> {
    let library = delimited(punct("<"), name, expect("`>`", punct(">")));
    let target =
        alt((token::string.map(StatementKind::IncludeFile), library.map(StatementKind::IncludeLibrary)));
    terminated(expect("a file name in quotes", target), stop).parse(input)
}
