"""How the OpenAPI schema describes a view: its roles, its refusals, and names that can't collide."""

import inspect
import re
from typing import Any

from drf_spectacular.openapi import AutoSchema

from tradeguard.web.roles import Role, roles_with

OBJECTS = {"type": "array", "items": {"type": "object"}}
REFUSAL = {
    "type": "object",
    "required": ["ok", "reason", "text"],
    "properties": {
        "ok": {"type": "boolean", "enum": [False]},
        "reason": {"type": "string", "description": "A word for programs"},
        "text": {"type": "string", "description": "The cause, for people"},
        "fields": {"type": "object", "description": "By field of the request, what is wrong with it"},
        "account": {"type": "string", "description": "The account whose limit it was"},
        "faults": {**OBJECTS, "description": "Each has a `text`, and a file's `line` or a change's `index`"},
        "conflicts": {**OBJECTS, "description": "The settings that someone else has changed meanwhile"},
        "secrets": {**OBJECTS, "description": "Of the trading IDs that a partly imported workbook has added"},
        "versions": {"type": "object", "description": "With `conflicts`, each group's present version"},
        "code": {"type": "integer", "description": "HKATS's code"},
        "limit": {"type": "string", "description": "The name of the limit that stood in the way"},
        "allowed": {"type": "integer", "description": "That limit's value"},
        "value": {"oneOf": [{"type": "integer"}, {"type": "string"}], "description": "The size or the counter"},
        "counter": {"type": "string"},
        "tradable": {"type": "string", "nullable": True},
        "max_qty": {"type": "integer", "description": "From a check, the most that would pass"},
        "index": {"type": "integer", "description": "Of the command that a batch was refused for"},
    },
}
TOPICS = {
    "ptlg": "Groups and buttons",
    "limits": "Limits",
    "credit": "Accounts and credit",
    "insight": "Why?, What if? and Advice",
    "alerts": "Alerts",
    "reports": "Reports",
    "trading": "Market and clearing",
    "exchange": "Exchange operations",
    "web": "Your login, and the system",
}
TIME_OF_DAY = r"^([01][0-9]|2[0-3])(:[0-5][0-9]){1,2}(\.[0-9]+)?$"
KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "schema": {"type": "string"},
    "description": "A random id for this action. A repeat under it gets the first reply, and does nothing again.",
}
REFUSALS = {"4XX": "Refused", "500": "The server failed", "503": "The engine or the database is not answering"}


class Schema(AutoSchema):
    def get_operation_id(self) -> str:
        return "_".join([self.method.lower(), *re.findall("[A-Za-z0-9]+", self.path.removeprefix("/api/v1"))])

    def get_tags(self) -> list[str]:
        return [TOPICS[_app_of(self.view)]]

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        schema = super()._map_serializer_field(field, direction, bypass_extensions)
        if schema and schema.get("format") == "time":  # that format promises an offset, and ours are Hong Kong's
            del schema["format"]
            schema["pattern"] = TIME_OF_DAY
        return schema

    def get_extensions(self) -> dict[str, Any]:
        return {"x-roles": sorted(roles_with(getattr(self.view, "needs", {})[self.method]))}

    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        return _app_of(serializer).title() + type(serializer).__name__


def _app_of(instance: object) -> str:
    package, _, rest = type(instance).__module__.partition(".")
    return rest.partition(".")[0] if package == "tradeguard" else ""


def complete(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Gives every operation its summary, its roles in words, the refusals, and the key of a change."""
    result["tags"] = [{"name": topic} for topic in TOPICS.values()]
    result["components"].setdefault("schemas", {})["Refusal"] = REFUSAL
    for operations in result["paths"].values():
        for method, operation in operations.items():
            if method != "get":
                operation.setdefault("parameters", []).append(dict(KEY))
            summary, _, rest = operation.get("description", "").partition("\n")
            roles = ", ".join(Role(role).label for role in operation["x-roles"])
            operation.update(summary=summary, description=f"{inspect.cleandoc(rest)}\n\nFor: {roles}.".strip())
            for status, meaning in REFUSALS.items():
                content = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
                operation["responses"].setdefault(status, {"description": meaning, "content": content})
    return result
