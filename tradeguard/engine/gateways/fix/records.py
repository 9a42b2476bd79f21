"""The rows that the FIX gateway keeps in the runtime's tables. A new field goes last, with a default."""

from msgspec import Struct, msgpack


class TicketRow(Struct, array_like=True, gc=False):
    """What FIX needs of a client's order and the engine doesn't keep."""

    cl_ord_id: str
    own: bool  # entered or changed over the trading ID's FIX session, which therefore gets its reports
    value: str  # of the fills, in the engine's price units; text, since it may not fit in 64 bits
    valued: int  # the contracts in `value`
    busted: int  # contracts that the engine still shows as filled
    cancel_id: str  # the ClOrdID of a cancellation that waits for an outside venue
    replace_ids: list[str]  # likewise of amendments, oldest first
    cut_to: int = 0  # the OrderQty of a replace that cancels the rest. While it waits, `cancel_id` is its ClOrdID
    corrections: dict[str, str] = {}  # the ExecID of each fill's last correction, by the fill's own


class Route(Struct, array_like=True, gc=False):
    """An order of ours at an outside venue."""

    key: str  # its first ClOrdID, with which every later one begins
    user: str
    id: str
    cl_ord_id: str  # the last that the venue accepted
    sent: bool
    order_id: str = ""  # the venue's
    replace_id: str = ""  # of the amendment that the venue has yet to answer
    assumed: dict[str, int] = {}  # fills that CumQty and the trades disagree on: the quantity by our trade id
    corrections: dict[str, str] = {}  # the trade id by a correction's ExecID
    series: str = ""
    buy: bool = True
    filled: int = 0
    doubt: str = ""  # why the venue must say how the order stands
    unanswered_id: str = ""  # of an amendment that we gave up on, and that the venue may yet have taken
    forgotten: int = 0  # for how many days the engine has forgotten it, since it ended on an earlier one
    taken_back: bool = False  # since then, without the ExecIDs of its earlier fills
    good_till: bool = False  # when it last traded
    uncounted: int = 0  # its OrderQty, while the venue holds it and the engine knows no such trading ID or series
    account: str | None = None
    extras: dict[int, str] = {}  # the fields that it went with, beside its terms
    asked_extras: list[dict[int, str]] = []  # those that its last amendments bring, oldest first
    copied: list[str] = []  # those of `assumed` that a drop copy told of, under its ExecIDs
    rolled: bool = False  # of a drop copy's order: a roll has passed since we first saw it


class SessionRow(Struct, array_like=True):
    """A session of ours to another system, by which it is known again when the venues file has changed."""

    kind: str
    name: str
    address: str  # "" if release 1.0.0 had it
    sender: str
    target: str
    by_flags: bool


class RecoveryRow(Struct, array_like=True):
    """Of a venue to which orders have left early. All but `windows` lasts only while they are being recovered."""

    windows: list[tuple[int, int]] = []  # the times, in µs, between which orders may have left uncommitted
    venue: str = ""  # its name in the state machine
    first: int = 0  # our first MsgSeqNum that the journal lacks
    next_in: int = 0  # and the venue's
    expected: int = 0  # the first that the venue lacks, once it has said so
    found: int = 0  # orders
    rejected: list[int] = []  # the MsgSeqNums of messages that it did not act on


encode_row = msgpack.Encoder().encode
decode_ticket = msgpack.Decoder(TicketRow).decode
decode_session = msgpack.Decoder(SessionRow).decode
decode_route = msgpack.Decoder(Route).decode
