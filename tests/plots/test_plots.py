import warnings

import pytest

from noisy_consensus.plots import style
from noisy_consensus.support.errors import Notice


@pytest.mark.parametrize(
    ("errors", "scale"),
    [([0, 0], "linear"), ([0, 0.05, 0.18], "linear"), ([0, 1e-5, 0.1], "symlog"), ([1e-4, 0.1], "log")],
)
def test_every_error_is_on_its_axis_and_a_zero_is_labelled(errors, scale):
    with style.figure([]) as figure:
        axes = figure.subplots()
        style.error_axis(axes, errors)
    low, high = axes.get_ylim()
    assert (axes.get_yscale(), low < min(errors), max(errors) < high) == (scale, True, True)
    assert ("0%" in [label.get_text() for label in axes.get_yticklabels()]) == (0 in errors)


@pytest.mark.parametrize("together", [list(style.LABELS)[:3], list(style.LABELS)[3:]])
def test_curves_that_share_a_panel_differ_without_their_colour(together):
    with style.figure([]) as figure:
        figure.subplots()
        looks = [style.look(name) for name in together]
    for key in ("color", "linestyle", "marker"):
        assert len({look[key] for look in looks}) == len(together)


@pytest.mark.parametrize("saved", [[], ["a.png", "a.pdf", "a.svg"]])
def test_characters_that_the_font_lacks_get_one_notice_however_often_they_are_drawn(tmp_path, saved):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with style.figure([tmp_path / name for name in saved]) as figure:
            figure.subplots().bar(["東京", "Erdős"], [1, 2])
            figure.suptitle("القاهرة")
        figure.savefig(tmp_path / "later.pdf")
        figure.canvas.print_figure(tmp_path / "as a notebook does.png", bbox_inches="tight")
    (notice,) = caught
    assert (notice.category, "drawn as boxes" in str(notice.message)) == (Notice, True)


@pytest.mark.filterwarnings("error")
def test_characters_that_the_font_has_get_no_notice():
    with style.figure([]) as figure:
        figure.subplots().set_title("Erdős–Rényi, Αθήνα,\nМосква")
