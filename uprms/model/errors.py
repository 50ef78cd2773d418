"""The one error that unusable input raises."""


class InputError(ValueError):
    """Input or arguments that cannot be used: which file, where in it, and why."""

    def __init__(self, cause: str, place: str | None = None, file: str | None = None) -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)
