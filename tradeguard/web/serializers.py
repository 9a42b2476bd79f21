from rest_framework import serializers

from tradeguard.web.api import Lenient
from tradeguard.web.roles import Role


class Token(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    created = serializers.DateTimeField()


class Account(serializers.Serializer):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    firm = serializers.CharField(allow_blank=True)
    email = serializers.CharField(allow_blank=True)
    totp = serializers.BooleanField(source="totp_enabled", help_text="Whether logging in takes a code")
    tokens = Token(many=True)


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


class NewToken(serializers.Serializer):
    token = serializers.CharField(help_text="Shown this once")


class Enrolment(serializers.Serializer):
    secret = serializers.CharField()
    uri = serializers.CharField()
    qr = serializers.CharField(help_text="The URI as a QR code, in a data: address")
