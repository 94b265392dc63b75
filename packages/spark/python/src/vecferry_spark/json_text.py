import base64
import json
from collections.abc import Mapping, Set
from datetime import date, time
from decimal import Decimal
from typing import Any
from uuid import UUID


def to_json(value: Any) -> bytes:
    """One line of JSON. It takes what jobs put in records and options: arrays, ML vectors, dates, schemas."""
    return json.dumps(value, default=_plain, allow_nan=False, separators=(",", ":")).encode()


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Set):
        return list(value)
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, UUID):
        return str(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | bytearray):
        return base64.b64encode(value).decode()

    for method in ("toArray", "tolist", "jsonValue"):
        if hasattr(value, method):
            return getattr(value, method)()
    raise TypeError(f"a value of type {type(value).__name__} has no JSON form")
