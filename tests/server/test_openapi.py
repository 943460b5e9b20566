import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from bot.agent.settings import BotSettings
from bot.server.app import create_app
from tests.server.stand_in import PLAIN, StandIn

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def api():
    # Fixed iterations keep a tiny time_ms from mattering.
    app = create_app(BotSettings(iterations=1), load=lambda _: StandIn())
    app.state.loader.bot = StandIn()
    return schemathesis.openapi.from_asgi("/openapi.json", app)


@pytest.mark.parametrize("mode", GenerationMode)
@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_generated_requests_find_no_crash(api, mode, data):
    case = data.draw(api["/v1/act"]["POST"].as_strategy(generation_mode=mode))
    case.call_and_validate(checks=CHECKS)
    if isinstance(case.body, dict):
        # Generated cards are hardly ever cards, and would keep the other fields from reaching the bot.
        case.body |= {"seat": "sb", "hole": "AsKd", "board": None, "matchstate": None}
        case.call_and_validate(checks=CHECKS)


def test_the_probes_and_a_real_answer_match_the_schema(api):
    cases = [api[path]["GET"].Case() for path in ("/healthz", "/readyz", "/metrics")]
    cases.append(api["/v1/act"]["POST"].Case(body=PLAIN, media_type="application/json"))
    assert [case.call_and_validate(checks=CHECKS).status_code for case in cases] == [200] * 4


def test_every_example_works(client):
    body = client.get("/openapi.json").json()["paths"]["/v1/act"]["post"]["requestBody"]
    examples = body["content"]["application/json"]["examples"].values()
    assert [client.act(example["value"]).status_code for example in examples] == [200] * 8
