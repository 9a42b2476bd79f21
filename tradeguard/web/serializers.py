from rest_framework import serializers

from tradeguard.web.api import Lenient, Strict
from tradeguard.web.models import Login
from tradeguard.web.roles import Role

MAX_TOKEN_DAYS = 3650


class Token(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    created = serializers.DateTimeField()
    expires = serializers.DateTimeField(allow_null=True)


class Account(serializers.Serializer):
    username = serializers.CharField()
    role = serializers.ChoiceField(
        Role.choices, allow_blank=True, help_text="Empty once its provider's groups give it none"
    )
    firm = serializers.CharField(allow_blank=True)
    participants = serializers.ListField(child=serializers.CharField(), help_text="Those that it sees, if not all")
    single_sign_on = serializers.SerializerMethodField()
    email = serializers.CharField(allow_blank=True)
    totp = serializers.BooleanField(source="totp_enabled", help_text="Whether logging in takes a code")
    tokens = Token(many=True)

    def get_single_sign_on(self, login: Login) -> bool:
        return bool(login.subject)


class LogOut(Strict):
    tokens = serializers.BooleanField(default=False, help_text="Whether its API tokens are revoked too")


class Email(Lenient):
    email = serializers.EmailField(max_length=254, allow_blank=True, help_text="Empty for no mail")


class Password(Lenient):
    password = serializers.CharField(max_length=256, trim_whitespace=False, help_text="The current one")


class NewPassword(Password):
    new_password = serializers.CharField(max_length=256, trim_whitespace=False)


class Code(Lenient):
    code = serializers.CharField(max_length=16)


class PasswordAndCode(Password, Code):
    pass


class TokenName(Lenient):
    name = serializers.CharField(max_length=64)
    days = serializers.IntegerField(
        min_value=1, max_value=MAX_TOKEN_DAYS, allow_null=True, default=None, help_text="By default, as long as allowed"
    )


class NewToken(serializers.Serializer):
    token = serializers.CharField(help_text="Shown this once")


class Enrolment(serializers.Serializer):
    secret = serializers.CharField()
    uri = serializers.CharField()
    qr = serializers.CharField(help_text="The URI as a QR code, in a data: address")
