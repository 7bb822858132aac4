"""A user's text, made fit to show in a summary or a plot."""


def one_line(text: str) -> str:
    """Return the text with a space for each line break, and for all else that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def shortened(text: str, longest: int) -> str:
    """Return the text on one line of at most ``longest`` characters. If it is cut, it ends in "…"."""
    line = one_line(text)
    return line if len(line) <= longest else line[: longest - 1] + "…"
