"""Events: plain dicts, ready for `codec.encode`, each with its kind in `event`. docs/commands.md lists their fields.

One with `seq` is addressed to the trading ID in `user`. One with `ptlg` is for that group's console and audit trail.
"""

from typing import Any, TypeAlias

Event: TypeAlias = dict[str, Any]
