"""Pages: each is the shared shell and one ES module, which gets its data from the API."""

from dataclasses import dataclass
from typing import Any, TypedDict, cast

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import URLPattern, path, reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tradeguard.web.models import Login
from tradeguard.web.roles import Permission
from tradeguard.web.static_files import imported_by

SECTIONS = ("Risk", "Credit", "Limits", "Market", "Reports", "Operations", "Account")


@dataclass(frozen=True)
class Link:
    name: str
    title: str
    section: str
    needs: Permission
    built_in: bool


_links: list[Link] = []


def page(
    route: str,
    *,
    name: str,
    title: str,
    module: str,
    needs: Permission = Permission.SEE,
    section: str = "",
    built_in: bool = False,
) -> URLPattern:
    """A page's route. With a `section`, it is in the navigation of those who may open it.

    A page of the `built_in` market leaves the navigation in front of another venue.
    """
    if section:
        _links.append(Link(name, title, section, needs, built_in))

    @require_safe
    @never_cache
    @login_required
    def view(request: HttpRequest, **params: Any) -> HttpResponse:
        login = cast(Login, request.user)
        if not login.may(needs):
            raise PermissionDenied
        boot = {"me": _me(login), "params": params, "csrf": get_token(request), "demo": settings.DEMO}
        scripts = {"module": module, "imports": imported_by("ui/shell.js", module)}
        return render(request, "base.html", {"title": title, "nav": _nav(login, name), "boot": boot, **scripts})

    view.needs = needs  # type: ignore[attr-defined]
    return path(route, view, name=name)


def _me(login: Login) -> dict[str, object]:
    return {
        "username": login.username,
        "role": login.role,
        "role_label": login.get_role_display(),
        "firm": login.firm,
        "participants": login.participants,
        "scope": login.grant.scope,
        "permissions": [str(permission.name).lower() for permission in login.grant.everything],
    }


class NavLink(TypedDict):
    title: str
    url: str
    current: bool
    built_in: bool


class NavSection(TypedDict):
    section: str
    links: list[NavLink]


def _nav(login: Login, current: str) -> list[NavSection]:
    sections: dict[str, list[NavLink]] = {section: [] for section in SECTIONS}
    for link in _links:
        if login.may(link.needs):
            entry: NavLink = {
                "title": link.title,
                "url": reverse(link.name),
                "current": link.name == current,
                "built_in": link.built_in,
            }
            sections[link.section].append(entry)
    return [{"section": section, "links": links} for section, links in sections.items() if links]
