"""Theory atoms in the grounder and in the API."""

import gc

import pytest

import loopsat

THEORY = """
#theory test {
    term { + : 1, binary, left; - : 1, binary, left; * : 2, binary, left; ^ : 3, binary, right; - : 4, unary;
           ~ : 0, unary; not : 0, unary };
    plain { };
    &a/0 : term, {=, <=}, term, any;
    &a/1 : term, any;
    &b/0 : plain, body;
    &h/0 : plain, head;
    &d/0 : term, directive;
    &lost/0 : nothing, any
}.
"""


def grounded(clingo, text):
    control = clingo.Control(["0"], logger=lambda code, message: None)
    control.add(THEORY + text)
    control.ground([("base", [])])
    return control


def texts(control):
    return sorted(map(str, control.theory_atoms))


def count(control, **options):
    with control.solve(yield_=True, **options) as handle:
        return sum(1 for _ in handle)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("&a { 1-2-3; 1^2^3 }.", ["&a{((1-2)-3);(1^(2^3))}"]),
        ("&a { 1+2* -3^4 } <= (1+2)*3.", ["&a{(1+(2*((-3)^4)))}<=((1+2)*3)"]),
        ("&a { ~ 1+2, 1* ~ 2+3, not not x }.", ["&a{(~(1+2)),(1*(~(2+3))),(not (not x))}"]),
        ('&a { f(), (), (1,), [], {x}, "\\n", #sup }.', ['&a{f(),(),(1,),[],{x},"\\n",#sup}']),
        ("p(-1,-f(2),(3,)). &a(X) { Y,Z } :- p(X,Y,Z).", ["&a((-1)){(-f(2)),(3,)}"]),
        ("#const n = 2+3. &a(n) { n, f(n) }.", ["&a(5){5,f(5)}"]),
        ("#const b = a. &b { }.", ["&a{}"]),
        ("&a(1..2;x).", ["&a(1){}", "&a(2){}", "&a(x){}"]),
        ("p(1). { q(1..2) }. &a { X : p(X), q(X), not r }.", ["&a{1: q(1)}"]),
        ("{ q(1..2) }. &a { : q(1;3) }. &d { : }.", ["&a{: q(1)}", "&d{: }"]),
        ("&a { 1; 1; X : X = 1 }. x :- &a { 1 }. &d { }. &d { }.", ["&a{1}", "&d{}"]),
        ("p(1). p(2) :- &a { X : p(X) }.", ["&a{1;2: p(2)}"]),
        ("x. x :- &b { 1 }. y :- z, &b { 2 }. #external e : &b { 3 }.", []),
        ("p(0..1). &a(1/X) :- p(X).", ["&a(1){}"]),
    ],
)
def test_ground_atoms(clingo, text, expected):
    assert texts(grounded(clingo, text)) == expected


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("x :- &a { }.", 2),
        (":- not &a { }.", 1),
        (":- &a { 1 }, not not &a { 2 }.", 3),
        ("{ x }. &a { } :- x.", 2),
        ("{ x }. &a { } :- x. y :- &a { }. :- not y.", 1),
        ("&a { } :- x. x :- &a { }.", 1),
        ("&a { } :- not &a { }.", 0),
        ("x :- &a { 1 }. y :- &a { X : X = 1 }. :- x, not y.", 2),
        ("{ x; y }. &d { 1 : x, y }.", 4),
        ("#show t : &b { }.", 2),
    ],
)
def test_an_atom_is_free_unless_it_is_in_a_head(clingo, text, models):
    assert count(grounded(clingo, text)) == models


@pytest.mark.parametrize(
    "text",
    [
        "&diff { x }.",
        "&a(1,2).",
        "&b { }.",
        ":- &h { }.",
        ":- &d { }.",
        "&d { } :- x.",
        "&h { } = 1.",
        "&a { } > 1.",
        "&a { 1 / 2 }.",
        "&a { * 2 }.",
        "&h { 1 + 2 }.",
        "&lost { }.",
        "&a { X }.",
        "&a { } = X.",
        ":- &a(X).",
        "p(X) :- &a { X : q(X) }.",
        "&a { X : not q(X) }.",
        "#theory test { }.",
        "#theory other { t { }; t { } }.",
        "#theory other { t { + : 1, unary; + : 2, unary } }.",
        "#theory other { t { }; &a/0 : t, any }.",
    ],
)
def test_errors_have_a_message_with_a_place(clingo, text):
    messages = []
    control = clingo.Control(logger=lambda code, message: messages.append(message))
    control.add(THEORY)
    with pytest.raises(RuntimeError):
        control.add(text)
        control.ground([("base", [])])
    assert ":1:" in messages[0]


