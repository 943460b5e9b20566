import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import InputError
from offline.evaluation.players.specs import Defaults, parse_agents


def agent(spec, **defaults):
    return parse_agents([spec], Defaults(**defaults))[0]


def test_a_bot_shares_the_machine_unless_told_otherwise(monkeypatch):
    settings = agent("bot").settings
    assert (settings.threads, settings.ponder, settings.endgame) == (1, False, True)
    assert not agent("Blueprint").settings.endgame
    monkeypatch.setenv("HOLDEM_THREADS", "3")
    settings = agent("bot: ponder=true, Time-Ms=100, postprocess=purify").settings
    assert (settings.threads, settings.ponder, settings.time_ms, settings.postprocess) == (
        3,
        True,
        100,
        "purify",
    )


def test_an_option_wins_over_a_flag_and_a_flag_over_a_variable(monkeypatch):
    monkeypatch.setenv("HOLDEM_TIME_MS", "30")
    assert agent("bot").time_ms == 30
    assert agent("bot", time_ms=20).time_ms == 20
    assert agent("bot:time_ms=10", time_ms=20, iterations=5).time_ms == 10
    assert agent("bot:iterations=9", iterations=5).settings.iterations == 9
    assert agent("bot", time_ms=20, iterations=5).time_ms is None
    assert agent("http://[::1]:80:time_ms=10", time_ms=20).time_ms == 10


def test_names_are_distinct_and_hold_no_secret():
    specs = ["call", "call", "call-2=fold", "my bot=bot:secret=hush", "bot:secret=hush,time_ms=5"]
    agents = parse_agents(
        [*specs, "http://me:hush@127.0.0.1:8000/v1/act", "acpc:sh 'my start.sh'"], Defaults()
    )
    names = ["call", "call-2", "call-2-2", "my_bot", "bot_time_ms=5", "127.0.0.1_8000", "my_start"]
    assert [each.name for each in agents] == names
    assert not any("hush" in each.describe() + repr(each) for each in agents)
    assert agents[3].settings.secret.get_secret_value() == "hush"


def test_the_key_in_the_environment_goes_to_this_machine_only(monkeypatch, tmp_path):
    monkeypatch.setenv("HOLDEM_API_KEY", "mine")
    (key_file := tmp_path / "key").write_text("theirs\r\n", encoding="utf-16")
    assert agent("http://localhost:1").api_key == "mine"
    assert agent("https://example.invalid").api_key is None
    assert agent("https://example.invalid", api_key_file=key_file).api_key == "theirs"
    assert agent(f"http://localhost:1:api_key_file={key_file}").api_key == "theirs"


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("bluprint", "did you mean blueprint?"),
        ("127.0.0.1:8000", "starts with http://"),
        ("", "unknown agent"),
        ("gpt-4o+cfr=call", "the name 'gpt-4o+cfr' has the character '+'"),
        ("llama:8b=http://localhost:1", "the name 'llama:8b' has the character ':'"),
        ("=call", "lacks a name"),
        ("mine=", "lacks an agent"),
        ("blot:time_ms=5", "did you mean bot?"),
        ("bot:timems=5", "did you mean time_ms?"),
        ("bot:time_ms", "needs a value"),
        ("bot:time_ms=1,time_ms=2", "twice"),
        ("bot:time_ms=-1", "greater than 0"),
        ("bot:postprocess=pure", "'purify'"),
        ("bot:strategies=/no/such/folder", "does not exist"),
        ("call:time_ms=5", "takes none"),
        ("http://", "base URL"),
        ("http://localhost:99999", "not a URL"),
        ("http://localhost:1:postprocess=none", "unknown option"),
        ("acpc:", "name the program"),
        ("acpc:./no-such-program", "does not exist"),
        (f"acpc:{__file__}", "is not executable"),
        ("acpc:sh 'open", "cannot read the command"),
    ],
)
def test_a_bad_agent_is_refused(spec, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        agent(spec)


@given(st.sampled_from(["", "bot:", "bot:strategies=", "http://", "acpc:", "acpc:sh ", "a="]), st.text())
def test_any_text_gives_a_safe_name_or_an_input_error(start, rest):
    try:
        name = agent(start + rest).name
    except InputError:
        return
    assert re.fullmatch(r"[^\s:|/+.][^\s:|/+]*", name)
