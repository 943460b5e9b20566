"""The parts of a report's page. It is built as a tree, so that users' names can only ever be text."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from bot.poker.game import MAX_CHIPS, Game
from bot.poker.winrate import WinRate
from bot.system.files import make_room, read_text, write_text

Content = Element | str

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def tag(selector: str, *children: Content, **attributes: object) -> Element:
    """An element from a name with classes, such as 'p.note'. An underscore in an attribute is a hyphen."""
    name, *classes = selector.split(".")
    element = Element(name, {key.replace("_", "-"): str(value) for key, value in attributes.items()})
    if classes:
        element.set("class", " ".join(classes))
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + child
        else:
            element.text = (element.text or "") + child
    return element


def section(title: str, note: str, *content: Content) -> Element:
    return tag("section", tag("h2", title), tag("p.note", note), *content)


def table(headings: Sequence[str], rows: Iterable[Sequence[Content]], kind: str = "figures") -> Element:
    """The first cell of a row is its heading. A wide table scrolls, by keyboard too."""
    head = tag("tr", *(tag("th", heading, scope="col") for heading in headings))
    body = (
        tag("tr", tag("th", first, scope="row"), *(tag("td", cell) for cell in rest)) for first, *rest in rows
    )
    return tag("div.scroll", tag(f"table.{kind}", tag("thead", head), tag("tbody", *body)), tabindex=0)


def tile(label: str, value: Content, note: str) -> Element:
    return tag("div.tile", tag("span", label), tag("strong", value), tag("span", note))


def signed(value: float) -> str:
    """
    >>> signed(-1234.4), signed(5), signed(-0.2)
    ('\u22121,234', '+5', '0')
    """
    return f"{value:+,.0f}".replace("-", "\N{MINUS SIGN}") if round(value) else "0"


def is_clear(rate: WinRate) -> bool:
    """Whether the interval leaves out zero."""
    return rate.ci95 is not None and abs(rate.mbb) > rate.ci95


def rate_with_interval(rate: WinRate) -> Element:
    tone = (".gain" if rate.mbb > 0 else ".loss") if is_clear(rate) else ""
    interval = "(no interval)" if rate.ci95 is None else f"±\N{NO-BREAK SPACE}{rate.ci95:,.0f}"
    return tag(f"span.rate{tone}", tag("span", signed(rate.mbb)), " ", tag("small", interval))


def describe_game(game: Game) -> str:
    small_blind = sorted(game.blinds)[-2]
    parts = ["Limit" if game.is_limit else "No-limit", f"blinds {small_blind:,}/{game.big_blind:,}"]
    if game.seats > 2:
        parts.insert(1, f"{game.seats} seats")
    if game.ante:
        parts.append(f"ante {game.ante:,}")
    if game.bb_ante:
        parts.append(f"big-blind ante {game.bb_ante:,}")
    if game.rules != "acpc":
        parts.append(f"{game.rules} rules")
    if min(game.stacks) < MAX_CHIPS:
        parts.append("stacks " + " and ".join(f"{stack:,}" for stack in dict.fromkeys(game.stacks)))
    return ", ".join(parts)


def write_page(
    path: Path, kind: str, title: str, facts: Sequence[str], *content: Element, overwrite: bool
) -> None:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", title),
        tag("link", rel="icon", href="data:,"),
        tag("style", read_text(Path(__file__).with_name("report.css"))),
    )
    header = tag(
        "header", tag("p.kind", f"holdem-bot · {kind}"), tag("h1", title), tag("p", " · ".join(facts))
    )
    footer = tag("footer", "mbb: thousandths of a big blind won a hand. ± gives half of a 95% interval.")
    page = tag("html", head, tag("body", header, tag("main", *content), footer), lang="en")
    # A name from a command line may hold bytes that are no UTF-8.
    text = tostring(page, encoding="unicode", method="html").encode(errors="replace").decode()
    write_text(make_room(path, overwrite), f"<!doctype html>\n{text}\n")
