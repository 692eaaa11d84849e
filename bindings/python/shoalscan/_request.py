"""Turns keyword arguments into a request: the JSON of the library's options.

Each call's arguments are the keys of a TypedDict, and each key is annotated with an `Argument`. Checking, conversion,
`help()` and completion all follow from that one declaration.
"""

import difflib
import functools
import inspect
import json
import reprlib
import textwrap
import typing
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from ._errors import RefusedOption, UsageError
from ._listener import Listener
from ._values import Needs

Function = TypeVar("Function", bound=Callable[..., object])

# A repeatable flag is singular, and its argument plural.
_OTHER_NAMES = {
    "column": "columns",
    "effect": "effects",
    "formulas": "formula",
    "from": "from_",
    "model": "models",
    "param": "params",
    "prior": "priors",
    "slope": "slopes",
    "weights": "weight",
}
# What stands in for the flags that write files.
_METHODS = {
    "draws": "draws()",
    "individuals": "individuals()",
    "json": "to_dict()",
    "out": "save() or table()",
    "plot": "plot()",
    "plot_data": "plot().table()",
    "report": "report()",
    "samples": "samples()",
}


@dataclass(frozen=True)
class Argument:
    place: str | None
    """Where it goes in a request, such as `model.terms.vary`; None if it stays in Python."""
    convert: Callable[[Any], object]
    help: str
    needs: str | None = None
    """Another argument, without which it would have no effect."""


@functools.cache
def declared(options: type) -> dict[str, Argument]:
    return {name: hint.__metadata__[0] for name, hint in typing.get_type_hints(options, include_extras=True).items()}


class Request:
    """The arguments of one call of `function`, which `options` declares."""

    def __init__(self, function: str, options: type, arguments: Mapping[str, object]) -> None:
        self.function = function
        self._declared = declared(options)
        self.arguments: dict[str, Any] = {}
        """Those that are not None, under their usual names."""
        self._parts: dict[str, Any] = {}
        for given, value in arguments.items():
            name = self._usual_name(given)
            if name in self.arguments:
                raise TypeError(f"{function}() got {name}= twice, under two of its names; keep one")
            if value is not None:
                self.arguments[name] = value
        for name, value in self.arguments.items():
            self._add(name, value)

    def _usual_name(self, given: str) -> str:
        name = given if given in self._declared else _OTHER_NAMES.get(given, given)
        if name in self._declared:
            return name
        if given in _METHODS:
            mend = f"use the result's {_METHODS[given]}"
        elif near := difflib.get_close_matches(given.lower(), self._declared, n=1):
            mend = f"did you mean {near[0]}=?"
        else:
            mend = f"its arguments are {', '.join(sorted(self._declared))}"
        raise TypeError(f"{self.function}() has no argument {given}=; {mend}")

    def _add(self, name: str, value: object) -> None:
        argument = self._declared[name]
        if argument.needs and argument.needs not in self.arguments:
            raise UsageError(f"{name}= has no effect without {argument.needs}=; add that, or leave it out")
        try:
            converted = argument.convert(value)
        except Needs as needs:
            raise UsageError(f"{name}= takes {needs}, not {reprlib.repr(value)}") from None
        if argument.place:
            self.put(argument.place, converted)

    def put(self, place: str, value: object) -> None:
        *parents, key = place.split(".")
        functools.reduce(lambda part, parent: part.setdefault(parent, {}), parents, self._parts)[key] = value

    def get(self, part: str) -> Any:
        return self._parts.get(part)

    def inherit(self, part: str, earlier: "Request", without: Container[str] = ()) -> None:
        """Takes from an earlier call what this one's arguments leave open."""
        kept = {key: value for key, value in (earlier.get(part) or {}).items() if key not in without}
        self.put(part, kept | (self.get(part) or {}))

    @contextmanager
    def sent(self) -> Iterator[tuple[str, Listener]]:
        """What a native call takes. If the library refuses an option, the error names its argument."""
        try:
            with Listener(self.arguments.get("progress")) as listener:
                yield json.dumps(self._parts), listener
        except RefusedOption as refusal:
            place, why = refusal.args
            why = why.replace("unknown variant", "there is no")
            at_fault = (name for name in self.arguments if self._declared[name].place == place.split("[")[0].strip("."))
            name = next(at_fault, None)
            raise UsageError(f"{name}={reprlib.repr(self.arguments[name])}: {why}" if name else why) from None


def takes(options: type) -> Callable[[Function], Function]:
    """Spells out a function's `**arguments` in its signature and its docstring."""

    def describe(function: Function) -> Function:
        signature, arguments = inspect.signature(function), declared(options)
        own = [it.replace(annotation=it.empty) for it in signature.parameters.values() if it.kind != it.VAR_KEYWORD]
        added = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in arguments]
        function.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        lines = (f"{name}: {argument.help}" for name, argument in arguments.items())
        listed = "\n".join(
            textwrap.fill(line, 100, initial_indent=" " * 4, subsequent_indent=" " * 8) for line in lines
        )
        function.__doc__ = f"{inspect.getdoc(function)}\n\nKeyword Args:\n{listed}\n"
        return function

    return describe
