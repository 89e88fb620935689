"""Fields that hold other fields, and gather the faults of all their members."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError

from lotplan.reading.errors import nearest, shown
from lotplan.reading.limits import MAX_FAULTS
from lotplan.reading.schemas.field_faults import FieldFault, faults_of, invalid, raise_any
from lotplan.reading.schemas.fields import Described, JsonSchema, Reference


class Record(Described):
    """An object with the fields of a schema and no others. A field that is null counts as absent."""

    def __init__(self, schema: type[Schema], about: str = "", **rules: Any) -> None:
        super().__init__(about, **rules)
        self.schema = schema(unknown=EXCLUDE)
        self.members: dict[str, Any] = {f.data_key or name: f for name, f in self.schema.fields.items()}
        self._schema_for = lru_cache(maxsize=256)(self._narrowed)

    def _narrowed(self, sent: frozenset[str]) -> Schema:
        """Marshmallow visits every field of a schema, and a record has few of them."""
        only = [field.name for key, field in self.members.items() if key in sent or field.required]
        return type(self.schema)(only=only, unknown=EXCLUDE)

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise invalid("wrong_type", f"Expected an object, not {shown(value)}; put its fields in {{}}.")
        if None in value.values():
            value = without_nulls(value)
        unknown = [] if value.keys() <= self.members.keys() else [n for n in value if n not in self.members]
        faults = [FieldFault("unknown_field", self._unknown(name), (name,)) for name in unknown[:MAX_FAULTS]]
        try:
            loaded = (self.schema if unknown else self._schema_for(frozenset(value))).load(value)
        except ValidationError as error:
            faults += faults_of(error)
        raise_any(faults)
        return {name: loaded[name] for name in value}

    def _unknown(self, name: str) -> str:
        return (
            f"There is no field {shown(name)} here; the nearest is {nearest(name, self.members)!r}. "
            f"The fields are {', '.join(self.members)}."
        )

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        name = type(self.schema).__name__.removesuffix("Schema")
        required = [key for key, field in self.members.items() if field.required]
        components[name] = {
            "type": "object",
            "description": " ".join((self.schema.__doc__ or "").split()),
            **({"required": required} if required else {}),
            "properties": {
                key: field.json_schema(components, may_be_null=not field.required)
                for key, field in self.members.items()
            },
            "additionalProperties": False,
        }
        return {"$ref": f"#/components/schemas/{name}"}


class ListOf(Described):
    def __init__(
        self, inner: Described, about: str = "", *, at_least_one: bool = False, **rules: Any
    ) -> None:
        super().__init__(about, **rules)
        self.inner, self.at_least_one = inner, at_least_one

    def read(self, value: Any) -> list[Any]:
        if not isinstance(value, list):
            raise invalid("wrong_type", f"Expected an array, not {shown(value)}; put its entries in [].")
        if self.at_least_one and not value:
            raise invalid("wrong_length", "This array is empty; give it at least one entry.")
        return read_each(enumerate(value), lambda _, entry: self.inner.deserialize(entry))

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        shape = {"type": "array", "items": self.inner.json_schema(components)}
        return shape | ({"minItems": 1} if self.at_least_one else {})


class ById(Described):
    """An object whose keys are ids of one kind."""

    def __init__(self, kind: str, inner: Described, about: str = "", **rules: Any) -> None:
        super().__init__(about, **rules)
        self.key, self.inner = Reference(kind), inner

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            message = f"Expected an object with {self.key.kind} ids as keys, not {shown(value)}."
            raise invalid("wrong_type", message)
        return dict(read_each(without_nulls(value).items(), self._read_pair))

    def _read_pair(self, key: str, value: Any) -> list[Any]:
        faults, pair = [], []
        for field, part in ((self.key, key), (self.inner, value)):
            try:
                pair.append(field.deserialize(part))
            except ValidationError as error:
                faults += faults_of(error)
        raise_any(faults)
        return pair

    def shape(self, components: dict[str, JsonSchema]) -> JsonSchema:
        return {"type": "object", "additionalProperties": self.inner.json_schema(components)}


def without_nulls(members: dict[str, Any]) -> dict[str, Any]:
    """Generated clients send null for what they leave out."""
    return {name: value for name, value in members.items() if value is not None}


def read_each(members: Iterable[tuple[Any, Any]], read: Callable[[Any, Any], Any]) -> list[Any]:
    loaded: list[Any] = []
    faults: list[FieldFault] = []
    for step, value in members:
        try:
            loaded.append(read(step, value))
        except ValidationError as error:
            faults += faults_of(error, step)
            if len(faults) >= MAX_FAULTS:
                break
    raise_any(faults)
    return loaded


def member(value: Any, *names: str) -> Any:
    """What lies at these keys of a document that is not validated yet; None if it has no such place."""
    for name in names:
        value = value.get(name) if isinstance(value, dict) else None
    return value


def entries(value: Any, *names: str) -> list[Any]:
    found = member(value, *names)
    return found if isinstance(found, list) else []
