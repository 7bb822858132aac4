"""Errors carry their place, cause and advice as fields."""

import pickle

import pytest

from noisy_consensus.graphs.network import Network
from noisy_consensus.reading.node_table import read_node_table
from noisy_consensus.reading.options import ReadOptions
from noisy_consensus.support.errors import InputError


class CountError(InputError):
    def __init__(self, count):
        super().__init__(f"{count} are too many", advice="give fewer")
        self.count = count


def test_a_bare_message_is_the_cause():
    error = InputError("a: b; c")
    assert (str(error), error.args) == ("a: b; c", ("a: b; c",))
    assert (error.place, error.cause, error.advice) == ("", "a: b; c", "")


def test_replace_changes_one_field_of_a_copy():
    error = InputError("b", place="a", advice="c")
    assert str(error.replace(advice="d")) == "a: b; d"
    assert str(error.replace(place="", advice="")) == "b"
    assert str(error) == "a: b; c"


def test_fields_and_class_survive_pickling():
    error = pickle.loads(pickle.dumps(CountError(3).replace(place="here")))
    assert (type(error), error.count) == (CountError, 3)
    assert (error.place, error.cause, error.advice) == ("here", "3 are too many", "give fewer")
    assert str(error) == "here: 3 are too many; give fewer"


@pytest.mark.parametrize(
    ("text", "line", "cause", "advice"),
    [
        ("a b 1\nb c x\n", 2, 'weight "x" is not a number', "correct it"),
        ("a b 1\nb a 2\n", 2, 'the edge "b" – "a" has the weight 2 here', "make them agree"),
        ("0 1 0\n0 0 1\n0 0 0\n", 1, 'the entry from node "0" to node "1" differs', "give --symmetrize"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", 3, 'two nodes have the id "1"', "give each its own"),
        ("<graphml><graph>\n<hyperedge/>", 2, "a hyperedge has no meaning", "replace it with edges"),
        ('{"source": 1}\n\n{"source": 2}', 3, "a second JSON value", "node-link JSON has"),
    ],
)
def test_the_readers_fill_all_three_fields(read, text, line, cause, advice):
    with pytest.raises(InputError) as caught:
        read(text, weights="conductance")
    assert caught.value.place.endswith(f"network.txt, line {line}")
    assert caught.value.cause.startswith(cause)
    assert caught.value.advice.startswith(advice)


def test_a_node_table_gets_no_advice_that_is_meant_for_the_graph(write):
    path = write('node,noise_variance\n0,"1,250"\n1,2\n')
    with pytest.raises(InputError, match="decimals or thousands; write it with a decimal point"):
        read_node_table(path, Network.from_edges(2, [0], [1]), ReadOptions())
