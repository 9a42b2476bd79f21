"""An API client that holds every reply to the OpenAPI schema: a field too many fails, as one too few does."""

import re
from functools import cache

from django.urls import Resolver404, resolve
from jsonschema import Draft202012Validator, FormatChecker
from rest_framework.test import APIClient

from tradeguard.web.views import openapi


def strict(schema):
    """OpenAPI 3.0's dialect as JSON Schema, in which an object that lists its fields may have no others."""
    if "$ref" in schema:
        return strict(openapi()["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
    made = dict(schema)
    if "properties" in made:
        made["properties"] = {name: strict(each) for name, each in made["properties"].items()}
        made.setdefault("additionalProperties", False)
    for key in ("items", "additionalProperties"):
        if isinstance(made.get(key), dict):
            made[key] = strict(made[key])
    for key in made.keys() & {"allOf", "oneOf", "anyOf"}:
        made[key] = [strict(each) for each in made[key]]
    return {"if": {"type": "null"}, "else": made} if made.get("nullable") else made


@cache
def _validator(path, method, status):
    schema = openapi()["paths"][path][method]["responses"][status]["content"]["application/json"]["schema"]
    return Draft202012Validator(strict(schema), format_checker=FormatChecker(["date"]))


def differences(method, address, reply):
    try:
        route = resolve(address).route
    except Resolver404:
        return []
    path, method = "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", route), method.lower()
    if not path.startswith("/api/") or reply.status_code == 405 or method in ("head", "options"):
        return []
    documented = openapi()["paths"][path][method]["responses"]
    status = str(reply.status_code)
    status = status if status in documented else f"{status[0]}XX"
    name = f"{method.upper()} {path} {reply.status_code}"
    if status not in documented:
        return [f"{name} is not documented"]
    media_type, content = reply.get("Content-Type", "").partition(";")[0], documented[status].get("content", {})
    if not content:
        return [f"{name} has an undocumented body"] if reply.content else []
    if media_type not in content and "*/*" not in content:
        return [f"{name} is {media_type}, which is not documented"]
    if media_type != "application/json":
        return []
    errors = _validator(path, method, status).iter_errors(reply.json())
    return sorted({f"{name} at {re.sub(r'[0-9]+', '', error.json_path)}: {error.message[:200]}" for error in errors})


class CheckedClient(APIClient):
    def request(self, **request):
        reply = super().request(**request)
        asked = reply.wsgi_request
        found = differences(asked.method, asked.path_info, reply)
        assert not found, "The reply differs from the OpenAPI schema. Mend its serializer:\n" + "\n".join(found)
        return reply
