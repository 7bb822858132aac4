import pytest

from noisy_consensus.plots import style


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
