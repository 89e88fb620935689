"""The OpenAPI contract. Request schemas come from marshmallow; routes and answers are written by hand."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from lotplan import __version__
from lotplan.contract.schemas import for_generators, rewritten
from lotplan.examples import example_request
from lotplan.reading.request import REQUEST, read_request
from lotplan.reading.tables.options import PARTS
from lotplan.writing.answer import cost_answer, write_json

_HEADER = "# Generated: python -m lotplan.contract > openapi.yaml\n"


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True  # some client generators cannot follow YAML's anchors


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, "|" if "\n" in text else None
    ),
)


@cache
def openapi_yaml() -> str:
    return _HEADER + yaml.dump(
        openapi(), Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )


@cache
def openapi() -> dict[str, Any]:
    document, schemas = _load("routes.yaml"), _load("answers.yaml") | _load("validation.yaml")
    document["info"]["version"] = __version__
    components, request_schemas = document["components"], dict[str, Any]()
    REQUEST.json_schema(request_schemas)
    components["schemas"] = dict(reversed(request_schemas.items())) | components["schemas"] | schemas
    form = components["schemas"]["RequestForm"]
    form["properties"] |= {part: {"type": "string", "format": "binary"} for part in PARTS}
    examples = components["examples"]
    priced = cost_answer(read_request(write_json(examples["oxide"]["value"])))
    examples["oxide-priced"] = {"summary": "The answer to the example with two items", "value": priced}
    for name in ("battery-base", "joinery"):
        examples[name] = {"summary": name, "value": json.loads(example_request(name))}
    return rewritten(document, for_generators)


def _load(name: str) -> dict[str, Any]:
    return yaml.safe_load((files(__name__) / name).read_bytes())
