"""What an instance's times mean on a clock. It changes no result, only how times are read and shown."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from uprms.model.errors import InputError

SECONDS = {"millisecond": 0.001, "second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}


@dataclass(frozen=True)
class TimeAxis:
    unit: str  # a key of SECONDS
    origin: datetime | None = None  # time 0

    @classmethod
    def of(cls, given: "TimeAxis | Mapping[str, object]") -> "TimeAxis":
        """From `{"unit": "minute", "origin": "2026-03-02T06:00"}`, in which the origin is optional."""
        if isinstance(given, TimeAxis):
            given = vars(given)
        if not isinstance(given, Mapping) or not given.keys() <= {"unit", "origin"}:
            raise InputError("must have a unit, may have an origin, and nothing else", "time")
        unit, origin = str(given.get("unit")).lower().removesuffix("s"), given.get("origin")
        if unit not in SECONDS:
            raise InputError(
                f"must be one of {', '.join(SECONDS)}, not {given.get('unit')!r:.60}", "time.unit"
            )
        try:
            return cls(unit, None if origin is None else datetime.fromisoformat(str(origin)))
        except ValueError:
            cause = f"must be a date and time such as 2026-03-02T06:00, not {origin!r:.60}"
            raise InputError(cause, "time.origin") from None

    def document(self) -> dict[str, str]:
        """What `of` reads."""
        return {"unit": self.unit} | ({} if self.origin is None else {"origin": _iso(self.origin, "T")})

    def moment(self, time: float) -> str:
        """Such as `2026-03-02 08:45`, or without an origin `minute 165`."""
        if self.origin is not None:
            try:
                return _iso(self.origin + timedelta(seconds=time * SECONDS[self.unit]), " ")
            except OverflowError:
                pass
        return f"{self.unit} {time}"

    def duration(self, time: float) -> str:
        """Such as `165 minutes`."""
        return f"{time} {self.unit}{'' if time == 1 else 's'}"


def _iso(moment: datetime, separator: str) -> str:
    return moment.isoformat(separator, "auto" if moment.second or moment.microsecond else "minutes")
