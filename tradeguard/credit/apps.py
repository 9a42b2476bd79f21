from django.apps import AppConfig


class CreditConfig(AppConfig):
    name = "tradeguard.credit"
