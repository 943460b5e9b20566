"""Other people's text, made fit for a terminal."""

import unicodedata


def printable(text: str) -> str:
    r"""One line, with every character that a terminal would obey or hide spelt out.

    >>> print(printable("Zoë \x1b[31m\u202e\n"))
    Zoë \x1b[31m\u202e\n
    """
    return "".join(
        char if char.isprintable() or unicodedata.category(char) == "Zs" else ascii(char)[1:-1]
        for char in text
    )
