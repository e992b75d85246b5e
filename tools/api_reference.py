"""A Griffe extension that gives mkdocstrings the package as users meet it.

The source alone would mislead: a decorator changes each test's signature, and a test's fields are
declared on a private class. So the public modules are filled anew from the imported objects.
"""

import ast
import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from types import ModuleType, NoneType, UnionType
from typing import Any, ForwardRef, Literal, TypeVar, Union, get_args, get_origin

import griffe
import numpy as np
import unitroot
from numpy.typing import ArrayLike
from unitroot._driver.lazy import LazyResult
from unitroot._engine.about import About
from unitroot._engine.registry import POOLED, TESTS
from unitroot._results.base import Outcome
from unitroot._results.fields import Field

DOCTEST = re.compile(r"^( *)>>> .*(?:\n.+)*", re.MULTILINE)
OPERATORS = ("__getitem__", "__contains__", "__iter__", "__len__")


def public_objects(module: ModuleType) -> Iterator[tuple[str, Any]]:
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from public_objects(value)
        else:
            yield f"{module.__name__}.{name}", value


PUBLIC = dict(public_objects(unitroot)) | {"unitroot.LazyResult": LazyResult}
CLASSES = {value: path for path, value in PUBLIC.items() if inspect.isclass(value)}


def is_ours(cls: type) -> bool:
    return cls.__module__.partition(".")[0] == "unitroot"


