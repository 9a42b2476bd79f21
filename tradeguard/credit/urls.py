from django.urls import URLPattern

from tradeguard.web.pages import page

pages: list[URLPattern] = [
    page("credit/", name="credit-page", title="Accounts", module="credit/screen.js", section="Credit"),
]

api: list[URLPattern] = []
