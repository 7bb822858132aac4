"""A few of the histories that `make histories` runs by the hundred."""

import pytest

from histories.history import History


@pytest.mark.parametrize("seed", range(4))
def test_every_run_of_a_history_ends_as_a_cold_run_would(laboratory, seed, tmp_path):
    history = History(laboratory, seed, tmp_path)
    history.live(rounds=3)
    assert history.counts["run that succeeds"]
