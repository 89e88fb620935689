"""The contract in OpenAPI 3.0 and 2.0, for tools that do not read 3.1.

They have only planning and jobs, and only JSON, as these tools take one body and one answer for an operation.
"""

import json
from functools import partial
from typing import Any

from lotplan.contract.schemas import NULL, Schema, noted, rewritten, without

Document = dict[str, Any]

JSON = "application/json"


def as_version_3_0(document: Document) -> Document:
    def json_only(node: Document) -> Document:
        node = _resolved(document, node)
        if "content" not in node:
            return node
        kind = JSON if JSON in node["content"] else "application/problem+json"
        schema = without(node["content"][kind]["schema"], "not", "if", "then")
        return without(node, "headers") | {"content": {kind: {"schema": schema}}}

    def operation(node: Document) -> Document:
        responses = {status: json_only(each) for status, each in node["responses"].items()}
        if "200" in responses:  # 202 comes only with a header that these clients do not send
            responses = without(responses, "202")
        body = {"requestBody": json_only(node["requestBody"])} if "requestBody" in node else {}
        return node | body | {"responses": responses}

    info, components = document["info"], document["components"]
    older = {
        "openapi": "3.0.3",
        "info": {"title": info["title"], "description": info["summary"], "version": info["version"]},
        "paths": {
            path: {method: operation(node) for method, node in at.items()}
            for path, at in document["paths"].items()
            if "post" in at or path.startswith("/jobs")
        },
        "components": {
            "securitySchemes": components["securitySchemes"],
            "parameters": components["parameters"],
            "schemas": without(components["schemas"], "RequestForm", "StreamLine"),
        },
    }
    return rewritten(older, partial(_schema_3_0, document))


def as_version_2_0(document: Document, scheme: str, host: str) -> Document:
    newer = rewritten(as_version_3_0(document), _schema_2_0)

    def schema_of(node: Document) -> Document:
        return next(iter(node.get("content", {}).values()), {})

    def parameter(node: Document) -> Document:
        node = _resolved(newer, node)
        return without(node, "schema") | _resolved(newer, node["schema"])

    def operation(node: Document) -> Document:
        parameters = [
            parameter(each) for each in node["parameters"] if "RequestId" not in each.get("$ref", "")
        ]
        if "requestBody" in node:
            parameters.append(
                {"name": "request", "in": "body", "required": True, **schema_of(node["requestBody"])}
            )
        return without(node, "requestBody", "security") | {
            "parameters": parameters,
            "responses": {
                status: {"description": each["description"], **schema_of(each)}
                for status, each in node["responses"].items()
            },
        }

    older = {
        "swagger": "2.0",
        "info": newer["info"],
        "host": host,
        "basePath": "/",
        "schemes": [scheme],
        "consumes": [JSON],
        "produces": [JSON],
        "securityDefinitions": {"apiKey": newer["components"]["securitySchemes"]["apiKey"]},
        "security": [{"apiKey": []}],
        "paths": {
            path: {method: operation(node) for method, node in at.items()}
            for path, at in newer["paths"].items()
        },
        "definitions": newer["components"]["schemas"],
    }
    return json.loads(json.dumps(older).replace("#/components/schemas/", "#/definitions/"))


def _resolved(document: Document, node: Document) -> Document:
    if "$ref" not in node:
        return node
    kind, name = node["$ref"].split("/")[2:]
    return document["components"][kind][name]


def _schema_3_0(document: Document, schema: Schema) -> Schema:
    if "then" in _resolved(document, schema):  # a union; NSwag makes an empty class of one that has a name
        schema = without(_resolved(document, schema) | schema, "$ref", "if", "then")
    if NULL in schema.get("anyOf", ()):
        (form,) = (form for form in schema["anyOf"] if form != NULL)
        schema = form | without(schema, "anyOf") | {"nullable": True}
    if isinstance(schema.get("type"), list):
        schema = schema | {"type": schema["type"][0], "nullable": True}
    if not all(any(map(str.isalnum, str(value))) for value in schema.get("enum", ())):  # NSwag names each "_"
        schema = noted(without(schema, "enum"), f"One of {json.dumps(schema['enum'])}.")
    if "examples" in schema:
        schema = without(schema, "examples") | {"example": schema["examples"][0]}
    if "$ref" in schema and len(schema) > 1:  # what stands beside it would be ignored
        schema = without(schema, "$ref") | {"allOf": [{"$ref": schema["$ref"]}]}
    return schema


def _schema_2_0(schema: Schema) -> Schema:
    return without(schema, "nullable") | ({"x-nullable": True} if schema.get("nullable") else {})
