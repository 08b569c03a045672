//! Prints nodes character for character as clingo does.

use std::fmt::{self, Write};
use std::ops::Range;

use loopsat_syntax::ast::{
    AggregateFunction, AtomPosition, BinaryOp, Brackets, OperatorKind, Relation, Sign, UnaryOp,
};
use loopsat_syntax::stack::deeper;

use super::kind::Kind;
use super::node::{Node, Value};
use super::occurrence::Occurrence;

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut printer = Printer::default();
        printer.node(Occurrence::root(self));
        f.write_str(&printer.text)
    }
}

/// The text of `node`, and the range of each [`Occurrence`] in it.
pub fn with_ranges(node: &Node) -> (String, Vec<Range<usize>>) {
    let mut printer = Printer { text: String::new(), ranges: vec![0..0; node.size()] };
    printer.node(Occurrence::root(node));
    (printer.text, printer.ranges)
}

#[derive(Default)]
struct Printer {
    text: String,
    /// It is empty if nobody wants the ranges.
    ranges: Vec<Range<usize>>,
}

impl Printer {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn put_if(&mut self, is_wanted: bool, text: &str) -> &mut Self {
        self.put(if is_wanted { text } else { "" })
    }

    /// Runs `print`, and records what it writes as the text of `at`.
    fn recorded(&mut self, at: Occurrence, print: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let start = self.text.len();
        print(self);
        if let Some(range) = self.ranges.get_mut(at.number) {
            *range = start..self.text.len();
        }
        self
    }

    fn node(&mut self, at: Occurrence) -> &mut Self {
        self.recorded(at, |this| deeper(|| this.content(at)))
    }

    /// An attribute with one value.
    fn one(&mut self, at: Occurrence, name: &str) -> &mut Self {
        match at.value(name) {
            Value::Number(number) => _ = write!(self.text, "{number}"),
            Value::Symbol(symbol) => _ = write!(self.text, "{symbol}"),
            Value::Text(text) => self.text.push_str(text),
            _ => _ = self.node(at.child(name)),
        }
        self
    }

    /// The children or texts of an attribute. If there are none, `before` and `after` are left out too.
    fn all(&mut self, at: Occurrence, name: &str, [before, between, after]: [&str; 3]) -> &mut Self {
        let mut count = 0;
        let mut separator = || {
            count += 1;
            if count == 1 { before } else { between }
        };
        match at.value(name) {
            Value::Texts(texts) => texts.iter().for_each(|text| _ = self.put(separator()).put(text)),
            _ => at.children(name).for_each(|child| _ = self.put(separator()).node(child)),
        }
        self.put_if(count > 0, after)
    }

    fn body(&mut self, at: Occurrence, before: &str) -> &mut Self {
        self.all(at, "body", [before, "; ", ""]).put(".")
    }

    fn condition(&mut self, at: Occurrence) -> &mut Self {
        self.all(at, "condition", [": ", ", ", ""])
    }

    fn elements(&mut self, at: Occurrence) -> &mut Self {
        self.put("{").all(at, "elements", [" ", "; ", ""]).put(" }")
    }

    fn signature(&mut self, directive: &str, at: Occurrence) -> &mut Self {
        self.put(directive)
            .put_if(!at.flag("positive"), "-")
            .one(at, "name")
            .put("/")
            .one(at, "arity")
            .put(".")
    }

    /// The arguments of a function term, without the parentheses.
    fn arguments(&mut self, at: Occurrence) -> &mut Self {
        let is_singleton = at.text("name").is_empty() && at.children("arguments").len() == 1;
        self.all(at, "arguments", ["", ",", ""]).put_if(is_singleton, ",")
    }

    fn function(&mut self, at: Occurrence) -> &mut Self {
        self.put_if(at.flag("external"), "@").one(at, "name");
        if at.text("name").is_empty() || at.children("arguments").len() > 0 {
            self.put("(").arguments(at).put(")");
        }
        self
    }

