"""Fields for single values. Each refuses with a cause and a remedy, and can state itself as JSON Schema."""

import math
import re
from collections.abc import Sequence
from typing import Any, ClassVar

from marshmallow import ValidationError, fields

from lotplan.reading.errors import nearest, shown
from lotplan.reading.json_text import walk
from lotplan.reading.limits import MAX_NUMBER, MAX_PERIODS, MAX_TEXT, MIN_POSITIVE
from lotplan.reading.schemas.field_faults import FieldFault, faults_of, invalid, raise_any
from lotplan.reading.schemas.scope import scope
from lotplan.reading.values.numbers import NOISE, UnreadableError

JsonSchema = dict[str, Any]

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def unreadable(error: UnreadableError, part: str | None = None, *steps: str) -> ValidationError:
    """The fault of a number or a date: a question, if one of the part's settings would settle it."""
    return ValidationError([FieldFault(error.code, str(error), steps, error.choices(part))])


class Described(fields.Field[Any]):
    """`default` is only stated here: the domain applies it, so a loaded request holds what was sent."""

    fixed_shape: ClassVar[JsonSchema]

    def __init__(
        self,
        about: str = "",
        *,
        required: bool = False,
        nullable: bool = False,
        default: Any = None,
        name_in_json: str | None = None,
    ) -> None:
        super().__init__(
            required=required, allow_none=nullable, data_key=name_in_json, attribute=name_in_json
        )
        self.about, self.default = about, default

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        """JSON Schema for the value; named schemas that it refers to are added to `components`."""
        return dict(self.fixed_shape)

    def json_schema(self, components: dict[str, JsonSchema], *, may_be_null: bool = False) -> JsonSchema:
        shape = self.shape(components)
        may_be_null = (may_be_null or self.allow_none) and "enum" not in shape  # generators trip over those
        if may_be_null and "type" in shape:
            types = shape["type"]
            shape["type"] = [*types, "null"] if isinstance(types, list) else [types, "null"]
        elif may_be_null:
            shape = {"anyOf": [*shape.get("anyOf", [shape]), {"type": "null"}]}
        about = {"description": self.about} if self.about else {}
        return about | shape | ({} if self.default is None else {"default": self.default})

    def make_error(self, key: str, **kwargs: Any) -> ValidationError:
        if key == "required":
            return invalid(
                "missing_field", f"{self.data_key or self.name} is missing; add it. {self.about}".strip()
            )
        return invalid("wrong_type", "This is null; give it a value, or leave it out.")

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.read(value)

    def _validate(self, value: Any) -> None:
        """`read` has done it all; marshmallow's empty chain of validators would double the time."""


class Text(Described):
    fixed_shape: ClassVar = {"type": "string", "minLength": 1, "maxLength": MAX_TEXT}

    def read(self, value: Any) -> str:
        if not isinstance(value, str):
            raise invalid("wrong_type", f"Expected text, not {shown(value)}; put it in double quotes.")
        if not value.strip():
            raise invalid("invalid_text", "This text is empty; write something.")
        if len(value) > MAX_TEXT:
            raise invalid("invalid_text", f"This text has {len(value):,} characters; use at most {MAX_TEXT}.")
        if _CONTROL.search(value):
            raise invalid("invalid_text", f"{shown(value)} holds a control character; remove it.")
        return value


class Reference(Text):
    """The id of something that the plant defines."""

    def __init__(self, kind: str, about: str = "", **rules: Any) -> None:
        super().__init__(about, **rules)
        self.kind = kind

    def read(self, value: Any) -> str:
        if scope().lacks(self.kind, super().read(value)):
            raise invalid(f"unknown_{self.kind}", scope().unknown(self.kind, value))
        return value


class Choice(Described):
    def __init__(self, choices: Sequence[str], about: str = "", **rules: Any) -> None:
        super().__init__(about, **rules)
        self.choices = choices

    def read(self, value: Any) -> str:
        if value not in self.choices:
            match = f" The nearest is {nearest(value, self.choices)!r}." if isinstance(value, str) else ""
            message = f"{shown(value)} is not one of {', '.join(map(repr, self.choices))}.{match}"
            raise invalid("invalid_choice", message)
        return value

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": "string", "enum": list(self.choices)}


