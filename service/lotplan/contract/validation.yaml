Validation:
  type: object
  required: [format_version, problem, warnings]
  properties:
    format_version: {const: 1}
    problem:
      $ref: "#/components/schemas/Request"
      description: The canonical request, with the general form of plant, labels for periods, and no files.
    warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    metadata: {type: object, description: "The request's own, if it had any."}
