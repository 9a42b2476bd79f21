"""What we know of FIX 4.4's fields and messages: enough to check what we read, and to skip the rest safely."""

from typing import Final


def _tags(text: str) -> frozenset[int]:
    """Tags and ranges of them, such as "55 600-603"."""
    ranges = [part.split("-") for part in text.split()]
    return frozenset(tag for ends in ranges for tag in range(int(ends[0]), int(ends[-1]) + 1))


LAST_STANDARD_TAG: Final = 956
HEADER: Final = _tags("8 9 34 35 43 49 50 52 56 57 90 91 97 115 116 122 128 129 142-145 212 213 347 369 627-630")
REQUIRED_HEADER: Final = (49, 56, 34, 52)
SIGNATURE: Final = _tags("89 93")

# A session-level message takes these tags and no others. Other messages may carry any: we ignore what we don't read.
SESSION_TAGS: Final = {
    "0": _tags("112"),
    "1": _tags("112"),
    "2": _tags("7 16"),
    "3": _tags("45 58 354 355 371-373"),
    "4": _tags("36 123"),
    "5": _tags("58 354 355 789"),
    "A": _tags("95 96 98 108 141 372 383-385 464 553 554 789"),
}

MESSAGE_TYPES: Final = frozenset(
    [
        *"0123456789ABCDEFGHJKLMNPQRSTVWXYZabcdefghijklmnopqrstuvwxyz",
        *("A" + letter for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
        *("B" + letter for letter in "ABCDEFGH"),
    ]
)

# The required tags of the messages that we act on. A venue's reports have none here: none is refused for its form.
REQUIRED: Final[dict[str, tuple[int, ...]]] = {
    "1": (112,),
    "2": (7, 16),
    "3": (45,),
    "4": (36,),
    "A": (98, 108),
    "D": (11, 55, 54, 60, 40),
    "F": (11, 41),
    "G": (11, 41),
    "H": (11,),
    "S": (117, 55),
    "Z": (117, 298),
    "i": (117, 296),
    "q": (11, 530),
    "AB": (11, 54, 555, 60, 40),
    "AC": (11, 41),
    "AF": (584, 585),
}

# A field of raw bytes, which may hold the delimiter, by the tag that gives its length just before it.
DATA_AFTER: Final = {
    **{length: length + 1 for length in (90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621)},
    93: 89,
}

_INSTRUMENT: Final = (
    "55 65 48 22 454 460 461 167 762 200 541 201 202 206 207 223-228 231 239 240 255 470-472 543 947 106 107 348-351 "
    "667 691 864 873-876"
)
_UNDERLYING: Final = "305-313 315-318 241-247 256 362-365 435 436 457 462 463 542 592-595 763 810 877-879 882-887 941"
_LEG: Final = (
    "600-604 607-624 248-254 257 556 596-599 739 740 764 942 955 956 "
    "539 564-566 587 588 637 654 670 676-681 683 684 686 687 690"
)
_QUOTE_ENTRY: Final = f"299 {_INSTRUMENT} 555 132-135 15 40 60 62 64 188-193 336 368 625 631-634 642 643"


class Group:
    """A repeating group: the tag that begins each entry, and all that an entry may hold."""

    def __init__(self, first: int, members: str) -> None:
        self.first = first
        self.members = _tags(members) | {first}


# By the tag that counts the entries.
GROUPS: Final = {
    78: Group(79, "80 467 539 661 736 948"),
    136: Group(137, "138 139 891"),
    232: Group(233, "234"),
    295: Group(299, _QUOTE_ENTRY),
    296: Group(302, f"{_UNDERLYING} 295 304 367 893"),
    382: Group(375, "337 437 438 655"),
    384: Group(372, "385"),
    386: Group(336, "625"),
    453: Group(448, "447 452 802"),
    454: Group(455, "456"),
    457: Group(458, "459"),
    518: Group(519, "520 521"),
    539: Group(524, "525 538 804"),
    555: Group(600, _LEG),
    604: Group(605, "606"),
    627: Group(628, "629 630"),
    670: Group(671, "672-675 756"),
    683: Group(688, "689"),
    711: Group(311, _UNDERLYING),
    735: Group(695, ""),
    756: Group(757, "758 759 806"),
    802: Group(523, "803"),
    804: Group(545, "805"),
    806: Group(760, "807"),
    864: Group(865, "866-868"),
    887: Group(888, "889"),
    948: Group(949, "950-952"),
    952: Group(953, "954"),
}
# In a QuoteCancel the entries have no QuoteEntryID, and begin with the Symbol.
QUOTE_CANCEL_ENTRIES: Final = Group(55, f"{_INSTRUMENT} 555 711 788 898 913-919")

_WHOLE: Final = r"[0-9]{1,18}"
_DECIMAL: Final = r"-?(?:[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})"
_DATE: Final = r"[0-9]{4}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])"
_TIMESTAMP: Final = _DATE + r"-(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:\.[0-9]{1,9})?"

# The form of each field that has one. MsgSeqNum is left to the session, which reads it first.
FORMATS: Final = {
    **dict.fromkeys(_tags("7 16 36 45 108 383 789"), _WHOLE),
    **dict.fromkeys(_tags("38 44 99 110 111 132-135 293 294 566 623 687"), _DECIMAL),
    **dict.fromkeys(_tags("52 60 62 122 126 168"), _TIMESTAMP),
    **dict.fromkeys(_tags("43 97 123 141 464"), "[YN]"),
    432: _DATE,
}

_SECURITY_TYPES: Final = (
    "ABS|AMENDED|AN|BA|BN|BOX|BRADY|BRIDGE|BUYSELL|CB|CD|CL|CMBS|CMO|COFO|COFP|CORP|CP|CPP|CS|DEFLTED|DINP|DN|DUAL|"
    "EUCD|EUCORP|EUCP|EUSOV|EUSUPRA|FAC|FADN|FOR|FORWARD|FUT|GO|IET|LOFC|LQN|MATURED|MBS|MF|MIO|MLEG|MPO|MPP|MPT|MT|"
    "MTN|NONE|ONITE|OPT|PEF|PFAND|PN|PS|PZFJ|RAN|REPLACD|REPO|RETIRED|REV|RVLV|RVLVTRM|SECLOAN|SECPLEDGE|SPCLA|SPCLO|"
    "SPCLT|STN|STRUCT|SUPRA|SWING|TAN|TAXA|TBA|TBILL|TBOND|TCAL|TD|TECP|TERM|TINT|TIPS|TNOTE|TPRN|TRAN|UST|USTB|VRDN|"
    "WAR|WITHDRN|XCN|XLINKD|YANK|YCD"
)

# The values that FIX 4.4 defines. One that it defines and we don't offer gets a business refusal instead.
VALUES: Final = {
    21: "[1-3]",
    40: "[1-46-9DEGI-MP]",
    54: "[1-9A-G]",
    59: "[0-7]",
    77: "[OCRF]",
    167: _SECURITY_TYPES,
    298: "[1-4]",
    301: "[0-2]",
    530: "[1-7]",
    585: "[1-8]",
    624: "[1-9A-G]",
}

# SessionRejectReason.
INVALID_TAG: Final = 0
TAG_MISSING: Final = 1
TAG_NOT_FOR_TYPE: Final = 2
NO_VALUE: Final = 4
BAD_VALUE: Final = 5
BAD_FORMAT: Final = 6
COMP_ID: Final = 9
SENDING_TIME: Final = 10
BAD_TYPE: Final = 11
TAG_REPEATED: Final = 13
OUT_OF_ORDER: Final = 14
GROUP_ORDER: Final = 15
BAD_COUNT: Final = 16

REJECT_TEXTS: Final = {
    INVALID_TAG: "Invalid tag number",
    TAG_MISSING: "Required tag missing",
    TAG_NOT_FOR_TYPE: "Tag not defined for this message type",
    NO_VALUE: "Tag specified without a value",
    BAD_VALUE: "Value is incorrect (out of range) for this tag",
    BAD_FORMAT: "Incorrect data format for value",
    COMP_ID: "CompID problem",
    SENDING_TIME: "SendingTime accuracy problem",
    BAD_TYPE: "Invalid MsgType",
    TAG_REPEATED: "Tag appears more than once",
    OUT_OF_ORDER: "Tag specified out of required order",
    GROUP_ORDER: "Repeating group fields out of order",
    BAD_COUNT: "Incorrect NumInGroup count for repeating group",
}