class Flag(Described):
    fixed_shape: ClassVar = {"type": "boolean"}

    def read(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise invalid("wrong_type", f"Expected true or false, without quotes, not {shown(value)}.")
        return value


class Number(Described):
    """A finite number within bounds, which may come as a string."""

    json_type = "number"

    def __init__(
        self,
        about: str = "",
        *,
        least: float = 0,
        most: float = MAX_NUMBER,
        above_zero: bool = False,
        **rules: Any,
    ) -> None:
        super().__init__(about, **rules)
        self.least, self.most = MIN_POSITIVE if above_zero else least, most

    def read(self, value: Any) -> float:
        if isinstance(value, str):
            try:
                value = scope().numbers.read(value)
            except UnreadableError as error:
                raise unreadable(error, scope().numbers.part) from None
        elif type(value) not in (int, float):
            raise invalid("wrong_type", f"Expected a number, not {shown(value)}.")
        number = 0 if abs(value) < NOISE else value
        if not self.least <= number <= self.most:
            raise self._out_of_range(value)
        return number

    def _out_of_range(self, value: float) -> ValidationError:
        if isinstance(value, float) and not math.isfinite(value):
            return invalid("not_a_number", f"{shown(value)} is not a finite number; give one that is.")
        if value > self.most:
            remedy = ", or use a larger unit" if self.most >= MAX_NUMBER else ""
            return invalid(
                "out_of_range", f"{shown(value)} is too large; give at most {self.most:g}{remedy}."
            )
        cause = "negative" if value < 0 <= self.least else "too small"
        return invalid("out_of_range", f"{shown(value)} is {cause}; give at least {self.least:g}.")

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": [self.json_type, "string"], "minimum": self.least, "maximum": self.most}


class Whole(Number):
    json_type = "integer"

    def read(self, value: Any) -> int:
        number = super().read(value)
        if number != int(number):
            raise invalid("not_whole", f"{shown(value)} is not a whole number; round it.")
        return int(number)


class PerPeriod(Described):
    """An array with one number for each period."""

    number = Number()

    def read(self, value: Any) -> Any:
        if not isinstance(value, list):
            raise invalid("wrong_type", f"Expected an array with one number a period, not {shown(value)}.")
        faults, count, scope().has_arrays = [], scope().period_count, True
        if len(value) != (count or len(value)):
            message = f"The length is {len(value):,}, but the horizon's is {count}; give one value a period."
            if scope().is_open_ended:
                message = "An array needs a horizon of a stated length; give periods a count, or send rows."
            faults.append(FieldFault("wrong_length", message))
        numbers = value[:MAX_PERIODS]
        plain = (int,) if isinstance(self.number, Whole) else (int, float)
        for t, number in enumerate(numbers):
            if number is None and self.number.allow_none:
                continue
            if type(number) not in plain or not (number == 0 or NOISE <= number <= MAX_NUMBER):
                try:
                    numbers[t] = self.number.read(number)
                except ValidationError as error:
                    faults += faults_of(error, t)
        raise_any(faults)
        return numbers

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": "array", "items": self.number.json_schema(components), "maxItems": MAX_PERIODS}


class Series(PerPeriod):
    component = "Series"

    def read(self, value: Any) -> Any:
        return super().read(value) if isinstance(value, list) else self.number.read(value)

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        components[self.component] = {
            "description": "One number for every period, or an array with one number a period.",
            "anyOf": [self.number.shape(components), super().shape(components)],
        }
        return {"$ref": f"#/components/schemas/{self.component}"}


class Metadata(Described):
    """Any object that can be written back as JSON."""

    fixed_shape: ClassVar = {"type": "object"}

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise invalid("wrong_type", f'Expected an object, such as {{"note": "…"}}, not {shown(value)}.')
        raise_any(
            FieldFault("not_a_number", f"{shown(inner)} is not a finite number; send it as text.", steps)
            for steps, inner in walk(value)
            if isinstance(inner, float) and not math.isfinite(inner)
        )
        return value


class Anything(Described):
    """A value that is read elsewhere, or ignored."""

    def __init__(self, about: str = "", *types: str, **rules: Any) -> None:
        super().__init__(about, **rules)
        self.types = types

    def json_schema(self, components: dict[str, JsonSchema], *, may_be_null: bool = False) -> JsonSchema:
        if not self.types:
            return {"description": self.about}
        return super().json_schema(components, may_be_null=may_be_null)

    def read(self, value: Any) -> Any:
        return value

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": list(self.types)}
