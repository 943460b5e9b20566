import pickle
from pathlib import Path

import pytest

from bot.agent.settings import STYLES, BotSettings, Preset
from bot.cli.options import bot_settings
from offline.evaluation.players.specs import Defaults, parse_agents

KEEN = Preset("brown", "nearest", "unsafe", "purify")


def preset_of(settings):
    return Preset(*(getattr(settings, name) for name in Preset._fields))


def agent(text):
    return parse_agents([text], Defaults())[0]


@pytest.fixture
def keen(monkeypatch):
    monkeypatch.setitem(STYLES, "ruthless", KEEN)


def test_a_style_reads_as_concrete_settings(keen):
    assert preset_of(BotSettings()) == STYLES["balanced"]
    assert preset_of(pickle.loads(pickle.dumps(BotSettings(style="ruthless")))) == KEEN
    assert (
        preset_of(bot_settings(style="ruthless")) == preset_of(agent("bot:style=ruthless").settings) == KEEN
    )


def test_a_setting_wins_over_a_style_wherever_each_is_given(keen, monkeypatch):
    monkeypatch.setenv("HOLDEM_TRANSLATION", "linear")
    expected = KEEN._replace(translation="linear", resolve="auto")
    assert preset_of(agent("bot:style=ruthless,resolve=auto").settings) == expected
    monkeypatch.setenv("HOLDEM_STYLE", "ruthless")
    assert (
        preset_of(bot_settings(resolve="auto")) == preset_of(agent("bot:resolve=auto").settings) == expected
    )
    assert preset_of(bot_settings(style="balanced")) == STYLES["balanced"]._replace(translation="linear")


def test_saved_tournaments_still_know_their_bots():
    assert agent("bot").describe() == 'bot {"threads":1,"ponder":false}'


def test_the_manual_has_the_presets():
    rows = (Path(__file__).parents[2] / "docs" / "deployment.md").read_text().splitlines()
    for style, preset in STYLES.items():
        (row,) = (row for row in rows if row.startswith(f"| `{style}` |"))
        assert row.endswith(" | ".join(f"`{value}`" for value in preset) + " |")
