//! The kinds of nodes, and the attributes of each.

/// What an attribute holds. Each case corresponds to a variant of [`Value`](super::Value).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    /// A number.
    Number,
    /// A symbol.
    Symbol,
    /// A string.
    Text,
    /// A list of strings.
    Texts,
    /// A node.
    Node,
    /// A node or nothing.
    Optional,
    /// A list of nodes.
    Nodes,
}

macro_rules! kinds {
    ($(#[doc = $doc:literal] $kind:ident($is_located:literal $(, $name:ident: $type:ident)*),)*) => {
        /// The kind of a [`Node`](super::Node). The kinds and their order are those of clingo's `ASTType`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Kind {
            $(
                #[doc = $doc]
                #[doc = ""]
                #[doc = concat!($("- `", stringify!($name), "`: [`ValueType::", stringify!($type), "`]\n"),*)]
                $kind,
            )*
        }

        impl Kind {
            /// All kinds in their order.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// The name of the variant.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => stringify!($kind),)*
                }
            }

            /// The names and types of the attributes, in the order of [`Node::values`](super::Node::values).
            pub fn attributes(self) -> &'static [(&'static str, ValueType)] {
                match self {
                    $(Self::$kind => &[$((stringify!($name), ValueType::$type)),*],)*
                }
            }

            /// Whether the parser gives such a node a location.
            pub fn is_located(self) -> bool {
                match self {
                    $(Self::$kind => $is_located,)*
                }
            }
        }
    };
}

kinds! {
    /// A parameter of `#program`.
    Id(true, name: Text),
    /// `X` or `_`
    Variable(true, name: Text),
    /// A ground term. The parser gives one for a number, a string, a constant, `#inf` or `#sup`.
    SymbolicTerm(true, symbol: Symbol),
    /// `-X`
    UnaryOperation(true, operator_type: Number, argument: Node),
    /// `X+Y`
    BinaryOperation(true, operator_type: Number, left: Node, right: Node),
    /// `1..n`
    Interval(true, left: Node, right: Node),
    /// `f(X)`, `@f(X)` or, with the empty name, a tuple.
    Function(true, name: Text, arguments: Nodes, external: Number),
    /// `(a;b)`
    Pool(true, arguments: Nodes),
    /// `#true` or `#false`
    BooleanConstant(false, value: Number),
    /// A term that stands as an atom.
    SymbolicAtom(false, symbol: Node),
    /// `X < Y <= Z`
    Comparison(false, term: Node, guards: Nodes),
    /// A link of a comparison, or a bound of an aggregate.
    Guard(false, comparison: Number, term: Node),
    /// `p(X) : q(X)`
    ConditionalLiteral(true, literal: Node, condition: Nodes),
    /// `1 { a; b } 2`
    Aggregate(true, left_guard: Optional, elements: Nodes, right_guard: Optional),
    /// `1,X : p(X)`
    BodyAggregateElement(false, terms: Nodes, condition: Nodes),
    /// `#sum { .. } > 1` in a body.
    BodyAggregate(true, left_guard: Optional, function: Number, elements: Nodes, right_guard: Optional),
    /// `1,X : p(X) : q(X)`
    HeadAggregateElement(false, terms: Nodes, condition: Node),
    /// `#sum { .. } > 1` in a head.
    HeadAggregate(true, left_guard: Optional, function: Number, elements: Nodes, right_guard: Optional),
    /// `a; b : c`
    Disjunction(true, elements: Nodes),
    /// `(a,b)`, `{a,b}` or `[a,b]` in a theory atom.
    TheorySequence(true, sequence_type: Number, terms: Nodes),
    /// `f(a)` in a theory atom.
    TheoryFunction(true, name: Text, arguments: Nodes),
    /// A theory term with the operators before it.
    TheoryUnparsedTermElement(false, operators: Texts, term: Node),
    /// `a + - b` in a theory atom, before the operators have a precedence.
    TheoryUnparsedTerm(true, elements: Nodes),
    /// What follows the braces of a theory atom.
    TheoryGuard(false, operator_name: Text, term: Node),
    /// `x,y : p` in a theory atom.
    TheoryAtomElement(false, terms: Nodes, condition: Nodes),
    /// `&sum { x; y } <= 3`
    TheoryAtom(true, term: Node, elements: Nodes, guard: Optional),
    /// An atom, a comparison, a Boolean constant or an aggregate, with its default negations.
    Literal(true, sign: Number, atom: Node),
    /// `+ : 1, binary, left`
    TheoryOperatorDefinition(true, name: Text, priority: Number, operator_type: Number),
    /// `name { operators }` in a theory definition.
    TheoryTermDefinition(true, name: Text, operators: Nodes),
    /// `{ <=, >= }, term` in the definition of a theory atom.
    TheoryGuardDefinition(false, operators: Texts, term: Text),
    /// `&sum/0 : term, any`
    TheoryAtomDefinition(true, atom_type: Number, name: Text, arity: Number, term: Text, guard: Optional),
    /// A fact, a rule or, with the head `#false`, an integrity constraint.
    Rule(true, head: Node, body: Nodes),
    /// `#const n = 3.`
    Definition(true, name: Text, value: Node, is_default: Number),
    /// `#show p/1.` or, with the empty name, `#show.`
    ShowSignature(true, name: Text, arity: Number, positive: Number),
    /// `#show X : p(X).`
    ShowTerm(true, term: Node, body: Nodes),
    /// A weak constraint, or one element of `#minimize` or `#maximize`.
    Minimize(true, weight: Node, priority: Node, terms: Nodes, body: Nodes),
    /// `#script (python) .. #end.`
    Script(true, name: Text, code: Text),
    /// `#program step(t).`
    Program(true, name: Text, parameters: Nodes),
    /// `#external p. [false]`
    External(true, atom: Node, body: Nodes, external_type: Node),
    /// `#edge (a,b).`
    Edge(true, node_u: Node, node_v: Node, body: Nodes),
    /// `#heuristic p. [1@0,sign]`
    Heuristic(true, atom: Node, body: Nodes, bias: Node, priority: Node, modifier: Node),
    /// `#project p(X) : q(X).`
    ProjectAtom(true, atom: Node, body: Nodes),
    /// `#project p/1.`
    ProjectSignature(true, name: Text, arity: Number, positive: Number),
    /// `#defined p/1.`
    Defined(true, name: Text, arity: Number, positive: Number),
    /// `#theory name { .. }.`
    TheoryDefinition(true, name: Text, terms: Nodes, atoms: Nodes),
    /// A comment, with its `%`.
    Comment(true, value: Text, comment_type: Number),
}

impl Kind {
    /// The place of the attribute `name` among the [attributes](Self::attributes).
    pub fn index_of(self, name: &str) -> Option<usize> {
        self.attributes().iter().position(|attribute| attribute.0 == name)
    }
}