    /// A pool of function terms with one name prints as `f(1;2)`.
    fn pool(&mut self, at: Occurrence) -> &mut Self {
        fn name(of: Occurrence<'_>) -> Option<(&str, bool)> {
            (of.kind() == Kind::Function).then(|| (of.text("name"), of.flag("external")))
        }
        let alternatives = at.children("arguments");
        let shared = alternatives.clone().next().and_then(name);
        match (alternatives.len(), shared.filter(|_| alternatives.clone().all(|of| name(of) == shared))) {
            (0, _) => self.put("(1/0)()"),
            (1, _) => self.one(at, "arguments"),
            (_, None) => self.all(at, "arguments", ["(", ";", ")"]),
            (_, Some((name, is_external))) => {
                let start = self.text.len();
                self.put_if(is_external, "@").put(name);
                for (i, alternative) in alternatives.clone().enumerate() {
                    self.put(if i == 0 { "(" } else { ";" }).arguments(alternative);
                }
                self.put(")");
                for alternative in alternatives {
                    if let Some(range) = self.ranges.get_mut(alternative.number) {
                        *range = start..self.text.len();
                    }
                }
                self
            }
        }
    }

    fn aggregate(&mut self, at: Occurrence) -> &mut Self {
        match at.optional("left_guard") {
            Some(guard) if guard.kind() == Kind::Guard => {
                let relation = guard.case_text::<Relation>("comparison");
                self.recorded(guard, |this| this.one(guard, "term").put(" ").put(relation).put(" "))
            }
            _ => self.all(at, "left_guard", ["", "", " "]),
        };
        if at.kind() != Kind::Aggregate {
            self.put(at.case_text::<AggregateFunction>("function")).put(" ");
        }
        self.elements(at).all(at, "right_guard", ["", "", ""])
    }

    fn term_definition(&mut self, at: Occurrence, indent: &str, separator: &str) -> &mut Self {
        self.one(at, "name").put(" {\n  ").put(indent).all(at, "operators", ["", separator, ""]);
        self.put("\n").put(indent).put("}")
    }

    fn theory_definition(&mut self, at: Occurrence) -> &mut Self {
        self.put("#theory ").one(at, "name").put(" {");
        for (i, definition) in at.children("terms").chain(at.children("atoms")).enumerate() {
            self.put_if(i > 0, ";").put("\n  ");
            match definition.kind() {
                Kind::TheoryTermDefinition => {
                    self.recorded(definition, |this| this.term_definition(definition, "  ", ";\n    "))
                }
                _ => self.node(definition),
            };
        }
        self.put("\n}.")
    }

