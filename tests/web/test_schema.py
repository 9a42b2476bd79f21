"""docs/openapi.yaml is the API as released. Write it anew only for a release:

python manage.py spectacular --file docs/openapi.yaml
"""

import copy

import pytest
import yaml
from drf_spectacular.drainage import GENERATOR_STATS, reset_generator_stats
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiYamlRenderer
from drf_spectacular.validation import validate_schema

from tests.support.demo import ROOT
from tests.support.schema import differences
from tests.web.breaking import breaking_changes

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
QUOTA = "/api/v1/exchange/participants/{name}/quota/"
FIRMS = "/api/v1/exchange/participants/"


@pytest.fixture(scope="module")
def today():
    reset_generator_stats()
    schema = SchemaGenerator().get_schema(public=True)
    assert not GENERATOR_STATS, "drf-spectacular had to guess at a view: see its warnings"
    return yaml.load(OpenApiYamlRenderer().render(schema), LOADER)


def test_the_schema_is_valid_and_every_route_says_what_it_does_and_for_whom(today):
    validate_schema(today)
    routes = {f"{method} {path}": each for path, methods in today["paths"].items() for method, each in methods.items()}
    assert [name for name, route in routes.items() if not (route["summary"] and route["x-roles"])] == []


def test_nothing_that_was_released_is_broken(today):
    released = yaml.load((ROOT / "docs/openapi.yaml").read_bytes(), LOADER)
    assert breaking_changes(released, today) == []


class Parts:
    """A copy of the schema, with the parts that the cases below edit."""

    def __init__(self, schema):
        self.document = copy.deepcopy(schema)
        self.paths, components = self.document["paths"], self.document["components"]["schemas"]
        self.put = self.paths[QUOTA]["put"]
        self.query = self.paths[FIRMS]["get"]["parameters"]
        self.body = components["ExchangeQuotaRequest"]
        self.quota = self.body["properties"]["group_quota"]
        self.row = components["ExchangeParticipantRow"]
        self.role = components["ExchangeNewLoginRequest"]["properties"]["role"]


def parameter(**more):
    return {"in": "query", "name": "new", "schema": {"type": "string"}, **more}


BREAKS = {
    f"PUT {QUOTA} is gone": lambda api: api.paths.pop(QUOTA),
    "is closed to operations": lambda api: api.put["x-roles"].remove("operations"),
    "answer 200 is gone": lambda api: api.put["responses"].pop("200"),
    "parameter limit is gone": lambda api: api.query.pop(0),
    "parameter new is now required": lambda api: api.query.append(parameter(required=True)),
    "parameter limit has another default": lambda api: api.query[0]["schema"].update(default=1),
    "body reason is now required": lambda api: api.body["required"].append("reason"),
    "body group_quota has a tighter maximum": lambda api: api.quota.update(maximum=5),
    "body group_quota has a tighter minimum": lambda api: api.quota.update(minimum=5),
    "body role takes fewer values": lambda api: api.role["enum"].pop(),
    "results.*.clearer is gone": lambda api: api.row["properties"].pop("clearer"),
    "results.*.clearer may now be left out": lambda api: api.row["required"].remove("clearer"),
    "results.*.groups has another type": lambda api: api.row["properties"]["groups"].update(type="string"),
    "results.*.groups may now be null": lambda api: api.row["properties"]["groups"].update(nullable=True),
}


@pytest.mark.parametrize("fault", BREAKS)
def test_a_breaking_change_is_named(today, fault):
    api = Parts(today)
    BREAKS[fault](api)
    (found,) = breaking_changes(today, api.document)
    assert found.endswith(fault)


def test_additions_break_nothing(today):
    api = Parts(today)
    api.paths["/api/v1/new/"] = {"put": api.put}
    api.put["x-roles"].append("manager")
    api.query.append(parameter())
    api.body["properties"]["note"] = api.row["properties"]["note"] = {"type": "string"}
    api.row["required"].append("note")
    api.quota.update(maximum=10**6)
    api.role["enum"].append("auditor")
    assert breaking_changes(today, api.document) == []


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda body: body.update(extra=1), "'extra' was unexpected"),
        (lambda body: body["tokens"][0].update(extra=1), "'extra' was unexpected"),
        (lambda body: body.pop("firm"), "'firm' is a required property"),
        (lambda body: body.update(firm=None), "None is not of type 'string'"),
    ],
)
def test_the_tests_client_finds_a_reply_that_differs_from_the_schema(api, edit, fault):
    reply = api("unit").get("/api/v1/me/")
    edit(reply.json())
    (found,) = differences("GET", "/api/v1/me/", reply)
    assert fault in found
