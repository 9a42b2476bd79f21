from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from tradeguard.limits import (
    accounts,
    approvals,
    files,
    holds,
    morning,
    preset,
    roll,
    saving,
    selectors,
    serializers,
    templates,
    withdrawal,
)
from tradeguard.limits.models import BusinessDay, Change, Effective, State, Tradable
from tradeguard.sheets.writing import XLSX
from tradeguard.web.api import Api, attachment
from tradeguard.web.parsers import JSON, JsonOrForm, RawFile
from tradeguard.web.roles import Permission

CHANGE = Permission.SET_LIMITS | Permission.ASK_FOR_LIMITS


class Catalogue(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.CATALOGUE)
    def get(self, request: Request) -> Response:
        """Every limit that can be set, with its range and default."""
        return Response(selectors.catalogue())


class Tradables(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.TRADABLES)
    def get(self, request: Request) -> Response:
        """The instrument types and classes that a group can have limits on."""
        rows = Tradable.objects.order_by("market", "name").values("name", "kind", "market", "combo")
        return Response({"tradables": list(rows)})


class Overview(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.OVERVIEW)
    def get(self, request: Request) -> Response:
        """Your groups with their versions, including those that the roll will create."""
        return Response(selectors.overview(self.login))


class GroupSettings(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.SETTINGS)
    def get(self, request: Request, name: str) -> Response:
        """A group's settings today and after the roll, with its pending changes."""
        return Response(selectors.group_settings(self.login, name))


