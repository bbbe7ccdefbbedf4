"""Watch a judge call a student's function, to say afterwards what went wrong."""

import functools
import inspect
import reprlib
from collections.abc import Callable
from typing import Any

from wtabook.exercises import diagnosis

_brief = reprlib.Repr()
_brief.maxother, _brief.maxlist, _brief.maxtuple = 200, 12, 12


class Watch:
    """``function`` does what ``answer`` does. ``model`` has the parameters wanted."""

    def __init__(self, answer: Callable[..., Any], model: Callable[..., Any]) -> None:
        self.answer, self.model = answer, model
        self.name = getattr(answer, "__name__", "f").replace("<lambda>", "f")
        self.given: tuple[Any, ...] | None = None  # in the last call
        self.result: Any = None
        self.error: Exception | None = None

        @functools.wraps(answer)
        def function(*given: Any, **named: Any) -> Any:
            self.given, self.error = given, None
            try:
                self.result = answer(*given, **named)
            except Exception as error:
                self.error = error
                raise
            return self.result

        self.function = function

    @property
    def call(self) -> str:
        """The last call, as it would be written."""
        if self.given is None:
            return ""
        return f"{self.name}({', '.join(map(_brief.repr, self.given))})"

    @property
    def unwritten(self) -> bool:
        """Whether it still returns a starter's three dots."""
        return self.result is ... and not self.error

    def finding(self) -> str:
        """What was amiss with the last call, if anything but its mathematics."""
        if self.error:
            return self._of_parameters() or self._of_error(self.error)
        if self.call and self.result is None:
            return (
                f"{self.call} returns None. End every path through it with return: "
                "print shows a value, but does not hand it back."
            )
        if self.call and (slip := diagnosis.of_value(self.result)):
            return f"{self.gave()} {slip}"
        return ""

    def gave(self) -> str:
        return f"{self.call} returns {_brief.repr(self.result)}."

    def _of_parameters(self) -> str:
        wanted = [
            name
            for name, parameter in inspect.signature(self.model).parameters.items()
            if parameter.default is parameter.empty
            and parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        ]
        try:
            inspect.signature(self.answer).bind(*wanted)
        except TypeError:
            if wanted:
                count = f"{len(wanted)} argument{'s' * (len(wanted) > 1)}"
                return (
                    f"Your function must take {count}, as in "
                    f"def {self.name}({', '.join(wanted)}):"
                )
        except ValueError:  # a built-in that does not tell
            pass
        return ""

    def _of_error(self, error: Exception) -> str:
        code = getattr(inspect.unwrap(self.answer), "__code__", None)
        where = diagnosis.of_error(error, code.co_filename if code else "")
        return f"The call {self.call} failed.\n{where}"