    fn content(&mut self, at: Occurrence) -> &mut Self {
        match at.kind() {
            Kind::Id | Kind::Variable => self.one(at, "name"),
            Kind::SymbolicTerm | Kind::SymbolicAtom => self.one(at, "symbol"),
            Kind::UnaryOperation => {
                let operator = at.case_text::<UnaryOp>("operator_type");
                self.put(operator).one(at, "argument").put_if(operator == "|", "|")
            }
            Kind::BinaryOperation => {
                let operator = at.case_text::<BinaryOp>("operator_type");
                self.put("(").one(at, "left").put(operator).one(at, "right").put(")")
            }
            Kind::Interval => self.put("(").one(at, "left").put("..").one(at, "right").put(")"),
            Kind::Function => self.function(at),
            Kind::Pool => self.pool(at),
            Kind::BooleanConstant => self.put(if at.flag("value") { "#true" } else { "#false" }),
            Kind::Comparison => self.one(at, "term").all(at, "guards", ["", "", ""]),
            Kind::Guard => self.put(" ").put(at.case_text::<Relation>("comparison")).put(" ").one(at, "term"),
            Kind::Literal => self.put(at.case_text::<Sign>("sign")).one(at, "atom"),
            Kind::ConditionalLiteral => self.one(at, "literal").condition(at),
            Kind::Aggregate | Kind::BodyAggregate | Kind::HeadAggregate => self.aggregate(at),
            Kind::BodyAggregateElement | Kind::TheoryAtomElement => {
                self.all(at, "terms", ["", ",", ""]).condition(at)
            }
            Kind::HeadAggregateElement => self.all(at, "terms", ["", ",", ""]).put(": ").one(at, "condition"),
            Kind::Disjunction => self.all(at, "elements", ["", "; ", ""]),
            Kind::TheorySequence => {
                let (open, close) =
                    at.case_text::<Brackets>("sequence_type").split_at_checked(1).unwrap_or_default();
                let is_singleton = open == "(" && at.children("terms").len() == 1;
                self.put(open).all(at, "terms", ["", ",", ""]).put_if(is_singleton, ",").put(close)
            }
            Kind::TheoryFunction => self.one(at, "name").all(at, "arguments", ["(", ",", ")"]),
            Kind::TheoryUnparsedTermElement => self.all(at, "operators", ["", " ", " "]).one(at, "term"),
            Kind::TheoryUnparsedTerm => {
                let is_bare = matches!(
                    at.value("elements").nodes(),
                    [only] if only.get("operators") == Some(&Value::Texts(Vec::new()))
                );
                self.put_if(!is_bare, "(").all(at, "elements", ["", " ", ""]).put_if(!is_bare, ")")
            }
            Kind::TheoryGuard => self.one(at, "operator_name").put(" ").one(at, "term"),
            Kind::TheoryAtom => {
                self.put("&").one(at, "term").put(" ").elements(at).all(at, "guard", [" ", "", ""])
            }
            Kind::TheoryOperatorDefinition => {
                let kind = at.case_text::<OperatorKind>("operator_type");
                self.one(at, "name").put(" : ").one(at, "priority").put(", ").put(kind)
            }
            Kind::TheoryTermDefinition => self.term_definition(at, "", ";\n"),
            Kind::TheoryGuardDefinition => {
                self.put("{").all(at, "operators", [" ", ", ", ""]).put(" }, ").one(at, "term")
            }
            Kind::TheoryAtomDefinition => {
                self.put("&").one(at, "name").put("/").one(at, "arity").put(": ").one(at, "term");
                self.all(at, "guard", [", ", "", ""]).put(", ").put(at.case_text::<AtomPosition>("atom_type"))
            }
            Kind::TheoryDefinition => self.theory_definition(at),
            Kind::Rule => self.one(at, "head").body(at, " :- "),
            Kind::Definition => {
                self.put("#const ").one(at, "name").put(" = ").one(at, "value").put(".");
                self.put_if(!at.flag("is_default"), " [override]")
            }
            Kind::ShowSignature if at.text("name").is_empty() => self.put("#show."),
            Kind::ShowSignature => self.signature("#show ", at),
            Kind::ProjectSignature => self.signature("#project ", at),
            Kind::Defined => self.signature("#defined ", at),
            Kind::ShowTerm => self.put("#show ").one(at, "term").body(at, " : "),
            Kind::Minimize => {
                self.put(":~ ").body(at, "").put(" [").one(at, "weight").put("@").one(at, "priority");
                self.all(at, "terms", [",", ",", ""]).put("]")
            }
            Kind::Script => self.put("#script (").one(at, "name").put(")").one(at, "code").put("#end."),
            Kind::Program => {
                self.put("#program ").one(at, "name").all(at, "parameters", ["(", ", ", ")"]).put(".")
            }
            Kind::External => self
                .put("#external ")
                .one(at, "atom")
                .body(at, " : ")
                .put(" [")
                .one(at, "external_type")
                .put("]"),
            Kind::Edge => {
                self.put("#edge (").one(at, "node_u").put(",").one(at, "node_v").put(")").body(at, " : ")
            }
            Kind::Heuristic => {
                self.put("#heuristic ").one(at, "atom").body(at, " : ").put(" [").one(at, "bias");
                self.put("@").one(at, "priority").put(",").one(at, "modifier").put("]")
            }
            Kind::ProjectAtom => self.put("#project ").one(at, "atom").body(at, " : "),
            Kind::Comment => self.one(at, "value"),
        }
    }
}
