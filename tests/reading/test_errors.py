"""Errors carry their place, cause and advice as fields."""

import pickle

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
