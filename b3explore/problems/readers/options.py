"""The options that settle what a file leaves unclear."""

from dataclasses import dataclass

from b3explore.errors import InputError, one_of


@dataclass(frozen=True)
class Options:
    """None means: work it out from the file."""

    sheet: str | None = None
    variable: str | None = None
    header: bool | None = None
    labels: bool | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            one_of("decimal mark", self.decimal, (".", ","))
        if self.separator is not None and (
            not isinstance(self.separator, str) or len(self.separator) != 1 or self.separator in '"\r\n'
        ):
            raise InputError("separator must be one character, such as ',', ';', a tab or a space.")
        for name, place in (("header", "row"), ("labels", "column")):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be True or False: it says whether the first {place} holds names.")