def test_terms_have_types_and_parts(clingo):
    control = grounded(clingo, "&a { 7, x, f(7), (7,x), [x], {7}, 7+x }.")
    terms = next(control.theory_atoms).elements[0].terms
    number, name, function, pair, _, _, operation = terms
    assert [term.type.name for term in terms] == ["Number", "Symbol", "Function", "Tuple", "List", "Set", "Function"]
    assert (number.number, name.name, function.name, operation.name) == (7, "x", "f", "+")
    assert pair.arguments == operation.arguments == [number, name]
    assert number.arguments == []
    assert len({*terms, *pair.arguments}) == len(terms)
    assert (number < name) != (number >= name)
    for wrong in (lambda: number.name, lambda: pair.name, lambda: name.number):
        with pytest.raises(RuntimeError):
            wrong()


def test_literals_are_those_of_models(clingo):
    control = grounded(clingo, "{ p; q }. x :- &a { 1; 2 : not p; 3 : p, q } = y. &d { }.")
    atom, directive = sorted(control.theory_atoms, key=str)
    assert (directive.literal, directive.guard, atom.guard[0], str(atom.guard[1])) == (0, None, "=", "y")
    p, q, x = (control.symbolic_atoms[clingo.Function(name)].literal for name in "pqx")
    elements = sorted(atom.elements, key=str)
    assert [element.condition for element in elements] == [[], [-p], [p, q]]
    assert [element.condition_id for element in elements[:2]] == [0, -p]
    literal, seen = atom.literal, []
    control.solve(on_model=lambda model: seen.append([model.is_true(of) for of in (literal, x)]))
    assert len(seen) == 8
    assert all(atom_holds == x_holds for atom_holds, x_holds in seen)


def test_a_propagator_gives_the_atoms_of_each_step_a_meaning(clingo):
    class Some:
        """`&a { .. }` holds exactly if the condition of one of its elements does."""

        def init(self, init):
            for atom in init.theory_atoms:
                literal = init.solver_literal(atom.literal)
                conditions = [init.solver_literal(element.condition_id) for element in atom.elements]
                init.add_clause([-literal, *conditions])
                for condition in conditions:
                    init.add_clause([literal, -condition])

    text = "{ p; q; r }. :- not &a { 1 : p, q; 2 : not r }. #program more. :- not &a { 3 }. :- &a { 4 : p, r }."
    control = grounded(clingo, text)
    control.register_propagator(Some())
    assert count(control) == 5
    control.ground([("more", [])])
    assert count(control) == 4


def test_atoms_belong_to_a_step_and_definitions_stay(clingo):
    control = grounded(clingo, "x :- &a { }. #program more(n). y(n) :- &a { }.")
    control.ground([("more", [clingo.Number(1)])])
    assert texts(control) == ["&a{}"]
    assert count(control) == 2
    assert texts(control) == []
    control.ground([("more", [clingo.Number(2)])])
    assert texts(control) == ["&a{}"]
    assert count(control) == count(control) == 4


def test_a_later_call_of_the_step_can_give_an_atom_a_head(clingo):
    control = grounded(clingo, "x :- &a { }. #program more. &a { }.")
    control.ground([("more", [])])
    assert count(control) == count(control, assumptions=[(clingo.Function("x"), True)]) == 1


def test_external_functions_in_names_and_conditions(clingo):
    class Context:
        def two(self):
            return [clingo.Number(1), clingo.Number(2)]

    control = clingo.Control()
    control.add(THEORY + "&a(@two()) { X : X = @two() }.")
    control.ground([("base", [])], Context())
    assert texts(control) == ["&a(1){1;2}", "&a(2){1;2}"]


def test_objects_outlive_their_step_and_their_control():
    control = grounded(loopsat, "{ p }. &a { f(1) : p }.")
    atoms, atom = control.theory_atoms, next(control.theory_atoms)
    control.solve()
    del control
    gc.collect()
    assert list(atoms) == [atom] != [None]
    assert repr(atom.elements[0]) == "TheoryElement('f(1): p')"


def test_a_failed_call_leaves_no_theory_atom():
    class Context:
        def fail(self):
            raise KeyError

    control = grounded(loopsat, "{ p; q }. #program bad. &a { 1 : p, q }. &a { X : X = @fail() }.")
    with pytest.raises(KeyError):
        control.ground([("bad", [])], Context())
    assert texts(control) == []
    control.add("good", [], "x :- &a { 2; 1 : p, q }.")
    control.ground([("good", [])])
    assert texts(control) == ["&a{2;1: p,q}"]
    assert count(control) == 8


@pytest.mark.parametrize(
    "text",
    [
        "&a { " + "f(" * 100_000 + "x" + ")" * 100_000 + " }.",
        "&a { " + "1^" * 100_000 + "1 }.",
        "&a { " + "- " * 100_000 + "1 }.",
        "p(" + "f(" * 100_000 + "x" + ")" * 100_000 + "). &a { X } :- p(X).",
    ],
    ids=["functions", "binary", "unary", "value"],
)
def test_terms_may_be_deep(text):
    assert texts(grounded(loopsat, text))[0].count("(") == 100_000
