import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from bot.agent.settings import BotSettings
from bot.cli.options import bot_settings, service_settings
from bot.errors import InputError
from bot.server.settings import ServerSettings


def test_the_defaults_are_loopback_and_no_key():
    settings, server = service_settings()
    assert (settings, server.host, server.port, server.api_key) == (BotSettings(), "127.0.0.1", 8000, None)


def test_a_flag_wins_over_a_variable(monkeypatch):
    for name, value in {"TIME_MS": "50", "SEED": "7", "TABLE": "false", "THREADS": "", "PONDER": "0"}.items():
        monkeypatch.setenv(f"HOLDEM_{name}", value)
    settings, server = service_settings(time_ms=None, seed=0, port=9)
    assert pickle.loads(pickle.dumps(settings)) == BotSettings(time_ms=50, seed=0, ponder=False)
    assert server == ServerSettings(port=9, table=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_secrets_come_from_variables_or_files(monkeypatch, tmp_path, encoding):
    (tmp_path / "key").write_text("from a file\r\n", encoding)
    monkeypatch.setenv("HOLDEM_SECRET", "from a variable")
    monkeypatch.setenv("HOLDEM_API_KEY_FILE", str(tmp_path / "key"))
    settings, server = service_settings()
    assert settings.secret.get_secret_value() == "from a variable"
    assert server.api_key.get_secret_value() == "from a file"
    assert bot_settings(secret_file=tmp_path / "key").secret.get_secret_value() == "from a file"


@pytest.mark.parametrize(
    ("variables", "flags", "cause"),
    [
        ({"HOLDEM_TIME_MS": "soon"}, {}, "HOLDEM_TIME_MS: .*number"),
        ({}, {"time_ms": -1}, "--time-ms: .*greater than 0"),
        ({}, {"postprocess": "purfy"}, "--postprocess: .*'purify'"),
        (
            {"HOLDEM_API_KEY": "two\nlines"},
            {},
            "^HOLDEM_API_KEY: an API key is one line of ASCII characters$",
        ),
        ({"HOLDEM_API_KEY": " "}, {}, "one line of ASCII"),
        ({"HOLDEM_APIKEY": "x"}, {}, "did you mean HOLDEM_API_KEY"),
        ({"HOLDEM_TIME": "5"}, {}, "did you mean HOLDEM_TIME_MS"),
        ({"HOLDEM_SECRET": "x", "HOLDEM_SECRET_FILE": "empty"}, {}, "not both"),
        ({}, {"api_key_file": Path("empty")}, "empty is empty"),
        ({}, {"api_key_file": Path("absent")}, "cannot read absent"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, tmp_path, variables, flags, cause):
    monkeypatch.chdir(tmp_path)
    Path("empty").write_text("\n")
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=cause):
        service_settings(**flags)


def test_variables_that_kubernetes_sets_are_not_misspellings(monkeypatch):
    for name in ("SERVICE_HOST", "BOT_SERVICE_PORT", "PORT_8000_TCP", "BOT_PORT"):
        monkeypatch.setenv(f"HOLDEM_{name}", "tcp://127.0.0.1:8000")
    assert service_settings() == (BotSettings(), ServerSettings())


def test_the_help_lists_every_setting():
    command = [sys.executable, "-m", "bot", "serve", "--help"]
    shown = subprocess.check_output(command, env=os.environ | {"COLUMNS": "200"}, text=True)
    names = (*BotSettings.model_fields, *ServerSettings.model_fields)
    assert [name for name in names if f"--{name.replace('_', '-')}" not in shown] == []
