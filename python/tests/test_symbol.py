"""Symbols behave as clingo's do."""

import copy
import pickle
import random

import clingo as oracle
import pytest

import loopsat


def random_symbol(module, rng, depth=3):
    kind = rng.randrange(6 if depth else 4)
    if kind == 0:
        return module.Number(rng.randint(-3, 3))
    if kind == 1:
        return module.String(rng.choice(["", "a", 'q"\\\n', "é", "ab"]))
    if kind == 2:
        return rng.choice([module.Infimum, module.Supremum])
    arguments = [random_symbol(module, rng, depth - 1) for _ in range(rng.randrange(3) if kind > 3 else 0)]
    return module.Function(rng.choice(["", "f", "g"]), arguments, rng.random() < 0.7)


def test_random_symbols_print_and_sort_as_in_clingo():
    def sample(module):
        rng = random.Random(1)
        return sorted(random_symbol(module, rng) for _ in range(2000))

    ours, theirs = sample(loopsat), sample(oracle)
    assert [(str(s), repr(s), s.type.name) for s in ours] == [(str(s), repr(s), s.type.name) for s in theirs]
    assert len(set(ours)) == len(set(theirs))
    assert all(loopsat.parse_term(str(symbol)) == symbol for symbol in ours)
    assert pickle.loads(pickle.dumps(ours)) == ours == copy.deepcopy(ours)


def test_parts_of_a_symbol(clingo):
    term = clingo.Function(name="f", arguments=(clingo.Number(True), clingo.String("s")), positive=0)
    assert (term.name, term.positive, term.negative) == ("f", False, True)
    assert (term.arguments[0].number, term.arguments[1].string) == (1, "s")
    assert term.match("f", 2, False) and not term.match("f", 2) and not clingo.Number(1).match("f", 0)
    assert clingo.Tuple_([clingo.Number(1)]) == clingo.parse_term("(3-2,)")


@pytest.mark.parametrize("part", ["name", "arguments", "positive", "negative", "string"])
def test_missing_part_is_a_runtime_error(clingo, part):
    with pytest.raises(RuntimeError):
        getattr(clingo.Number(1), part)


def test_symbols_do_not_compare_with_other_values(clingo):
    assert clingo.Number(1) != 1
    with pytest.raises(TypeError):
        sorted([clingo.Number(1), 2])


@pytest.mark.parametrize("text", ["", "p(", "X", "1..2", "1/0", "a b"])
def test_text_that_is_no_ground_term_is_a_runtime_error(clingo, text):
    with pytest.raises(RuntimeError):
        clingo.parse_term(text)


def test_parse_error_has_its_place():
    with pytest.raises(RuntimeError, match=r"^<string>:2:3: error: expected a ground term$"):
        loopsat.parse_term('f("é",\n  X)')


def test_integers_have_64_bits():
    assert loopsat.Number(2**63 - 1).number == 2**63 - 1
    with pytest.raises(OverflowError):
        loopsat.Number(2**63)


@pytest.mark.parametrize("arguments", [[1], "ab", 5, range(10**15)])
def test_arguments_must_be_symbols(arguments):
    with pytest.raises(TypeError):
        loopsat.Function("f", arguments)


def test_deep_symbol_needs_no_stack():
    def nest():
        term = loopsat.Number(0)
        for _ in range(100_000):
            term = loopsat.Function("s", [term])
        return term

    one, other = nest(), nest()
    assert one == other and hash(one) == hash(other) and not one < other
    assert (len(str(one)), repr(one).count("Function")) == (300_001, 100_000)