def type_text(hint: Any) -> str:
    """A type without module paths, with public classes in the place of private ones."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint == ArrayLike:
        return "ArrayLike"
    if origin in (Union, UnionType):
        return " | ".join(dict.fromkeys(map(type_text, arguments)))
    if origin is Literal:
        return f"Literal[{', '.join(map(repr, arguments))}]"
    if origin is np.ndarray:
        return f"NDArray[{type_text(get_args(arguments[1])[0])}]"
    if origin and arguments:
        return f"{type_text(origin)}[{', '.join(map(type_text, arguments))}]"
    if isinstance(hint, list):
        return f"[{', '.join(map(type_text, hint))}]"
    if isinstance(hint, TypeVar):
        return type_text(hint.__bound__ or Any)
    if isinstance(hint, ForwardRef):
        return hint.__forward_arg__
    if inspect.isclass(hint) and is_ours(hint):
        bases = [base for base in hint.__mro__ if base in CLASSES]
        known = bases[:1] or [cls for cls in CLASSES if hint in cls.__mro__] or [hint]
        return " | ".join(cls.__name__ for cls in known)
    if hint is NoneType:
        return "None"
    return "..." if hint is ... else getattr(hint, "__name__", str(hint))


def field_type(field: Field[Any]) -> Any:
    """The X of the `Field[X]` that it descends from."""
    bases = (base for cls in type(field).__mro__ for base in vars(cls).get("__orig_bases__", ()))
    return next((get_args(base)[0] for base in bases if get_origin(base) is Field), Any)


def declaration(function: Any) -> About[Any] | None:
    tests = [*TESTS.values(), *POOLED.values()]
    return next((test.about for test in tests if test.function is function), None)


def fenced(example: re.Match[str]) -> str:
    return textwrap.indent(f"```pycon\n{textwrap.dedent(example[0])}\n```", example[1])


class AsImported(griffe.Extension):
    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        self.sources = pkg.modules_collection
        # Every annotation is read in this scope, so that a public class's name links to it.
        self.scope = griffe.Module("types")
        for cls, path in CLASSES.items():
            self.scope.set_member(cls.__name__, griffe.Alias(cls.__name__, path))
        order = sorted(PUBLIC, key=lambda path: (inspect.isclass(PUBLIC[path]), path))
        made = {path: self.describe(path.rpartition(".")[2], PUBLIC[path]) for path in order}
        for name in {path.rpartition(".")[0] for path in made}:
            module = self.sources[name]
            module.members = {k: v for k, v in module.members.items() if is_submodule(v)}
            module.imports, module.exports = {}, None
        for path, member in made.items():
            self.sources[path.rpartition(".")[0]].set_member(member.name, member)

    def describe(self, name: str, value: Any) -> griffe.Object:
        if inspect.isclass(value):
            return self.cls(name, value)
        if callable(value):
            return self.function(name, value)
        return griffe.Attribute(name, value=repr(value))

    def annotation(self, hint: Any) -> Any:
        if hint is inspect.Parameter.empty:
            return None
        node = ast.parse(type_text(hint), mode="eval").body
        return griffe.get_expression(node, self.scope, parse_strings=False)

    def document(self, member: Any, text: str | None) -> Any:
        if text:
            text = DOCTEST.sub(fenced, inspect.cleandoc(text))
            member.docstring = griffe.Docstring(text, parent=member, parser="google")
            for section in member.docstring.parsed:
                if isinstance(section, griffe.DocstringSectionParameters):
                    for parameter in section.value:  # the signature has just shown these
                        parameter.annotation = parameter.default = None
        return member

    def function(self, name: str, function: Any) -> griffe.Function:
        signature = inspect.signature(function)
        parameters = [
            griffe.Parameter(
                p.name,
                annotation=self.annotation(p.annotation),
                kind=griffe.ParameterKind[p.kind.name.lower()],
                default=None if p.default is p.empty else repr(p.default),
            )
            for p in signature.parameters.values()
        ]
        returns = self.annotation(signature.return_annotation)
        made = griffe.Function(name, parameters=griffe.Parameters(*parameters), returns=returns)
        self.document(made, inspect.getdoc(function))
        if (about := declaration(function)) and (fields := self.own_fields(about)):
            sections = made.docstring.parsed
            # Before the example, where one follows the arguments.
            place = max(1, len(sections) - isinstance(sections[-1], griffe.DocstringSectionText))
            sections.insert(place, griffe.DocstringSectionAttributes(fields, "Result fields:"))
        return made

    def own_fields(self, about: About[Any]) -> list[griffe.DocstringAttribute]:
        fields = {name: (field_type(field), field.__doc__) for name, field in about.fields.items()}
        for base in reversed(about.gives.__mro__):
            if base not in about.made.__mro__:
                fields |= self.annotated(base)
        return [
            griffe.DocstringAttribute(name, description=doc, annotation=self.annotation(hint))
            for name, (hint, doc) in fields.items()
        ]

    def annotated(self, cls: type) -> dict[str, tuple[Any, str]]:
        """The type and docstring of each public attribute. Only the source has the docstring."""
        found = {}
        for name, hint in inspect.get_annotations(cls).items():
            if not name.startswith("_"):
                doc = self.sources[f"{cls.__module__}.{cls.__qualname__}.{name}"].docstring
                found[name] = hint, doc.value if doc else ""
        return found

    def attribute(self, name: str, hint: Any, doc: str | None) -> griffe.Attribute:
        if inspect.isclass(hint) and issubclass(hint, tuple) and hasattr(hint, "_fields"):
            doc = f"{doc or ''} It is a named tuple: `{', '.join(hint._fields)}`."
        return self.document(griffe.Attribute(name, annotation=self.annotation(hint)), doc)

    def cls(self, name: str, cls: type) -> griffe.Class:
        bases = [base.__name__ for base in cls.__bases__ if issubclass(base, BaseException)]
        made = griffe.Class(name, bases=bases)
        attributes, methods = {}, {}
        # A result cannot be made by hand.
        if inspect.isfunction(cls.__init__) and not issubclass(cls, Outcome):
            made.set_member("__init__", self.function("__init__", cls.__init__))
            made["__init__"].docstring = None
        for base in filter(is_ours, reversed(cls.__mro__)):
            for key, (hint, doc) in self.annotated(base).items():
                if doc or not dataclasses.is_dataclass(base):
                    attributes[key] = self.attribute(key, hint, doc)
            for key, value in vars(base).items():
                if key.startswith("_") and not (key in OPERATORS and value and value.__doc__):
                    continue
                member = getattr(cls, key)
                if isinstance(member, Field):
                    attributes[key] = self.attribute(key, field_type(member), member.__doc__)
                elif isinstance(member, property | cached_property):
                    getter = member.fget if isinstance(member, property) else member.func
                    hint = inspect.signature(getter).return_annotation
                    attributes[key] = self.attribute(key, hint, inspect.getdoc(member))
                elif inspect.isroutine(member):
                    methods[key] = self.function(key, member)
        for key, member in (attributes | dict(sorted(methods.items()))).items():
            made.set_member(key, member)
        return self.document(made, cls.__doc__)


def is_submodule(member: griffe.Object | griffe.Alias) -> bool:
    return not member.is_alias and member.is_module