class Accounts(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(operation_id="accounts_list", responses=serializers.ACCOUNTS)
    def get(self, request: Request) -> Response:
        """Your accounts, with their places in the tree, their versions and the limits that are set."""
        return Response(accounts.listing(self.login))


class AccountSettings(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.ACCOUNT_SETTINGS)
    def get(self, request: Request, name: str) -> Response:
        """An account's settings today and after the roll, with its pending changes."""
        return Response(accounts.settings(self.login, name))


class Changes(Api):
    needs = {"GET": Permission.SEE, "POST": CHANGE}

    @extend_schema(parameters=[serializers.ChangesQuery], responses=serializers.CHANGES)
    def get(self, request: Request) -> Response:
        """Changes, newest set first."""
        return Response(selectors.changes(self.login, **self.query(serializers.ChangesQuery)))

    @extend_schema(request=serializers.DraftSerializer, responses=serializers.SAVED)
    def post(self, request: Request) -> Response:
        """Save changes, all or none. A Trading Unit's change of a limit becomes a request."""
        return Response(saving.save(self.login, self.body(serializers.DraftSerializer)))


class Review(Api):
    needs = {"POST": CHANGE}

    @extend_schema(request=serializers.DraftSerializer, responses=serializers.SAVED)
    def post(self, request: Request) -> Response:
        """What saving these changes would do, and whom it would block at once."""
        return Response(saving.review(self.login, self.body(serializers.DraftSerializer)))


class Withdraw(Api):
    needs = {"POST": CHANGE}

    @extend_schema(request=serializers.Withdrawal, responses=serializers.WITHDRAWN)
    def post(self, request: Request) -> Response:
        """Withdraw staged or waiting changes, and those that depend on them."""
        chosen = Change.objects.filter(**self.body(serializers.Withdrawal))
        withdrawn, text = withdrawal.withdraw(self.login, chosen)
        return Response({"ok": True, "withdrawn": withdrawn, "text": text})


class Confirm(Api):
    needs = {"POST": Permission.APPROVE}

    @extend_schema(request=serializers.Confirmation, responses=serializers.CONFIRMED)
    def post(self, request: Request) -> Response:
        """Let the next roll make changes that would undo a protection."""
        seen = {each["id"]: each["hold"] for each in self.body(serializers.Confirmation)["changes"]}
        return Response({"ok": True, "confirmed": holds.confirm(self.login, seen)})


class Requests(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.REQUESTS)
    def get(self, request: Request) -> Response:
        """The change sets that wait for approval, oldest first."""
        return Response(selectors.requests(self.login))


class ReviewRequest(Api):
    needs = {"GET": Permission.APPROVE}

    @extend_schema(responses=serializers.SAVED)
    def get(self, request: Request, change_set: int) -> Response:
        """What the request would do if it were granted now, and whom it would block at once."""
        return Response(approvals.review(self.login, change_set))


class Approve(Api):
    needs = {"POST": Permission.APPROVE}

    @extend_schema(parameters=[serializers.ApprovalQuery], request=None, responses=serializers.DECIDED)
    def post(self, request: Request, change_set: int) -> Response:
        """Approve someone else's request."""
        digest = self.query(serializers.ApprovalQuery)["digest"]
        return Response({"ok": True, "state": approvals.approve(self.login, change_set, digest)})


class Reject(Api):
    needs = {"POST": Permission.APPROVE}

    @extend_schema(request=serializers.Rejection, responses=serializers.DECIDED)
    def post(self, request: Request, change_set: int) -> Response:
        """Reject a request."""
        approvals.reject(self.login, change_set, self.body(serializers.Rejection)["reason"])
        return Response({"ok": True, "state": State.REJECTED})


class FourEyes(Api):
    needs = {"GET": Permission.SEE, "POST": Permission.SET_CLEARER}

    @extend_schema(responses=serializers.FOUR_EYES)
    def get(self, request: Request) -> Response:
        """Whether a raise needs a second manager."""
        return Response(selectors.four_eyes_rules(self.login))

    @extend_schema(request=serializers.FourEyesSwitch, responses=serializers.FOUR_EYES)
    def post(self, request: Request) -> Response:
        """Switch four eyes on, or off. It goes off when a second manager sends the same."""
        approvals.switch_four_eyes(self.login, self.body(serializers.FourEyesSwitch)["enabled"])
        return Response(selectors.four_eyes_rules(self.login))


class Preset(Api):
    needs = {"GET": Permission.SET_LIMITS, "POST": Permission.SET_CLEARER}

    @extend_schema(responses=serializers.PRESET)
    def get(self, request: Request) -> Response:
        """The safe preset, and the changes that would bring your groups under it."""
        return Response(preset.status(self.login))

    @extend_schema(request=serializers.PresetChoice, responses=serializers.PRESET)
    def post(self, request: Request) -> Response:
        """Choose it for new groups and tradables. Under four eyes, loosening it takes the same call by two."""
        preset.choose(self.login, self.body(serializers.PresetChoice)["collar"])
        return Response(preset.status(self.login))


class Templates(Api):
    needs = {"GET": Permission.SET_LIMITS, "POST": Permission.SET_CLEARER}

    @extend_schema(responses=serializers.TEMPLATES)
    def get(self, request: Request) -> Response:
        """Your clearer's templates of limits."""
        return Response({"templates": serializers.Template(templates.of(self.login), many=True).data})

    @extend_schema(request=serializers.TemplateBody, responses=serializers.Template)
    def post(self, request: Request) -> Response:
        """Make a template."""
        return Response(serializers.Template(templates.keep(self.login, **self.body(serializers.TemplateBody))).data)


class Template(Api):
    needs = {"PUT": Permission.SET_CLEARER, "DELETE": Permission.SET_CLEARER}

    @extend_schema(request=serializers.TemplateEdit, responses=serializers.Template)
    def put(self, request: Request, number: int) -> Response:
        """Replace a template. No group or account changes."""
        kept = templates.keep(self.login, number=number, **self.body(serializers.TemplateEdit))
        return Response(serializers.Template(kept).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, number: int) -> Response:
        """Delete a template. No group or account changes."""
        templates.delete(self.login, number)
        return Response(status=204)


class Copy(Api):
    needs = {"POST": Permission.SET_LIMITS}

    @extend_schema(request=serializers.Copying, responses=serializers.Proposal)
    def post(self, request: Request) -> Response:
        """The changes that would give groups or accounts a template's limits, or a group's. Nothing is saved."""
        return Response(templates.propose(self.login, **self.body(serializers.Copying)))


class Imports(Api):
    needs = {"POST": Permission.SET_LIMITS}
    parser_classes = (RawFile,)

    @extend_schema(
        parameters=[serializers.ImportQuery],
        request={"text/csv": OpenApiTypes.BINARY, "application/octet-stream": OpenApiTypes.BINARY},
        responses=serializers.SAVED,
    )
    def post(self, request: Request) -> Response:
        """Import a limits file, CSV or xlsx, all or none. A refusal lists every fault by line."""
        terms = self.query(serializers.ImportQuery)
        return Response(files.import_file(self.login, self.file(), **terms))


class CsvExport(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.ExportQuery], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """Today's or the next day's limits, in the import format."""
        return _download(self, "csv", "text/csv; charset=utf-8")


class XlsxExport(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(parameters=[serializers.ExportQuery], responses={(200, XLSX): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        """The same limits as a workbook, which imports again."""
        return _download(self, "xlsx", XLSX)


def _download(view: Api, form: str, content_type: str) -> HttpResponse:
    asked = view.query(serializers.ExportQuery)
    content = files.export(view.login, form, **asked)
    suffix = "-next-day" if asked["effective"] == Effective.NEXT_DAY else ""
    name = f"limits-{BusinessDay.objects.current() or timezone.localdate()}{suffix}.{form}"
    return attachment(content, content_type, name)


class Morning(Api):
    needs = {"GET": Permission.SEE}

    @extend_schema(responses=serializers.MORNING)
    def get(self, request: Request) -> Response:
        """What to look at before the market opens."""
        return Response(morning.report(self.login))


class DayRoll(Api):
    needs = {"GET": Permission.SEE_EXCHANGE, "POST": Permission.ROLL_DAY}
    parser_classes = (JsonOrForm,)

    @extend_schema(responses=serializers.OUTLOOK)
    def get(self, request: Request) -> Response:
        """The business date, what the next roll will do, and the latest rolls."""
        return Response(roll.outlook())

    @extend_schema(request={JSON: serializers.RollOrder}, responses=serializers.ROLLED)
    def post(self, request: Request) -> Response:
        """Roll the day, and answer once the new day is in force. With no body it rolls to the next business date."""
        order = self.body(serializers.RollOrder)
        rolled = roll.roll_by_hand(self.login.username, order["date"], order["confirm"])
        return Response({"ok": True, "rolled": rolled, "date": BusinessDay.objects.current()})
