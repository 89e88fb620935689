# Generated: python -m lotplan.contract > openapi.yaml
openapi: 3.1.0
info:
  title: lotplan
  summary: What to buy and make, when and how much, at least cost.
  description: |
    Post a plant and a forecast, and get back a priced, checked plan. Any request can be sent again.

    **Jobs.** With the header `Prefer: respond-async`, a planning route answers 202 and a job, whose answer is
    collected later. `POST /jobs` does the same for generated clients. Only jobs are kept.

    One body fits all POST routes: JSON, or a form with that JSON and CSV or xlsx files. It may be
    sent as gzip. `Accept` picks the answer's format, and `Accept-Encoding: gzip` has a long one packed.

    **Units.** Quantities are in each item's own unit, time in hours or whole periods, and money in the
    plant's one currency.

    **Limits.** 32 MB, 400 periods, 32 levels of nesting and 200,000 items; of those that are needed, 30,000
    items and 1,600,000 item-periods. Past one of them the answer is 413.

    **Changes.** A later release may add fields, names of engines, and codes of warnings and errors.
  license: {name: MIT, identifier: MIT}
  version: 2.0.0
tags:
- {name: Planning, description: 'Plan, price and check.'}
- {name: Jobs, description: 'Submit, wait and fetch. A job belongs to its key''s name.'}
- {name: Examples, description: Requests to start from.}
- {name: Operations, description: 'For probes, scrapers and people. Only /metrics needs a key.'}
paths:
  /plan/heuristic:
    post:
      operationId: planHeuristic
      tags: [Planning]
      summary: A good plan at once
      description: Plans by `options.method`. The same request gives the same plan, unless the time limit cuts it
        short. Demand that cannot be met gives the best plan that the plant can run, as `short`.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/RequestId'}
      requestBody: {$ref: '#/components/requestBodies/Request'}
      responses:
        '400': {$ref: '#/components/responses/Unreadable'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedType'}
        '422': {$ref: '#/components/responses/Wrong'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200': {$ref: '#/components/responses/Plan'}
        '202': {$ref: '#/components/responses/Accepted'}
  /plan/optimal:
    post:
      operationId: planOptimal
      tags: [Planning]
      summary: The cheapest plan found in time, with a proven lower bound
      description: Starts from the heuristic's plan, or from `options.warm_start` if that is better, and never answers
        with a worse one. Stops at `options.gap` or at `options.time_limit_seconds`.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/RequestId'}
      requestBody: {$ref: '#/components/requestBodies/Request'}
      responses:
        '400': {$ref: '#/components/responses/Unreadable'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedType'}
        '422': {$ref: '#/components/responses/Wrong'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200': {$ref: '#/components/responses/Plan'}
        '202': {$ref: '#/components/responses/Accepted'}
  /what-if:
    post:
      operationId: whatIf
      tags: [Planning]
      summary: What each of the request's `scenarios` would save or cost
      description: Without `scenarios` there is one for each bottleneck, with a tenth more hours or space. `options.method`
        may also be `optimal`. The time limit is for all of it. The base and its scenarios may have 3,200,000 item-periods
        together.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/RequestId'}
      requestBody: {$ref: '#/components/requestBodies/Request'}
      responses:
        '400': {$ref: '#/components/responses/Unreadable'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedType'}
        '422': {$ref: '#/components/responses/Wrong'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200':
          description: The base plan and each scenario's.
          headers:
            X-Request-ID: {$ref: '#/components/headers/RequestId'}
            X-Plan-Stop-Reason: {$ref: '#/components/headers/PlanStopReason'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/WhatIf'}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary, description: 'A row for each, and what differs.'}
            application/x-ndjson:
              schema: {type: object, description: 'As a plan''s, and last this `answer`.'}
        '202': {$ref: '#/components/responses/Accepted'}
  /cost:
    post:
      operationId: cost
      tags: [Planning]
      summary: Price and check the plan in `orders`
      description: A plan that breaks rules is priced too, and each break is listed in `violations`.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/RequestId'}
      requestBody: {$ref: '#/components/requestBodies/Request'}
      responses:
        '400': {$ref: '#/components/responses/Unreadable'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedType'}
        '422': {$ref: '#/components/responses/Wrong'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200': {$ref: '#/components/responses/Cost'}
  /validate:
    post:
      operationId: validate
      tags: [Planning]
      summary: Show how a request is understood
      description: Solves nothing. The `problem` that it answers with can be posted to any of these routes.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/RequestId'}
      requestBody: {$ref: '#/components/requestBodies/Request'}
      responses:
        '400': {$ref: '#/components/responses/Unreadable'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedType'}
        '422': {$ref: '#/components/responses/Wrong'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200':
          description: The request is valid.
          headers:
            X-Request-ID: {$ref: '#/components/headers/RequestId'}
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Validation'}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary, description: 'The problem, to edit and send as the part `plant`.'}
  /jobs:
    post:
      operationId: submitJob
      tags: [Jobs]
      summary: Queue a request
      description: 'The same as posting to `route` with `Prefer: respond-async`. The request is read and checked
        at once. It waits however busy the solvers are, and its time limit starts when it does.'
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - name: route
        in: query
        required: true
        schema: {$ref: '#/components/schemas/JobRoute'}
      - name: Idempotency-Key
        in: header
        description: A repeat gets the same job, for as long as that is kept. With another request it is 422.
        schema: {type: string}
      requestBody: {$ref: '#/components/requestBodies/Request'}
      responses:
        '400': {$ref: '#/components/responses/Unreadable'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/UnsupportedType'}
        '422': {$ref: '#/components/responses/Wrong'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '202': {$ref: '#/components/responses/Accepted'}
        '507': {$ref: '#/components/responses/StoreFull'}
    get:
      operationId: listJobs
      tags: [Jobs]
      summary: The caller's jobs, newest first
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - name: limit
        in: query
        schema: {type: integer, minimum: 1, maximum: 500, description: 'Default: 50.'}
      - name: cursor
        in: query
        description: The `next_cursor` of the page before.
        schema: {type: string}
      responses:
        '401': {$ref: '#/components/responses/Unauthorized'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200':
          description: A page of them.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobPage'}
  /jobs/{id}:
    get:
      operationId: getJob
      tags: [Jobs]
      summary: How a job stands
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/JobId'}
      responses:
        '401': {$ref: '#/components/responses/Unauthorized'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200': {$ref: '#/components/responses/Job'}
    delete:
      operationId: deleteJob
      tags: [Jobs]
      summary: Cancel, stop or delete a job
      description: A queued job is `cancelled`. A running one soon ends as `done`, with its best plan and the stop
        reason `interrupted`. One that has ended is deleted.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/JobId'}
      - name: keep
        in: query
        description: Do not delete a job that has just ended.
        schema: {type: boolean}
      responses:
        '401': {$ref: '#/components/responses/Unauthorized'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200': {$ref: '#/components/responses/Job'}
        '204': {description: It is deleted.}
  /jobs/{id}/answer:
    get:
      operationId: getJobAnswer
      tags: [Jobs]
      summary: What the job's route would have answered
      description: For a job that has failed, that is its refusal.
      security:
      - {}
      - bearer: []
      - apiKey: []
      parameters:
      - {$ref: '#/components/parameters/JobId'}
      - name: list
        in: query
        description: In place of the request's `options.list`.
        schema: {type: string}
      responses:
        '401': {$ref: '#/components/responses/Unauthorized'}
        '404': {$ref: '#/components/responses/NotFound'}
        '503': {$ref: '#/components/responses/Unavailable'}
        default: {$ref: '#/components/responses/Other'}
        '200':
          description: The answer. Read `status` and `solver.stop_reason` before using the plan.
          headers:
            X-Plan-Status: {$ref: '#/components/headers/PlanStatus'}
            X-Plan-On-Time: {$ref: '#/components/headers/PlanOnTime'}
            X-Plan-Stop-Reason: {$ref: '#/components/headers/PlanStopReason'}
            X-Plan-Gap: {$ref: '#/components/headers/PlanGap'}
          content:
            application/json:
              schema:
                if: {}
                then:
                  anyOf:
                  - {$ref: '#/components/schemas/Plan'}
                  - {$ref: '#/components/schemas/WhatIf'}
                description: 'Type: Plan, or WhatIf.'
            text/csv:
              schema: {type: string}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary}
        '409': {$ref: '#/components/responses/NoAnswer'}
  /examples:
    get:
      operationId: listExamples
      tags: [Examples]
      summary: The examples' names
      responses:
        '200':
          description: The names.
          content:
            application/json:
              schema:
                type: object
                required: [examples]
                properties:
                  examples:
                    type: array
                    items: {type: string}
  /examples/{name}:
    get:
      operationId: getExample
      tags: [Examples]
      summary: One example request
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string}
        example: battery-base
      responses:
        '200':
          description: A request, ready to post.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Request'}
        '404': {$ref: '#/components/responses/NotFound'}
  /parts:
    get:
      operationId: partsByName
      tags: [Planning]
      summary: The part that a file or sheet of each name is taken for
      parameters:
      - name: name
        in: query
        schema:
          type: array
          items: {type: string}
        example: [Work centres.csv]
      responses:
        '200':
          description: A part for each name, or null.
          content:
            application/json:
              schema:
                type: object
                required: [parts]
                properties:
                  parts:
                    type: array
                    items:
                      type: [string, 'null']
  /healthz:
    get:
      operationId: health
      tags: [Operations]
      summary: Whether the server is alive
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                type: object
                required: [status, version]
                properties:
                  status:
                    type: string
                    enum: [ok]
                  version: {type: string}
  /readyz:
    get:
      operationId: readiness
      tags: [Operations]
      summary: Whether the server takes requests
      responses:
        '200':
          description: It does, even if every solver slot is taken at the moment.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status:
                    type: string
                    enum: [ready]
        '503': {$ref: '#/components/responses/Unavailable'}
  /metrics:
    get:
      operationId: metrics
      tags: [Operations]
      summary: Metrics for Prometheus
      description: A key named `metrics` opens this alone. Any other key is told nothing of the other keys.
      security:
      - {}
      - bearer: []
      - apiKey: []
      responses:
        '401': {$ref: '#/components/responses/Unauthorized'}
        '200':
          description: Prometheus's text format.
          content:
            text/plain:
              schema: {type: string}
  /openapi.yaml:
    get:
      operationId: contract
      tags: [Operations]
      summary: This contract
      responses:
        '200':
          description: OpenAPI 3.1.
          content:
            application/yaml: {}
  /openapi-3.0.json:
    get:
      operationId: contractVersion3
      tags: [Operations]
      summary: Planning and jobs in OpenAPI 3.0, with JSON only, for NSwag
      responses:
        '200':
          description: A field that has several forms takes any value there.
          content:
            application/json:
              schema: {type: object}
  /openapi-2.0.json:
    get:
      operationId: contractVersion2
      tags: [Operations]
      summary: Planning and jobs in OpenAPI 2.0, with JSON only, for Power Platform
      responses:
        '200':
          description: A field that has several forms takes any value there.
          content:
            application/json:
              schema: {type: object}
  /docs:
    get:
      operationId: contractPage
      tags: [Operations]
      summary: This contract, as a page
      responses:
        '200':
          description: A page that loads nothing from other hosts.
          content:
            text/html:
              schema: {type: string}
  /report:
    get:
      operationId: emptyReport
      tags: [Operations]
      summary: A report without a plan, which the planner's page fills
      responses:
        '200':
          description: A page that loads nothing from other hosts.
          content:
            text/html:
              schema: {type: string}
  /:
    get:
      operationId: plannerPage
      tags: [Operations]
      summary: The planner's page
      responses:
        '200':
          description: A page that loads nothing from other hosts.
          content:
            text/html:
              schema: {type: string}
components:
  schemas:
    Request:
      type: object
      description: A plant, a horizon and what is asked of them. Any number may also be sent as a string.
      required: [periods, plant]
      properties:
        format_version:
          description: 'The version of this format. Default: 1.'
          type: [integer, 'null']
          minimum: 1
          maximum: 1
        periods:
          description: 'The periods'' labels, in order, or a calendar. Type: array of string, or Calendar.'
          if: {}
          then:
            anyOf:
            - type: array
              items: {type: string, minLength: 1, maxLength: 200}
              minItems: 1
              maxItems: 400
              uniqueItems: true
            - {$ref: '#/components/schemas/Calendar'}
        period_dates:
          description: 'With a list of labels: each period''s days, where the labels do not tell them.'
          type: [array, 'null']
          items: {$ref: '#/components/schemas/DaysOfPeriod'}
        plant:
          description: 'The plant, in the general form or as a lead-acid battery plant. Type: Plant, or LeadAcidPlant.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Plant'}
            - {$ref: '#/components/schemas/LeadAcidPlant'}
        opening_stock:
          description: 'Units at the start: by item id, or as rows. Negative stock is demand in the first period.
            Type: map of number, or array of StockRow.'
          if: {}
          then:
            anyOf:
            - type: object
              additionalProperties: {type: number, minimum: -1000000000000.0, maximum: 1000000000000.0}
            - type: array
              items: {$ref: '#/components/schemas/StockRow'}
            - {type: 'null'}
        demand:
          description: 'Units that customers want: item id → one number a period, or rows. Type: map of array of
            number, or array of Demand.'
          if: {}
          then:
            anyOf:
            - type: object
              additionalProperties:
                type: array
                items: {type: number, minimum: 0, maximum: 1000000000000.0}
                maxItems: 400
            - type: array
              items: {$ref: '#/components/schemas/Demand'}
            - {type: 'null'}
        demand_rows:
          description: 'As /validate gives them: the numbers and dates of what demand holds as arrays, which they
            add nothing to, and the demand after the horizon.'
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Demand'}
        forecast:
          description: 'Units expected, in the forms of demand, which consumes them. What remains is added to the
            demand. Type: map of array of number, or array of Row.'
          if: {}
          then:
            anyOf:
            - type: object
              additionalProperties:
                type: array
                items: {type: number, minimum: 0, maximum: 1000000000000.0}
                maxItems: 400
            - type: array
              items: {$ref: '#/components/schemas/Row'}
            - {type: 'null'}
        receipts:
          description: 'Units under way, which take no money, components or hours. Type: map of array of number,
            or array of Receipt.'
          if: {}
          then:
            anyOf:
            - type: object
              additionalProperties:
                type: array
                items: {type: number, minimum: 0, maximum: 1000000000000.0}
                maxItems: 400
            - type: array
              items: {$ref: '#/components/schemas/Receipt'}
            - {type: 'null'}
        numbered_receipts:
          description: Likewise for receipts.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Receipt'}
        firm_orders:
          description: Orders that the plan must contain. The planner may add to their lots.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Order'}
        previous_orders:
          description: The plan that people are working to. What is gone or released is left out with a warning.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/PreviousOrder'}
        orders:
          description: 'For /cost: the plan to price, firm orders included.'
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Order'}
        scenarios:
          description: 'For /what-if: changes to plan beside the request.'
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Scenario'}
          maxItems: 20
        options:
          anyOf:
          - {$ref: '#/components/schemas/Options'}
          - {type: 'null'}
        metadata:
          description: Any object; the answer echoes it.
          type: [object, 'null']
      additionalProperties: false
    Options:
      type: object
      description: How to plan. A route ignores the options that it has no use for.
      properties:
        time_limit_seconds:
          description: 'Seconds for the whole request, from parsing to answer. Default: 30.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        gap:
          description: 'Stop once (cost − bound) / cost is at most this. Default: 0.0001.'
          type: [number, 'null']
          minimum: 0
          maximum: 1
        method:
          description: 'For /plan/heuristic: a search, the published EPQ procedure, or what an MRP run would do.
            /what-if also takes optimal. Default: "search".'
          type: string
          enum: [search, epq, lot_for_lot, optimal]
        engine:
          description: 'With cbc, plan and prove without HiGHS. Default: "auto".'
          type: string
          enum: [auto, cbc]
        z:
          description: 'For epq: 0 starts a lot as stock runs out, 1 has it ready by then. Default: 0.5.'
          type: [number, 'null']
          minimum: 0
          maximum: 1
        periods_of_supply:
          description: 'For epq: item id → periods that a lot covers, in place of the formula.'
          type: [object, 'null']
          additionalProperties: {type: integer, minimum: 1, maximum: 1000000000000.0}
        warm_start:
          description: Orders, such as last night's, as a hint. What does not fit is a warning.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Order'}
        frozen_periods:
          description: 'In the first so many periods, the lots are those of previous_orders and firm_orders. Default:
            0.'
          type: [integer, 'null']
          minimum: 0
          maximum: 1000000000000.0
        stability:
          description: 'With previous_orders: the share of (total − variable) that changing fewer lots may cost.
            Default: 0.01.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        details:
          description: 'If false, warnings is empty and attention alone tells of them. Default: true.'
          type: [boolean, 'null']
        pegging:
          description: 'List with each order the end demand that it serves. Default: false.'
          type: [boolean, 'null']
        list:
          description: 'What a CSV answer holds. Default: "orders".'
          type: string
          enum: [orders, purchases, production, transfers, promises, actions, changes]
        terms:
          description: 'For /validate: also give the request in its own days, rates and dates. Default: false.'
          type: [boolean, 'null']
        reading:
          anyOf:
          - {$ref: '#/components/schemas/Reading'}
          - {type: 'null'}
        answers:
          anyOf:
          - {$ref: '#/components/schemas/Answers'}
          - {type: 'null'}
      additionalProperties: false
    Answers:
      type: object
      description: By the question's code. A question's choices fill these in.
      properties:
        forecast_spans:
          description: What a forecast's dates cover, if they do not show it.
          type: string
          enum: [days, weeks, months]
        high_rate:
          description: A holding_rate above 1 is meant.
          type: string
          enum: [as_given]
        horizon_too_short:
          description: 'If something must start now for demand after the horizon: add periods, or leave it.'
          type: string
          enum: [lengthen, go_on]
        period_order:
          description: Plan periods in the order of their list, though they do not ascend.
          type: string
          enum: [as_given]
        previous_firm:
          description: Orders marked firm in previous_orders that firm_orders lacks.
          type: string
          enum: [ignore, keep]
        unequal_periods:
          description: One figure a period holds for days, weeks and months alike.
          type: string
          enum: [as_given]
      additionalProperties: false
    Reading:
      type: object
      description: How to read files, rows and numbers sent as text. Each part may have settings of its own.
      properties:
        columns:
          description: Role, such as item, quantity or delivered → heading of its column, or "column D".
          type: [object, 'null']
          additionalProperties:
            if: {}
            then:
              anyOf:
              - {type: string, minLength: 1, maxLength: 200}
              - type: array
                items: {type: string, minLength: 1, maxLength: 200}
                minItems: 1
            description: 'Type: string, or array of string.'
        ignore:
          description: Headings of columns that do not matter.
          type: [array, 'null']
          items: {type: string, minLength: 1, maxLength: 200}
        where:
          description: Heading → values. Only rows with one of these are read, whatever their status there.
          type: [object, 'null']
          additionalProperties:
            type: array
            items: {type: string, maxLength: 200}
            minItems: 1
        keep:
          description: Heading → values. These statuses count. Others are judged as usual.
          type: [object, 'null']
          additionalProperties:
            type: array
            items: {type: string, maxLength: 200}
            minItems: 1
        drop:
          description: Heading → values. Rows with one of these are left out. Others are judged as usual.
          type: [object, 'null']
          additionalProperties:
            type: array
            items: {type: string, maxLength: 200}
            minItems: 1
        corrections:
          description: Of single cells, such as a mistyped code.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Correction'}
        column_units:
          description: Heading → what the numbers under it count.
          type: [object, 'null']
          additionalProperties:
            type: string
            if: {}
            then:
              enum: [seconds, minutes, hours, days, working_days, months, weeks, periods, per_cent, share, factors,
                cents, thousands, millions, plain_money]
            description: One of ["seconds", "minutes", "hours", "days", "working_days", "months", "weeks", "periods",
              "per_cent", "share", "factors", "cents", "thousands", "millions", "plain_money"].
        supply_types:
          description: What a cell says → how its item is supplied.
          type: [object, 'null']
          additionalProperties:
            type: string
            if: {}
            then:
              enum: [make, buy, both, phantom, service, subcontracted]
            description: One of ["make", "buy", "both", "phantom", "service", "subcontracted"].
        sheet:
          description: Name of the workbook's sheet that holds the table, or of its file in the part plant; * for
            all.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        encoding:
          description: Encoding of a text file without a byte-order mark, such as windows-1250.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        delimiter:
          description: What separates the columns of a text file.
          type: string
          enum: [',', ;, "\t", '|']
        decimal_mark:
          description: Settles whether 1.070 is about one or about a thousand.
          type: string
          enum: [., ',']
        date_order:
          description: Settles whether 01/02/2027 is in February or January.
          type: string
          enum: [dmy, mdy, ymd]
        numbered_periods:
          description: Whether 202705 and 05/2027 are months or ISO weeks.
          type: string
          enum: [months, weeks]
        time_unit:
          description: Of the times in a table that does not tell it.
          type: string
          enum: [seconds, minutes, hours]
        unknown_items:
          description: With skip, rows for items that the plant lacks are left out with a warning.
          type: string
          enum: [error, skip]
        hidden_rows:
          description: What becomes of the rows that a sheet hides or filters out.
          type: string
          enum: [count, skip]
        repeated_rows:
          description: Which count, of rows that say the same thing again.
          type: string
          enum: [add, first, last]
        same_operation:
          description: Whether an operation on several work centres needs one of them, or all.
          type: string
          enum: [alternatives, all]
        past_periods:
          description: What demand for whole months or weeks before the horizon is.
          type: string
          enum: [past_due, skip]
        missing_prices:
          description: 'For an offer without a price: the item''s highest, or no offer.'
          type: string
          enum: [highest, skip]
        most_urgent:
          description: Which end of a column of priorities comes first.
          type: string
          enum: [lowest, highest]
        may_be_empty:
          description: A table without rows is meant so, and is no failed export.
          type: [boolean, 'null']
        lead_time_rounding:
          description: 'How lead_time_days become periods. Default: "up".'
          type: string
          enum: [up, nearest, down]
        system:
          description: Whose exports these are. By default the headings tell.
          type: string
          enum: [business-central, erpnext, inventree, odoo-17, odoo-19, sap, tryton]
        site:
          description: 'Without lanes: the site whose rows are read, or * to add up those of all sites.'
          type: [string, 'null']
          maxLength: 200
        tables:
          description: Name of a file or sheet in the part plant → its part.
          type: [object, 'null']
          additionalProperties:
            type: string
            if: {}
            then:
              enum: [demand, forecast, opening_stock, receipts, firm_orders, warm_start, previous_orders, orders,
                items, bom, routing, resources, exceptions, suppliers, lanes, storages, families, series, settings,
                none]
            description: One of ["demand", "forecast", "opening_stock", "receipts", "firm_orders", "warm_start",
              "previous_orders", "orders", "items", "bom", "routing", "resources", "exceptions", "suppliers", "lanes",
              "storages", "families", "series", "settings", "none"].
        units:
          description: Unit → an item's id, or * for all → how many of the item's own units one of it is.
          type: [object, 'null']
          additionalProperties:
            type: object
            additionalProperties: {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
        demand:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        forecast:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        opening_stock:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        receipts:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        firm_orders:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        warm_start:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        previous_orders:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        orders:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        items:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        bom:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        routing:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        resources:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        exceptions:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        suppliers:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        lanes:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        storages:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        families:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        series:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
        settings:
          anyOf:
          - {$ref: '#/components/schemas/PartReading'}
          - {type: 'null'}
      additionalProperties: false
    PartReading:
      type: object
      description: How to read one part. What is not set here is taken from the settings for all parts.
      properties:
        columns:
          description: Role, such as item, quantity or delivered → heading of its column, or "column D".
          type: [object, 'null']
          additionalProperties:
            if: {}
            then:
              anyOf:
              - {type: string, minLength: 1, maxLength: 200}
              - type: array
                items: {type: string, minLength: 1, maxLength: 200}
                minItems: 1
            description: 'Type: string, or array of string.'
        ignore:
          description: Headings of columns that do not matter.
          type: [array, 'null']
          items: {type: string, minLength: 1, maxLength: 200}
        where:
          description: Heading → values. Only rows with one of these are read, whatever their status there.
          type: [object, 'null']
          additionalProperties:
            type: array
            items: {type: string, maxLength: 200}
            minItems: 1
        keep:
          description: Heading → values. These statuses count. Others are judged as usual.
          type: [object, 'null']
          additionalProperties:
            type: array
            items: {type: string, maxLength: 200}
            minItems: 1
        drop:
          description: Heading → values. Rows with one of these are left out. Others are judged as usual.
          type: [object, 'null']
          additionalProperties:
            type: array
            items: {type: string, maxLength: 200}
            minItems: 1
        corrections:
          description: Of single cells, such as a mistyped code.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Correction'}
        column_units:
          description: Heading → what the numbers under it count.
          type: [object, 'null']
          additionalProperties:
            type: string
            if: {}
            then:
              enum: [seconds, minutes, hours, days, working_days, months, weeks, periods, per_cent, share, factors,
                cents, thousands, millions, plain_money]
            description: One of ["seconds", "minutes", "hours", "days", "working_days", "months", "weeks", "periods",
              "per_cent", "share", "factors", "cents", "thousands", "millions", "plain_money"].
        supply_types:
          description: What a cell says → how its item is supplied.
          type: [object, 'null']
          additionalProperties:
            type: string
            if: {}
            then:
              enum: [make, buy, both, phantom, service, subcontracted]
            description: One of ["make", "buy", "both", "phantom", "service", "subcontracted"].
        sheet:
          description: Name of the workbook's sheet that holds the table, or of its file in the part plant; * for
            all.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        encoding:
          description: Encoding of a text file without a byte-order mark, such as windows-1250.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        delimiter:
          description: What separates the columns of a text file.
          type: string
          enum: [',', ;, "\t", '|']
        decimal_mark:
          description: Settles whether 1.070 is about one or about a thousand.
          type: string
          enum: [., ',']
        date_order:
          description: Settles whether 01/02/2027 is in February or January.
          type: string
          enum: [dmy, mdy, ymd]
        numbered_periods:
          description: Whether 202705 and 05/2027 are months or ISO weeks.
          type: string
          enum: [months, weeks]
        time_unit:
          description: Of the times in a table that does not tell it.
          type: string
          enum: [seconds, minutes, hours]
        unknown_items:
          description: With skip, rows for items that the plant lacks are left out with a warning.
          type: string
          enum: [error, skip]
        hidden_rows:
          description: What becomes of the rows that a sheet hides or filters out.
          type: string
          enum: [count, skip]
        repeated_rows:
          description: Which count, of rows that say the same thing again.
          type: string
          enum: [add, first, last]
        same_operation:
          description: Whether an operation on several work centres needs one of them, or all.
          type: string
          enum: [alternatives, all]
        past_periods:
          description: What demand for whole months or weeks before the horizon is.
          type: string
          enum: [past_due, skip]
        missing_prices:
          description: 'For an offer without a price: the item''s highest, or no offer.'
          type: string
          enum: [highest, skip]
        most_urgent:
          description: Which end of a column of priorities comes first.
          type: string
          enum: [lowest, highest]
        may_be_empty:
          description: A table without rows is meant so, and is no failed export.
          type: [boolean, 'null']
      additionalProperties: false
    Correction:
      type: object
      description: Changes a cell, or leaves out its row, for as long as it holds what it did.
      required: [column, was]
      properties:
        column: {description: The column's heading., type: string, minLength: 1, maxLength: 200}
        was: {description: What the cell holds., type: string, maxLength: 200}
        row:
          description: The row's number. Without it, every row that holds this is corrected.
          type: [integer, 'null']
          minimum: 1
          maximum: 1000000000000.0
        value:
          description: What it should hold.
          type: [string, 'null']
          maxLength: 200
        skip:
          description: Leave the row out.
          type: [boolean, 'null']
      additionalProperties: false
    Scenario:
      type: object
      description: A change to the request, whose plan is set against the request's own.
      required: [name]
      properties:
        name: {description: Words for people., type: string, minLength: 1, maxLength: 200}
        plant:
          description: 'Merged into the plant: objects field by field, and lists of things that have an id by that
            id. A new id must be a whole entry. Exceptions are added; other lists are replaced.'
          type: [object, 'null']
        demand:
          description: Rows that are added.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Demand'}
        receipts:
          description: Rows that are added.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Receipt'}
        firm_orders:
          description: Rows that are added.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Order'}
        without:
          description: Ids of rows of these three that are taken out first.
          type: [array, 'null']
          items: {type: string, maxLength: 200}
        enquiry:
          description: Demand that comes after all other, so that nobody is later for it.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Demand'}
        demand_factor:
          description: 'Multiplies all demand and forecast, but not the enquiry. Default: 1.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    PreviousOrder:
      type: object
      description: An order of the plan that people are working to.
      required: [item, quantity]
      properties:
        item: {description: 'The item''s id or, with a site, its number.', type: string, minLength: 1, maxLength: 200}
        site:
          description: Where the item is.
          type: [string, 'null']
          maxLength: 200
        quantity: {description: Good units., type: number, minimum: 0, maximum: 1000000000000000.0}
        period:
          description: A period's label, or a month or week of the calendar.
          type: [string, 'null']
        date:
          description: A day, where the periods are a calendar. Beside a period, it must fall in that.
          type: [string, 'null']
        source:
          description: The id of one of the item's sources; by default the first.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        carried_over:
          description: The lot continues a set-up. Ignored in firm_orders.
          type: [boolean, 'null']
        id:
          description: 'In firm_orders: its number in the ERP. The order comes back as a row of its own.'
          type: [string, 'null']
          maxLength: 200
        exact:
          description: 'In firm_orders: nothing is added to this lot. A quantity of 0 then closes it.'
          type: [boolean, 'null']
        line:
          description: The key that an answer gave it. A firm order with a previous order's key releases that.
          type: [string, 'null']
          maxLength: 200
        start_date:
          description: 'In previous_orders: it finds the lot''s period, where the periods'' bounds have moved.'
          type: [string, 'null']
        firm:
          description: 'It is a firm order too, unless it has an id: then firm_orders says whether it still is.'
          type: [boolean, 'null']
        type: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        due: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        gross_quantity: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        pegging: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        runs: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        run_sizes: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        setup_only: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        due_date: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        unit: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        unit_cost: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        amount: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        hours: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        order_quantity: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        order_unit: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        supplier: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        sku: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        from_site: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        released:
          description: Whether it has become a receipt, and is left out. By default the receipts show that.
          type: [boolean, 'null']
      additionalProperties: false
    Order:
      type: object
      description: Good units of an item, started in a `period` or on a `date`. One source's in a period are a lot.
      required: [item, quantity]
      properties:
        item: {description: 'The item''s id or, with a site, its number.', type: string, minLength: 1, maxLength: 200}
        site:
          description: Where the item is.
          type: [string, 'null']
          maxLength: 200
        quantity: {description: Good units., type: number, minimum: 0, maximum: 1000000000000000.0}
        period:
          description: A period's label, or a month or week of the calendar.
          type: [string, 'null']
        date:
          description: A day, where the periods are a calendar. Beside a period, it must fall in that.
          type: [string, 'null']
        source:
          description: The id of one of the item's sources; by default the first.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        carried_over:
          description: The lot continues a set-up. Ignored in firm_orders.
          type: [boolean, 'null']
        id:
          description: 'In firm_orders: its number in the ERP. The order comes back as a row of its own.'
          type: [string, 'null']
          maxLength: 200
        exact:
          description: 'In firm_orders: nothing is added to this lot. A quantity of 0 then closes it.'
          type: [boolean, 'null']
        line:
          description: The key that an answer gave it. A firm order with a previous order's key releases that.
          type: [string, 'null']
          maxLength: 200
        start_date:
          description: 'In previous_orders: it finds the lot''s period, where the periods'' bounds have moved.'
          type: [string, 'null']
        firm: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        type: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        due: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        gross_quantity: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        pegging: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        runs: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        run_sizes: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        setup_only: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        due_date: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        unit: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        unit_cost: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        amount: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        hours: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        order_quantity: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        order_unit: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        supplier: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        sku: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
        from_site: {description: 'Ignored, so that an answer''s orders can be posted as they are.'}
      additionalProperties: false
    Receipt:
      type: object
      description: Units of an item that arrive in a `period` or on a `date`.
      required: [item, quantity]
      properties:
        item: {description: 'The item''s id or, with a site, its number.', type: string, minLength: 1, maxLength: 200}
        site:
          description: Where the item is.
          type: [string, 'null']
          maxLength: 200
        quantity: {description: Units; a negative row is netted against the others., type: number, minimum: -1000000000000.0,
          maximum: 1000000000000.0}
        period:
          description: A period's label, or a month or week of the calendar.
          type: [string, 'null']
        date:
          description: A day, where the periods are a calendar. Beside a period, it must fall in that.
          type: [string, 'null']
        id:
          description: The order's number in the ERP.
          type: [string, 'null']
          maxLength: 200
        line:
          description: The key of the planned order that it came from, which is thereby released.
          type: [string, 'null']
          maxLength: 200
        expires:
          description: The last period or date on which it can be used. It replaces the item's shelf life.
          type: [string, 'null']
        start_date:
          description: When its production starts. If that is to come, a made item's row is a firm order.
          type: [string, 'null']
        started:
          description: If false, a made item's row is a firm order, which needs its components and hours.
          type: [boolean, 'null']
      additionalProperties: false
    Row:
      type: object
      description: A quantity of an item in a `period` or on a `date`. Rows for one item and period add up.
      required: [item, quantity]
      properties:
        item: {description: 'The item''s id or, with a site, its number.', type: string, minLength: 1, maxLength: 200}
        site:
          description: Where the item is.
          type: [string, 'null']
          maxLength: 200
        quantity: {description: Units; a negative row is netted against the others., type: number, minimum: -1000000000000.0,
          maximum: 1000000000000.0}
        period:
          description: A period's label, or a month or week of the calendar.
          type: [string, 'null']
        date:
          description: A day, where the periods are a calendar. Beside a period, it must fall in that.
          type: [string, 'null']
      additionalProperties: false
    Demand:
      type: object
      description: Units of an item that a customer wants in a `period` or on a `date`.
      required: [item, quantity]
      properties:
        item: {description: 'The item''s id or, with a site, its number.', type: string, minLength: 1, maxLength: 200}
        site:
          description: Where the item is.
          type: [string, 'null']
          maxLength: 200
        quantity: {description: Units; a negative row is netted against the others., type: number, minimum: -1000000000000.0,
          maximum: 1000000000000.0}
        period:
          description: A period's label, or a month or week of the calendar.
          type: [string, 'null']
        date:
          description: A day, where the periods are a calendar. Beside a period, it must fall in that.
          type: [string, 'null']
        id:
          description: The order's number, which its lines may share. A row with one gets a promise.
          type: [string, 'null']
          maxLength: 200
        customer:
          description: Whose order it is.
          type: [string, 'null']
          maxLength: 200
        priority:
          description: Smaller comes first, and none last. At most five values.
          type: [number, 'null']
          minimum: -1000000000000.0
          maximum: 1000000000000.0
        delivered:
          description: Units of the order that have gone, beside quantity. They consume the forecast too.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    StockRow:
      type: object
      description: Units of an item that are on hand at the start.
      required: [item, quantity]
      properties:
        item: {description: 'The item''s id or, with a site, its number.', type: string, minLength: 1, maxLength: 200}
        site:
          description: Where the item is.
          type: [string, 'null']
          maxLength: 200
        quantity: {description: Units; a negative row is netted against the others., type: number, minimum: -1000000000000.0,
          maximum: 1000000000000.0}
        expires:
          description: The last period or date on which it can be used. It replaces the item's shelf life.
          type: [string, 'null']
      additionalProperties: false
    LeadAcidPlant:
      type: object
      description: 'A lead-acid battery plant: battery types, seven materials and nine stages.'
      required: [type, batteries, materials, stages]
      properties:
        type:
          description: It is "lead_acid" in this form.
          type: string
          enum: [lead_acid]
        currency:
          description: The unit of all money, such as USD. For display only.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        calendar:
          description: The working days. With it, no lot starts in a period that has none.
          anyOf:
          - {$ref: '#/components/schemas/WorkingDays'}
          - {type: 'null'}
        batteries:
          type: array
          items: {$ref: '#/components/schemas/Battery'}
          minItems: 1
        materials: {$ref: '#/components/schemas/Materials'}
        material_storage_capacity:
          description: Space for all materials together (CR).
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        stages: {$ref: '#/components/schemas/Stages'}
        remelting:
          description: With it, rejects are kept as scrap, and may be remelted.
          anyOf:
          - {$ref: '#/components/schemas/Remelting'}
          - {type: 'null'}
      additionalProperties: false
    Remelting:
      type: object
      description: The furnace that turns rejects of oxidation and casting back into their lead, in kg. Its yield
        is the share that is recovered; holding_cost and storage_capacity are those of the scrap.
      required: [rate]
      properties:
        regular_hours:
          description: Hours a period, at no further cost. Required without hours_per_day.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        hours_per_day:
          description: 'In place of regular_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        overtime_hours:
          description: 'Further hours a period, paid by the hour. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        overtime_hours_per_day:
          description: 'In place of overtime_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        working_days:
          description: Its own days of the week, in place of the plant's.
          type: [array, 'null']
          items:
            type: string
            enum: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
          minItems: 1
        exceptions:
          description: Dates with other hours, such as a breakdown.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/HoursException'}
        overtime_cost:
          description: 'Money per hour of overtime (CI). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        storage_capacity:
          description: Most units of output in stock (CW); 0 if it cannot be kept.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        rate: {description: Units of output per hour (r)., type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
        setup_cost:
          description: 'Money per period with a run (CE, CS). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        setup_hours:
          description: 'Hours per run. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        duration_days:
          description: 'Days that a lot stays in the stage, as in curing and formation: its lead time, over which
            its hours are spread.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        holding_cost:
          description: 'Money per unit of end-of-period stock (CH, CV). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        unit_cost:
          description: 'Money per good unit. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        lead_time:
          description: 'Whole periods from start to arrival. Default: 0.'
          type: [integer, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lead_time_days:
          description: 'In place of lead_time: calendar days.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        min_lot:
          description: 'Fewest units in a lot. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lot_multiple:
          description: A lot is a multiple of so many units.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        yield:
          description: 'Share of output that is good. Default: 1.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1
      additionalProperties: false
    Stages:
      type: object
      description: The nine stages.
      required: [small_parts_casting, oxidation, paste_mixing, grid_casting, grid_pasting, curing, formation, washing_drying,
        assembly]
      properties:
        small_parts_casting: {description: 'Makes small parts, in kg.', $ref: '#/components/schemas/TypeStage'}
        oxidation: {$ref: '#/components/schemas/Oxidation'}
        paste_mixing: {description: 'Makes paste, in kg, which by default cannot be kept.', $ref: '#/components/schemas/PlateStage'}
        grid_casting: {description: Makes grids., $ref: '#/components/schemas/PlateStage'}
        grid_pasting: {description: Makes pasted plates., $ref: '#/components/schemas/PlateStage'}
        curing: {description: Makes cured plates., $ref: '#/components/schemas/PlateStage'}
        formation: {description: Makes charged plates., $ref: '#/components/schemas/PlateStage'}
        washing_drying: {description: Makes dry plates., $ref: '#/components/schemas/PlateStage'}
        assembly: {description: 'Makes batteries. Its storage_capacity, and a rate for all types, count standard
            batteries.', $ref: '#/components/schemas/TypeStage'}
      additionalProperties: false
    PlateStage:
      type: object
      description: A stage with an output for each type and polarity. A value may be an object with one value for
        each battery id, or for positive and negative, or the second inside the first.
      required: [rate]
      properties:
        regular_hours:
          description: Hours a period, at no further cost. Required without hours_per_day.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        hours_per_day:
          description: 'In place of regular_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        overtime_hours:
          description: 'Further hours a period, paid by the hour. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        overtime_hours_per_day:
          description: 'In place of overtime_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        working_days:
          description: Its own days of the week, in place of the plant's.
          type: [array, 'null']
          items:
            type: string
            enum: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
          minItems: 1
        exceptions:
          description: Dates with other hours, such as a breakdown.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/HoursException'}
        overtime_cost:
          description: 'Money per hour of overtime (CI). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        storage_capacity:
          description: Most units of output in stock (CW); 0 if it cannot be kept.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        rate:
          description: 'Units of output per hour (r). Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
                description: 'Type: number, or map of number.'
        setup_cost:
          description: 'Money per period with a run (CE, CS). Default: 0. Type: Series, or map of (Series, or map
            of Series).'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {$ref: '#/components/schemas/Series'}
                  - type: object
                    additionalProperties: {$ref: '#/components/schemas/Series'}
                description: 'Type: Series, or map of Series.'
            - {type: 'null'}
        setup_hours:
          description: 'Hours per run. Default: 0. Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 0, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
                description: 'Type: number, or map of number.'
            - {type: 'null'}
        duration_days:
          description: 'Days that a lot stays in the stage, as in curing and formation: its lead time, over which
            its hours are spread. Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 0, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
                description: 'Type: number, or map of number.'
            - {type: 'null'}
        holding_cost:
          description: 'Money per unit of end-of-period stock (CH, CV). Default: 0. Type: Series, or map of (Series,
            or map of Series).'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {$ref: '#/components/schemas/Series'}
                  - type: object
                    additionalProperties: {$ref: '#/components/schemas/Series'}
                description: 'Type: Series, or map of Series.'
            - {type: 'null'}
        unit_cost:
          description: 'Money per good unit. Default: 0. Type: Series, or map of (Series, or map of Series).'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {$ref: '#/components/schemas/Series'}
                  - type: object
                    additionalProperties: {$ref: '#/components/schemas/Series'}
                description: 'Type: Series, or map of Series.'
            - {type: 'null'}
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0. Type: Series, or map of (Series,
            or map of Series).'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {$ref: '#/components/schemas/Series'}
                  - type: object
                    additionalProperties: {$ref: '#/components/schemas/Series'}
                description: 'Type: Series, or map of Series.'
            - {type: 'null'}
        lead_time:
          description: 'Whole periods from start to arrival. Default: 0. Type: integer, or map of (integer, or map
            of integer).'
          if: {}
          then:
            anyOf:
            - {type: integer, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: integer, minimum: 0, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: integer, minimum: 0, maximum: 1000000000000.0}
                description: 'Type: integer, or map of integer.'
            - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days. Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 0, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
                description: 'Type: number, or map of number.'
            - {type: 'null'}
        min_lot:
          description: 'Fewest units in a lot. Default: 0. Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 0, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
                description: 'Type: number, or map of number.'
            - {type: 'null'}
        lot_multiple:
          description: 'A lot is a multiple of so many units. Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 0, maximum: 1000000000000.0}
                  - type: object
                    additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
                description: 'Type: number, or map of number.'
            - {type: 'null'}
        yield:
          description: 'Share of output that is good. Default: 1. Type: number, or map of (number, or map of number).'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 1.0e-09, maximum: 1}
            - type: object
              additionalProperties:
                if: {}
                then:
                  anyOf:
                  - {type: number, minimum: 1.0e-09, maximum: 1}
                  - type: object
                    additionalProperties: {type: number, minimum: 1.0e-09, maximum: 1}
                description: 'Type: number, or map of number.'
            - {type: 'null'}
      additionalProperties: false
    Oxidation:
      type: object
      description: The mill that makes lead oxide, in kg, for all battery types.
      required: [rate, lead_per_kg]
      properties:
        regular_hours:
          description: Hours a period, at no further cost. Required without hours_per_day.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        hours_per_day:
          description: 'In place of regular_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        overtime_hours:
          description: 'Further hours a period, paid by the hour. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        overtime_hours_per_day:
          description: 'In place of overtime_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        working_days:
          description: Its own days of the week, in place of the plant's.
          type: [array, 'null']
          items:
            type: string
            enum: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
          minItems: 1
        exceptions:
          description: Dates with other hours, such as a breakdown.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/HoursException'}
        overtime_cost:
          description: 'Money per hour of overtime (CI). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        storage_capacity:
          description: Most units of output in stock (CW); 0 if it cannot be kept.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        rate: {description: Units of output per hour (r)., type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
        setup_cost:
          description: 'Money per period with a run (CE, CS). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        setup_hours:
          description: 'Hours per run. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        duration_days:
          description: 'Days that a lot stays in the stage, as in curing and formation: its lead time, over which
            its hours are spread.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        holding_cost:
          description: 'Money per unit of end-of-period stock (CH, CV). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        unit_cost:
          description: 'Money per good unit. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        lead_time:
          description: 'Whole periods from start to arrival. Default: 0.'
          type: [integer, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lead_time_days:
          description: 'In place of lead_time: calendar days.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        min_lot:
          description: 'Fewest units in a lot. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lot_multiple:
          description: A lot is a multiple of so many units.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        yield:
          description: 'Share of output that is good. Default: 1.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1
        lead_per_kg: {description: Kg of pure lead per kg of oxide., type: number, minimum: 0, maximum: 1000000000000.0}
        rejected_kg_per_run:
          description: 'Kg of oxide rejected in each run (W). Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        rejected_cost:
          description: 'Money per kg of rejected oxide (CX). Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    TypeStage:
      type: object
      description: A stage with an output for each type. A value may be an object with one value for each battery
        id.
      required: [rate]
      properties:
        regular_hours:
          description: Hours a period, at no further cost. Required without hours_per_day.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        hours_per_day:
          description: 'In place of regular_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        overtime_hours:
          description: 'Further hours a period, paid by the hour. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        overtime_hours_per_day:
          description: 'In place of overtime_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        working_days:
          description: Its own days of the week, in place of the plant's.
          type: [array, 'null']
          items:
            type: string
            enum: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
          minItems: 1
        exceptions:
          description: Dates with other hours, such as a breakdown.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/HoursException'}
        overtime_cost:
          description: 'Money per hour of overtime (CI). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        storage_capacity:
          description: Most units of output in stock (CW); 0 if it cannot be kept.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        rate:
          description: 'Units of output per hour (r). Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
        setup_cost:
          description: 'Money per period with a run (CE, CS). Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        setup_hours:
          description: 'Hours per run. Default: 0. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        duration_days:
          description: 'Days that a lot stays in the stage, as in curing and formation: its lead time, over which
            its hours are spread. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        holding_cost:
          description: 'Money per unit of end-of-period stock (CH, CV). Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        unit_cost:
          description: 'Money per good unit. Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        lead_time:
          description: 'Whole periods from start to arrival. Default: 0. Type: integer, or map of integer.'
          if: {}
          then:
            anyOf:
            - {type: integer, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: integer, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        min_lot:
          description: 'Fewest units in a lot. Default: 0. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        lot_multiple:
          description: 'A lot is a multiple of so many units. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        yield:
          description: 'Share of output that is good. Default: 1. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 1.0e-09, maximum: 1}
            - type: object
              additionalProperties: {type: number, minimum: 1.0e-09, maximum: 1}
            - {type: 'null'}
      additionalProperties: false
    Materials:
      type: object
      description: How the seven materials are bought and stored.
      required: [pure_lead, lead_3_5_antimony, lead_6_antimony, positive_chemicals, negative_chemicals, separators,
        containers]
      properties:
        pure_lead: {$ref: '#/components/schemas/SharedMaterial'}
        lead_3_5_antimony: {$ref: '#/components/schemas/SharedMaterial'}
        lead_6_antimony: {$ref: '#/components/schemas/SharedMaterial'}
        positive_chemicals: {$ref: '#/components/schemas/SharedMaterial'}
        negative_chemicals: {$ref: '#/components/schemas/SharedMaterial'}
        separators: {$ref: '#/components/schemas/TypeMaterial'}
        containers: {$ref: '#/components/schemas/TypeMaterial'}
      additionalProperties: false
    TypeMaterial:
      type: object
      description: A material with a size for each type. A value may be an object with one value for each battery
        id.
      properties:
        order_cost:
          description: 'Money per period with an order (CO). Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        holding_cost:
          description: 'Money per unit of end-of-period stock (CH, CV). Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        unit_cost:
          description: 'Money per good unit. Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0. Type: Series, or map of Series.'
          if: {}
          then:
            anyOf:
            - {$ref: '#/components/schemas/Series'}
            - type: object
              additionalProperties: {$ref: '#/components/schemas/Series'}
            - {type: 'null'}
        lead_time:
          description: 'Whole periods from start to arrival. Default: 0. Type: integer, or map of integer.'
          if: {}
          then:
            anyOf:
            - {type: integer, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: integer, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        min_lot:
          description: 'Fewest units in a lot. Default: 0. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        lot_multiple:
          description: 'A lot is a multiple of so many units. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
        storage_factor:
          description: 'Space in the material store per unit. Default: 1. Type: number, or map of number.'
          if: {}
          then:
            anyOf:
            - {type: number, minimum: 0, maximum: 1000000000000.0}
            - type: object
              additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
            - {type: 'null'}
      additionalProperties: false
    SharedMaterial:
      type: object
      description: A material in kg that all battery types share.
      properties:
        order_cost:
          description: 'Money per period with an order (CO). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        holding_cost:
          description: 'Money per unit of end-of-period stock (CH, CV). Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        unit_cost:
          description: 'Money per good unit. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        lead_time:
          description: 'Whole periods from start to arrival. Default: 0.'
          type: [integer, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lead_time_days:
          description: 'In place of lead_time: calendar days.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        min_lot:
          description: 'Fewest units in a lot. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lot_multiple:
          description: A lot is a multiple of so many units.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        storage_factor:
          description: 'Space in the material store per unit. Default: 1.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    Battery:
      type: object
      description: A battery type, with what goes into one battery.
      required: [id, plates, paste_kg, oxide_kg, materials]
      properties:
        id: {description: 'The finished battery''s item id, as demand names it.', type: string, minLength: 1, maxLength: 200}
        size_factor:
          description: 'Standard batteries per battery, in space and time (f). Default: 1.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        plates: {description: Plates per battery (d)., $ref: '#/components/schemas/PlatePair'}
        paste_kg: {description: Kg of paste per battery (g)., $ref: '#/components/schemas/PlatePair'}
        oxide_kg: {description: Kg of lead oxide per battery (b)., type: number, minimum: 0, maximum: 1000000000000.0}
        materials: {$ref: '#/components/schemas/BatteryMaterials'}
        backlog_cost:
          description: Money per late battery and period, if customers may wait.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        shortage_weight:
          description: 'What one late battery counts against other types. Default: 1.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        safety_stock_cost:
          description: Money per battery and period below safety stock.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    BatteryMaterials:
      type: object
      description: What one battery takes of each material (a).
      required: [lead_3_5_antimony, lead_6_antimony, positive_chemicals, negative_chemicals, separators]
      properties:
        pure_lead:
          description: Kg. By default the lead in its oxide; any more is drawn when its paste is mixed.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lead_3_5_antimony: {description: 'Kg, cast into small parts.', type: number, minimum: 0, maximum: 1000000000000.0}
        lead_6_antimony: {description: 'Kg, cast into grids.', type: number, minimum: 0, maximum: 1000000000000.0}
        positive_chemicals: {description: Kg., type: number, minimum: 0, maximum: 1000000000000.0}
        negative_chemicals: {description: Kg., type: number, minimum: 0, maximum: 1000000000000.0}
        separators: {description: Pieces., type: number, minimum: 0, maximum: 1000000000000.0}
        containers:
          description: 'Pieces. Default: 1.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    PlatePair:
      type: object
      description: An amount for the positive and for the negative plates of one battery.
      required: [positive, negative]
      properties:
        positive: {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
        negative: {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
      additionalProperties: false
    Plant:
      type: object
      description: 'Any plant: items with their bills of materials, and the resources and storages that they share.'
      required: [items]
      properties:
        currency:
          description: The unit of all money, such as USD.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        exchange_rates:
          description: 'For tables: currency → the plant''s money for one of it.'
          type: [object, 'null']
          additionalProperties: {type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
        calendar:
          description: The working days. With it, no lot starts in a period that has none.
          anyOf:
          - {$ref: '#/components/schemas/WorkingDays'}
          - {type: 'null'}
        defaults:
          anyOf:
          - {$ref: '#/components/schemas/Defaults'}
          - {type: 'null'}
        resources:
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Resource'}
        storages:
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Storage'}
        families:
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Family'}
        lanes:
          description: With these, even none, items and rows may be named by number and site.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Lane'}
        items:
          type: array
          items: {$ref: '#/components/schemas/Item'}
          minItems: 1
      additionalProperties: false
    Item:
      type: object
      description: 'Anything that is kept or planned: it has exactly one of `buy`, `make`, `transfer` and `sources`.'
      required: [id]
      properties:
        id: {description: Unique among items., type: string, minLength: 1, maxLength: 200}
        name:
          description: Words for people, shown beside the id.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        site:
          description: Where it is. With lanes and without sku, the item is read as ID@SITE.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        sku:
          description: The number that it has at every site.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        unit:
          description: The unit of all its quantities, such as kg.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        value:
          description: Money per unit, for the rates in defaults. If absent, its lowest price or its components'
            sum.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        holding_cost:
          description: 'Money per unit of end-of-period stock. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        backlog_cost:
          description: Money per late unit and period. If present, customers may wait until the last period.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        unmet_cost:
          description: 'With backlog_cost: money per unit that is still late after the last period, which is then
            allowed.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        shortage_weight:
          description: 'What one late unit counts against other items'' when not all demand can be met. Default:
            1.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        safety_stock:
          description: 'Units wanted in stock at the end of a period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        safety_days:
          description: Its safety stock is at least its demand of the next so many calendar days.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        safety_stock_cost:
          description: Money per unit and period below safety stock. If absent, safety stock ranks before all cost.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        max_stock:
          description: Most units in stock at the end of a period; 0 if it cannot be kept.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        shelf_life:
          description: What arrives in a period can be used until the end of so many periods later.
          anyOf:
          - {$ref: '#/components/schemas/WholeSeries'}
          - {type: 'null'}
        shelf_life_days:
          description: 'In place of shelf_life: days from the first day of the period of arrival.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        sellable_days:
          description: Days of life that customers want left. They shorten shelf_life_days and expires.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        waste_cost:
          description: 'Money per unit that expires. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        storage:
          description: The id of the storage that holds its stock.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        storage_factor:
          description: 'Space in that storage per unit. Default: 1.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        buy:
          anyOf:
          - {$ref: '#/components/schemas/Buy'}
          - {type: 'null'}
        make:
          anyOf:
          - {$ref: '#/components/schemas/Make'}
          - {type: 'null'}
        transfer:
          anyOf:
          - {$ref: '#/components/schemas/Transfer'}
          - {type: 'null'}
        sources:
          description: Several ways to supply it, the usual one first. With none, it cannot be ordered.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Source'}
        metadata:
          description: The caller's own notes.
          type: [object, 'null']
      additionalProperties: false
    Source:
      type: object
      description: 'A supplier, machine or recipe: it has exactly one of `buy`, `make` and `transfer`.'
      required: [id]
      properties:
        id: {description: Unique among the item's sources., type: string, minLength: 1, maxLength: 200}
        name:
          description: Words for people, shown beside the id.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        buy:
          anyOf:
          - {$ref: '#/components/schemas/Buy'}
          - {type: 'null'}
        make:
          anyOf:
          - {$ref: '#/components/schemas/Make'}
          - {type: 'null'}
        transfer:
          anyOf:
          - {$ref: '#/components/schemas/Transfer'}
          - {type: 'null'}
      additionalProperties: false
    Transfer:
      type: object
      description: How an item comes from another site. It takes as many of the item there, in its start period.
      required: [from]
      properties:
        lead_time:
          description: 'Whole periods from start to arrival, by start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/WholeSeries'}
          - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days from start to arrival.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        min_lot:
          description: 'Fewest good units in a lot. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lot_multiple:
          description: A lot is a multiple of so many good units; 0 sets no rule.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        max_lot:
          description: Most good units in a run. A larger lot is several runs, each with its set-up or order cost.
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        max_per_period:
          description: Most good units started in a period; null is no limit.
          anyOf:
          - {$ref: '#/components/schemas/LimitSeries'}
          - {type: 'null'}
        unit_cost:
          description: 'Money per good unit, in the start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        family:
          description: The id of the family whose set-up or order cost it shares.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        order_cost:
          description: 'Money per order. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        price_breaks:
          description: Prices for larger lots. Below the first, unit_cost holds; without one, no smaller lot is
            bought.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/PriceBreak'}
        order_unit:
          description: The unit in which orders are also given.
          anyOf:
          - {$ref: '#/components/schemas/OrderUnit'}
          - {type: 'null'}
        from: {description: The item's id at the other site., type: string, minLength: 1, maxLength: 200}
      additionalProperties: false
    Make:
      type: object
      description: How an item is made. A run of q good units works on q / yield + scrap_per_run gross units.
      properties:
        lead_time:
          description: 'Whole periods from start to arrival, by start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/WholeSeries'}
          - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days from start to arrival.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        min_lot:
          description: 'Fewest good units in a lot. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lot_multiple:
          description: A lot is a multiple of so many good units; 0 sets no rule.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        max_lot:
          description: Most good units in a run. A larger lot is several runs, each with its set-up or order cost.
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        max_per_period:
          description: Most good units started in a period; null is no limit.
          anyOf:
          - {$ref: '#/components/schemas/LimitSeries'}
          - {type: 'null'}
        unit_cost:
          description: 'Money per good unit, in the start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        family:
          description: The id of the family whose set-up or order cost it shares.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        setup_cost:
          description: 'Money per run. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        components:
          description: Item id → units per gross unit.
          type: [object, 'null']
          additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
        components_per_run:
          description: Item id → units for each run that pays a set-up.
          type: [object, 'null']
          additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
        by_products:
          description: Item id → units per gross unit, which arrive with the lot.
          type: [object, 'null']
          additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
        supplier:
          description: A subcontractor, who is sent the components. The lot is listed with the purchases.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        operations:
          description: Hours on resources.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Operation'}
        yield:
          description: 'Share of gross units that is good. Default: 1.'
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1
        scrap_per_run:
          description: 'Gross units lost in each run. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        scrap_cost:
          description: 'Money per unit lost to yield or scrap_per_run. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    Operation:
      type: object
      description: What a run takes of one resource.
      required: [resource]
      properties:
        resource: {description: The resource's id., type: string, minLength: 1, maxLength: 200}
        hours_per_unit:
          description: 'Hours per gross unit. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        setup_hours:
          description: 'Hours per run. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        offset:
          description: 'Periods from the lot''s start to the first of these hours. Default: 0.'
          type: [integer, 'null']
          minimum: 0
          maximum: 400
        span:
          description: 'Periods over which the hours are spread evenly. They end by the lot''s arrival period. Default:
            1.'
          type: [integer, 'null']
          minimum: 1
          maximum: 400
        offset_days:
          description: 'In place of offset: calendar days.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        span_days:
          description: 'In place of span: calendar days.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    Buy:
      type: object
      description: How an item is bought.
      properties:
        lead_time:
          description: 'Whole periods from start to arrival, by start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/WholeSeries'}
          - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days from start to arrival.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        min_lot:
          description: 'Fewest good units in a lot. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        lot_multiple:
          description: A lot is a multiple of so many good units; 0 sets no rule.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        max_lot:
          description: Most good units in a run. A larger lot is several runs, each with its set-up or order cost.
          type: [number, 'null']
          minimum: 1.0e-09
          maximum: 1000000000000.0
        max_per_period:
          description: Most good units started in a period; null is no limit.
          anyOf:
          - {$ref: '#/components/schemas/LimitSeries'}
          - {type: 'null'}
        unit_cost:
          description: 'Money per good unit, in the start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        family:
          description: The id of the family whose set-up or order cost it shares.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        order_cost:
          description: 'Money per order. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        price_breaks:
          description: Prices for larger lots. Below the first, unit_cost holds; without one, no smaller lot is
            bought.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/PriceBreak'}
        order_unit:
          description: The unit in which orders are also given.
          anyOf:
          - {$ref: '#/components/schemas/OrderUnit'}
          - {type: 'null'}
      additionalProperties: false
    OrderUnit:
      type: object
      description: The unit that a supplier sells in. Prices and lot rules stay in the item's unit.
      required: [name, size]
      properties:
        name: {description: Such as Box of 100., type: string, minLength: 1, maxLength: 200}
        size: {description: How many of the item's units that is., type: number, minimum: 1.0e-09, maximum: 1000000000000.0}
      additionalProperties: false
    PriceBreak:
      type: object
      description: The price of every unit of a lot that is at least this large.
      required: [min_quantity, unit_cost]
      properties:
        min_quantity: {description: Good units., type: number, minimum: 0, maximum: 1000000000000.0}
        unit_cost: {description: 'Money per good unit, in the start period.', $ref: '#/components/schemas/Series'}
      additionalProperties: false
    LimitSeries:
      description: 'One number for every period, or an array with one number a period. Type: number, or array of
        number.'
      if: {}
      then:
        anyOf:
        - {type: number, minimum: 0, maximum: 1000000000000.0}
        - type: array
          items:
            type: [number, 'null']
            minimum: 0
            maximum: 1000000000000.0
          maxItems: 400
    Lane:
      type: object
      description: 'A route between two sites: a transfer for each item that both have.'
      required: [from, to]
      properties:
        from: {description: The site that ships., type: string, minLength: 1, maxLength: 200}
        to: {description: The site that receives., type: string, minLength: 1, maxLength: 200}
        lead_time:
          description: 'Whole periods from start to arrival, by start period. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/WholeSeries'}
          - {type: 'null'}
        lead_time_days:
          description: 'In place of lead_time: calendar days.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        unit_cost:
          description: 'Money per unit. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        order_cost:
          description: 'Money per period in which anything starts on the lane. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        items:
          description: The numbers of the only items that travel on it.
          type: [array, 'null']
          items: {type: string, minLength: 1, maxLength: 200}
      additionalProperties: false
    WholeSeries:
      description: 'One number for every period, or an array with one number a period. Type: integer, or array of
        integer.'
      if: {}
      then:
        anyOf:
        - {type: integer, minimum: 0, maximum: 1000000000000.0}
        - type: array
          items: {type: integer, minimum: 0, maximum: 1000000000000.0}
          maxItems: 400
    Family:
      type: object
      description: What its members pay once together in each period in which any of them starts a lot.
      required: [id]
      properties:
        id: {description: Unique among families., type: string, minLength: 1, maxLength: 200}
        name:
          description: Words for people, shown beside the id.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        order_cost:
          description: 'Money per period, such as a supplier''s freight. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        setup_cost:
          description: 'Money per period, such as for a change of colour. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        setup_hours:
          description: Resource id → hours per period.
          type: [object, 'null']
          additionalProperties: {type: number, minimum: 0, maximum: 1000000000000.0}
      additionalProperties: false
    Storage:
      type: object
      description: Space that the stock of several items shares.
      required: [id, capacity]
      properties:
        id: {description: Unique among storages., type: string, minLength: 1, maxLength: 200}
        name:
          description: Words for people, shown beside the id.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        site:
          description: Where it is.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        capacity: {description: Limit on the sum of storage_factor × end-of-period stock., $ref: '#/components/schemas/Series'}
      additionalProperties: false
    Resource:
      type: object
      description: A machine, line or crew whose hours the items share.
      required: [id]
      properties:
        regular_hours:
          description: Hours a period, at no further cost. Required without hours_per_day.
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        hours_per_day:
          description: 'In place of regular_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        overtime_hours:
          description: 'Further hours a period, paid by the hour. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        overtime_hours_per_day:
          description: 'In place of overtime_hours: hours on each working day.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        working_days:
          description: Its own days of the week, in place of the plant's.
          type: [array, 'null']
          items:
            type: string
            enum: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
          minItems: 1
        exceptions:
          description: Dates with other hours, such as a breakdown.
          type: [array, 'null']
          items: {$ref: '#/components/schemas/HoursException'}
        id: {description: Unique among resources., type: string, minLength: 1, maxLength: 200}
        name:
          description: Words for people, shown beside the id.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        site:
          description: Where it is.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        overtime_cost:
          description: 'Money per hour of overtime. Default: 0.'
          anyOf:
          - {$ref: '#/components/schemas/Series'}
          - {type: 'null'}
        carry_over:
          description: 'It keeps its set-up from one period to the next. Default: false.'
          type: [boolean, 'null']
        set_up_for:
          description: 'With carry_over: its set-up at the start.'
          anyOf:
          - {$ref: '#/components/schemas/SetUp'}
          - {type: 'null'}
      additionalProperties: false
    SetUp:
      type: object
      description: What a resource is set up for.
      required: [item]
      properties:
        item: {description: The item's id., type: string, minLength: 1, maxLength: 200}
        source:
          description: The id of one of its sources; by default the first.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
      additionalProperties: false
    HoursException:
      type: object
      description: Dates on which a resource has other hours, working day or not. Where two overlap, the later holds.
      required: [from]
      properties:
        from: {description: The first date., type: string, minLength: 1, maxLength: 200}
        to:
          description: The last date; by default the first.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
        hours_per_day:
          description: Regular hours on each of these dates; by default the usual ones.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        overtime_hours_per_day:
          description: 'Overtime hours on each of them. Default: 0.'
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
      additionalProperties: false
    Series:
      description: 'One number for every period, or an array with one number a period. Type: number, or array of
        number.'
      if: {}
      then:
        anyOf:
        - {type: number, minimum: 0, maximum: 1000000000000.0}
        - type: array
          items: {type: number, minimum: 0, maximum: 1000000000000.0}
          maxItems: 400
    Defaults:
      type: object
      description: What holds for each item or source that does not say otherwise.
      properties:
        holding_rate:
          description: holding_cost, as a share of the item's value a year, such as 0.25.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        backlog_rate:
          description: backlog_cost of the items with demand, in the same terms.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        order_cost:
          description: Money per order.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        setup_cost:
          description: Money per run.
          type: [number, 'null']
          minimum: 0
          maximum: 1000000000000.0
        whole_units:
          description: Units, such as EA, whose items have a lot_multiple of 1.
          type: [array, 'null']
          items: {type: string, minLength: 1, maxLength: 200}
      additionalProperties: false
    WorkingDays:
      type: object
      description: The days on which the plant works.
      properties:
        working_days:
          description: 'Days of the week. Default: ["Mon", "Tue", "Wed", "Thu", "Fri"].'
          type: [array, 'null']
          items:
            type: string
            enum: [Mon, Tue, Wed, Thu, Fri, Sat, Sun]
          minItems: 1
        holidays:
          description: Dates without work, such as 2027-12-25.
          type: [array, 'null']
          items: {type: string, minLength: 1, maxLength: 200}
        time_zone:
          description: An IANA name, such as Europe/Berlin. It gives a UTC timestamp its day.
          type: [string, 'null']
          minLength: 1
          maxLength: 200
      additionalProperties: false
    DaysOfPeriod:
      type: object
      description: A period's first and last day.
      required: [start, end]
      properties:
        start: {type: string, minLength: 1, maxLength: 200}
        end: {type: string, minLength: 1, maxLength: 200}
      additionalProperties: false
    Calendar:
      type: object
      description: 'Months, ISO weeks or days, labelled 2027-01, 2026-W53 or 2027-01-01. With `start` alone: days,
        then weeks, then months, as far as the demand reaches.'
      required: [start]
      properties:
        start: {description: 'The first day. Inside a week or month, the first period is the rest of it.', type: string,
          minLength: 1, maxLength: 200}
        count:
          description: How many periods; by default as many as the demand needs.
          type: [integer, 'null']
          minimum: 1
          maximum: 400
        length:
          description: How long each period is.
          type: string
          enum: [month, week, day]
        spans:
          description: 'In place of count and length: several of them. The labels are the periods'' first dates.'
          type: [array, 'null']
          items: {$ref: '#/components/schemas/Span'}
          minItems: 1
      additionalProperties: false
    Span:
      type: object
      description: Periods of one length. They begin where the last span ended.
      required: [count, length]
      properties:
        count: {description: How many periods., type: integer, minimum: 1, maximum: 400}
        length:
          description: How long each is.
          type: string
          enum: [month, week, day]
      additionalProperties: false
    RequestForm:
      type: object
      description: 'A file takes the place of the request''s field of the same name. It is CSV or xlsx, and long
        (a row for each item and date) or wide (a column for each period); see `options.reading`. `items`, `bom`,
        `routing`, `resources` and `suppliers` are the plant as an ERP''s tables; the request''s `plant` then needs
        only `defaults` and `calendar`. The part `plant` is one workbook or zip, whose sheets or files are any of
        the other parts, found by name. Several files may feed one part: repeat its name.'
      required: [request]
      properties:
        request: {$ref: '#/components/schemas/Request'}
        demand: {type: string, format: binary}
        forecast: {type: string, format: binary}
        opening_stock: {type: string, format: binary}
        receipts: {type: string, format: binary}
        firm_orders: {type: string, format: binary}
        warm_start: {type: string, format: binary}
        previous_orders: {type: string, format: binary}
        orders: {type: string, format: binary}
        items: {type: string, format: binary}
        bom: {type: string, format: binary}
        routing: {type: string, format: binary}
        resources: {type: string, format: binary}
        exceptions: {type: string, format: binary}
        suppliers: {type: string, format: binary}
        lanes: {type: string, format: binary}
        storages: {type: string, format: binary}
        families: {type: string, format: binary}
        series: {type: string, format: binary}
        settings: {type: string, format: binary}
        plant: {type: string, format: binary}
      additionalProperties: false
    WhatIf:
      type: object
      description: Fields that a plan has too mean the same here.
      required: [format_version, currency, periods, solver, base, scenarios]
      properties:
        format_version:
          type: integer
          enum: [1]
        currency:
          type: [string, 'null']
        periods:
          type: array
          items: {type: string}
        period_dates:
          type: array
          items: {type: object}
        names: {$ref: '#/components/schemas/Names'}
        units:
          type: object
          additionalProperties: {type: string}
        sites: {type: object}
        skus:
          type: object
          additionalProperties: {type: string}
        metadata: {type: object}
        solver:
          type: object
          required: [method, seconds, stop_reason]
          properties:
            method: {type: string}
            seconds: {type: number}
            stop_reason: {type: string, description: The least usual one of any of its searches.}
        base: {$ref: '#/components/schemas/WhatIfPlan'}
        scenarios:
          type: array
          items: {$ref: '#/components/schemas/ScenarioPlan'}
    WhatIfPlan:
      type: object
      required: [status, cost, on_time, late_units, orders]
      properties:
        status: {$ref: '#/components/schemas/Status'}
        cost: {$ref: '#/components/schemas/Cost'}
        on_time: {type: number}
        late:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
        late_units: {type: number, description: Summed over items and periods.}
        orders:
          type: array
          items: {$ref: '#/components/schemas/PlannedOrder'}
        attention:
          type: array
          items: {$ref: '#/components/schemas/Attention'}
        hours_to_add:
          type: array
          items: {$ref: '#/components/schemas/HoursToAdd'}
        bottlenecks:
          type: array
          items: {$ref: '#/components/schemas/Bottleneck'}
        promises:
          type: array
          items: {$ref: '#/components/schemas/Promise'}
          description: Of a scenario, only those that are new or differ.
    ScenarioPlan:
      allOf:
      - {$ref: '#/components/schemas/WhatIfPlan'}
      - type: object
        required: [name, saving, extra_cost, rescued_units, changes]
        properties:
          name: {type: string}
          bottleneck: {type: string, description: 'Its id, where the request had no `scenarios`.'}
          saving:
            type: [number, 'null']
            description: The base's total less its own. Null where they differ on the ranks before cost, since demand
              that is not served costs nothing.
          extra_cost: {type: number, description: Its total less the base's.}
          rescued_units: {type: number, description: The base's `late_units` less its own.}
          changes:
            type: array
            items: {$ref: '#/components/schemas/Change'}
            description: Against the base.
          changed_share: {type: number}
    JobRoute:
      type: string
      enum: [/plan/heuristic, /plan/optimal, /what-if]
    Job:
      type: object
      required: [id, state, route, created_at, attempts]
      properties:
        id: {type: string}
        state:
          type: string
          enum: [queued, running, done, failed, cancelled]
        route: {$ref: '#/components/schemas/JobRoute'}
        created_at: {type: string, format: date-time}
        started_at:
          type: [string, 'null']
          format: date-time
          description: Of the latest attempt.
        finished_at:
          type: [string, 'null']
          format: date-time
        expires_at:
          type: [string, 'null']
          format: date-time
          description: From then on it is 404.
        attempts: {type: integer, description: 'How often it was started: again when a worker is lost or stopped.'}
        seconds:
          type: [number, 'null']
          description: Of solving, at the last progress.
        status:
          type: [string, 'null']
          description: Of the best plan so far.
        cost:
          type: [number, 'null']
          description: Money, of the best plan so far.
        lower_bound:
          type: [number, 'null']
          description: Money.
        stop_reason:
          type: [string, 'null']
          description: Once it is done.
        errors:
          type: array
          description: Why it has failed.
          items:
            type: object
            required: [code, path, message]
            properties:
              code: {type: string}
              path: {type: string}
              message: {type: string}
    JobPage:
      type: object
      required: [jobs, next_cursor]
      properties:
        jobs:
          type: array
          items: {$ref: '#/components/schemas/Job'}
        next_cursor:
          type: [string, 'null']
          description: Null on the last page.
    Status:
      type: string
      enum: [optimal, feasible, short, infeasible]
      description: '`optimal`: no violation, and proven within `gap`. `feasible`: no violation. `short`: the plant
        can run the plan, but some demand is late. `infeasible`: it cannot be run as it stands.'
    ByPeriod:
      type: array
      items: {type: number}
      description: One number for each of `periods`.
    Answer:
      type: object
      description: A plan, priced and checked.
      required: [format_version, status, currency, cost, violations, warnings, bottlenecks, periods, orders, demand,
        stock, units, resources, storages]
      properties:
        format_version:
          type: integer
          enum: [1]
        status: {$ref: '#/components/schemas/Status'}
        currency:
          type: [string, 'null']
          description: The unit of all money.
        cost: {$ref: '#/components/schemas/Cost'}
        rank:
          type: array
          items: {type: number}
          description: What plans for one request are compared by, in turn; less is better. Excess over hard limits,
            weighted late units of each priority but the last, those that may not be late, unpriced shortfall below
            safety stock, and cost.
        on_time: {type: number, description: 'The share of all demand that is shipped in its own period, oldest
            first; 1 if there is none.'}
        attention:
          type: array
          items: {$ref: '#/components/schemas/Attention'}
          description: One entry for each code and id among violations, warnings and late items, the gravest first.
        hours_to_add:
          type: array
          items: {$ref: '#/components/schemas/HoursToAdd'}
          description: The resources that late demand waits for, the most hours first.
        promises:
          type: array
          items: {$ref: '#/components/schemas/Promise'}
          description: One for each planned row of demand that has an `id`, in the order of the rows.
        violations:
          type: array
          items: {$ref: '#/components/schemas/Violation'}
        warnings:
          type: array
          items: {$ref: '#/components/schemas/Warning'}
          description: Empty if `options.details` is false.
        actions:
          type: array
          items: {$ref: '#/components/schemas/Action'}
          description: The receipts that are not due when they are needed, the most at stake first.
        changes:
          type: array
          items: {$ref: '#/components/schemas/Change'}
          description: With `previous_orders`, each lot that differs, by period.
        changed_share: {type: number, description: 'With `previous_orders`, the lots that differ over the lots that
            either plan has; 0 if none.'}
        bottlenecks:
          type: array
          items: {$ref: '#/components/schemas/Bottleneck'}
        periods:
          type: array
          items: {type: string}
          description: The periods' labels.
        period_dates:
          type: array
          description: On a calendar, each period's first and last day.
          items:
            type: object
            required: [start, end]
            properties:
              start: {type: string, format: date}
              end: {type: string, format: date}
        orders:
          type: array
          items: {$ref: '#/components/schemas/PlannedOrder'}
          description: By period, then in the plant's order of items. /cost takes them as they are.
        order_fields:
          type: array
          items:
            type: string
            examples: [source, runs, carried_over, setup_only, id, sku, site, from_site]
          description: The optional fields that this plant's orders can have. Each is a further column in CSV.
        demand:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → units wanted, for the items that have demand.
        stock:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → units at the end of each period.
        late:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → units late at each period's end, for the items that ever are, allowed or not.
        waste:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → units that expire unused at each period's end, for the items that have any.
        waste_cost:
          type: object
          additionalProperties: {type: number}
          description: Item id → money for all its waste. It is part of `cost.defects`.
        component_use:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → units that its parents' lots and transfers take, for the items that the plan uses.
        receipts:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → units under way, by due period, for the items that have any.
        safety_stock:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ByPeriod'}
          description: Item id → its safety stock, for the items that have one.
        opening_stock:
          type: object
          additionalProperties: {type: number}
          description: Item id → units at the start, for the items that have any.
        names: {$ref: '#/components/schemas/Names'}
        sites:
          type: object
          description: For a plant with sites, id → `site`, for whatever has one.
          required: [items, resources, storages]
          properties:
            items:
              type: object
              additionalProperties: {type: string}
            resources:
              type: object
              additionalProperties: {type: string}
            storages:
              type: object
              additionalProperties: {type: string}
        skus:
          type: object
          additionalProperties: {type: string}
          description: For a plant with sites, item id → the number that it has at every site.
        units:
          type: object
          additionalProperties: {type: string}
          description: Item id → its unit, for the items that name one.
        resources:
          type: object
          additionalProperties: {$ref: '#/components/schemas/ResourceUse'}
        storages:
          type: object
          additionalProperties: {$ref: '#/components/schemas/StorageUse'}
        metadata: {type: object, description: 'The request''s own, if it had any.'}
    Plan:
      description: A planning route's answer.
      allOf:
      - {$ref: '#/components/schemas/Answer'}
      - type: object
        required: [solver]
        properties:
          solver: {$ref: '#/components/schemas/Solver'}
    StreamLine:
      type: object
      description: One line of the stream. Progress comes first; the last line is the answer, or else a problem.
      properties:
        progress:
          type: object
          required: [seconds, status, cost, lower_bound]
          properties:
            seconds: {type: number}
            status: {$ref: '#/components/schemas/Status'}
            cost: {type: number, description: 'Money, of the best plan so far.'}
            lower_bound:
              type: [number, 'null']
              description: Money.
        answer: {$ref: '#/components/schemas/Plan'}
        problem: {$ref: '#/components/schemas/Refusal'}
    Cost:
      type: object
      description: Money. No penalty for a violation is part of it.
      required: [ordering, material_holding, product_holding, setup, overtime, defects, variable, backlog, safety_stock,
        total]
      properties:
        ordering: {type: number, description: '`order_cost`, for each purchase or transfer.'}
        material_holding: {type: number, description: '`holding_cost` of bought items.'}
        product_holding: {type: number, description: '`holding_cost` of made items.'}
        setup: {type: number, description: '`setup_cost`, for each item and period with a run.'}
        overtime: {type: number, description: '`overtime_cost` of the hours beyond the regular ones.'}
        defects: {type: number, description: '`scrap_cost` of the units lost to yield and `scrap_per_run`, and `waste_cost`.'}
        variable: {type: number, description: '`unit_cost` of all good units.'}
        backlog: {type: number, description: '`backlog_cost` of late demand.'}
        safety_stock: {type: number, description: '`safety_stock_cost` of the units below safety stock.'}
        total: {type: number, description: Their sum.}
    PlannedOrder:
      type: object
      description: A lot is an order for each numbered firm order, one for its other firm orders, and one for the
        addition. They share one set-up.
      required: [item, type, period, due, quantity, gross_quantity, firm]
      properties:
        item: {type: string}
        type:
          type: string
          enum: [make, buy, transfer]
        period: {type: string, description: The period in which it starts.}
        due:
          type: [string, 'null']
          description: The period in which it arrives; null if after the last.
        quantity: {type: number, description: Good units.}
        gross_quantity: {type: number, description: 'Units worked on, scrap included.'}
        firm: {type: boolean, description: 'Whether it is one of the request''s `firm_orders`, or frozen.'}
        id: {type: string, description: A firm order's own number.}
        line: {type: string, description: 'A key that stays the same for the same item, source and period.'}
        source: {type: string, description: For an item with `sources`.}
        supplier: {type: string, description: A purchase's source or else its family; or the subcontractor of a
            lot that is made.}
        start_date: {type: string, format: date, description: 'On a calendar, the day to release it.'}
        due_date: {type: string, format: date, description: 'On a calendar, the day on which it is due.'}
        unit: {type: string, description: The item's.}
        unit_cost: {type: number, description: Money. The price that it earns for one of the item's units.}
        amount: {type: number, description: Money. `quantity` × `unit_cost`.}
        order_quantity: {type: number, description: The quantity in `order_unit`.}
        order_unit: {type: string, description: 'The unit that the supplier sells in, if it has its own.'}
        hours:
          type: object
          additionalProperties: {type: number}
          description: Resource id → hours, with its own set-ups but not its family's.
        sku: {type: string, description: The number that the item has at every site.}
        site: {type: string, description: Where it arrives.}
        from_site: {type: string, description: Where a transfer leaves.}
        run_sizes:
          type: array
          description: For an order of several runs, how it is divided among them.
          items:
            type: object
            required: [count, quantity]
            properties:
              count: {type: integer, description: Runs of this size.}
              quantity: {type: number, description: Good units of each.}
        runs: {type: integer, description: For a source with `max_lot`. An addition has the runs that it adds to
            the firm order's.}
        carried_over: {type: boolean, description: The lot continues a set-up. Given for sources whose resources
            all have `carry_over`.}
        setup_only: {type: boolean, description: 'A token lot, which only sets the machine up for a later one. Given
            with `carried_over`.'}
        pegging:
          type: object
          description: With `options.pegging`. The quantities add up to the order's.
          required: [serves, to_stock]
          properties:
            serves:
              type: array
              items:
                type: object
                required: [item, period, quantity]
                properties:
                  item: {type: string, description: The item in demand.}
                  period: {type: string, description: The period of that demand.}
                  quantity: {type: number, description: Units of the order's own item that go into it.}
                  id: {type: string, description: The number of the customer's order.}
                  customer: {type: string}
            to_stock: {type: number, description: 'Units that end in stock, as they are or built in.'}
            to_waste: {type: number, description: 'Units that expire, as they are or built in.'}
    Promise:
      type: object
      required: [id, customer, priority, item, quantity, due, on_time_quantity, period, late_periods]
      properties:
        id: {type: string, description: The order's number. Its lines may share it.}
        customer:
          type: [string, 'null']
        priority:
          type: [number, 'null']
        item: {type: string}
        sku:
          type: [string, 'null']
          description: For an item at a site.
        site: {type: string}
        quantity: {type: number}
        due: {type: string, description: The period in which it is wanted.}
        due_date:
          type: [string, 'null']
          format: date
          description: On a calendar, its own date if it has one.
        on_time_quantity: {type: number, description: What ships in that period.}
        period:
          type: [string, 'null']
          description: In which the last of it ships; null if never.
        late_periods:
          type: [integer, 'null']
          description: From `due` to `period`.
        date:
          type: [string, 'null']
          format: date
          description: On a calendar, its own date or, if later, the due date of the last supply that it waits for.
        cause: {type: string, description: 'If it is late, its causes in a sentence.'}
        causes:
          type: array
          items: {$ref: '#/components/schemas/Cause'}
    HoursToAdd:
      type: object
      required: [id, hours, first, last, proven_hours, items]
      properties:
        id: {type: string, description: The resource.}
        hours: {type: number, description: 'For all the late demand that waits for it, when that is greatest.'}
        first: {type: string, description: The first period in which demand waits for it.}
        last: {type: string, description: The last.}
        proven_hours: {type: number, description: 'What it lacks, in every plan, for the demand that may not wait.'}
        items:
          type: array
          items: {type: string}
          description: Up to 20 late items, the most hours first.
    Names:
      type: object
      description: Id → `name`, for whatever has one.
      required: [items, resources, storages, families, sources]
      properties:
        items:
          type: object
          additionalProperties: {type: string}
        resources:
          type: object
          additionalProperties: {type: string}
        storages:
          type: object
          additionalProperties: {type: string}
        families:
          type: object
          additionalProperties: {type: string}
        sources:
          type: object
          additionalProperties:
            type: object
            additionalProperties: {type: string}
          description: Item id → source id → name.
    Change:
      type: object
      required: [item, source, period, before, after, kind]
      properties:
        item: {type: string}
        source:
          type: [string, 'null']
          description: Null for an item without `sources`.
        period: {type: string, description: The period in which the lot starts.}
        before: {type: number, description: Good units in the previous plan.}
        after: {type: number, description: Good units in this one.}
        kind:
          type: string
          enum: [new, moved, resized, gone]
          description: A lot that is gone and a new one of about its size are both `moved`, and name each other.
        moved_to: {$ref: '#/components/schemas/MovedLot'}
        moved_from: {$ref: '#/components/schemas/MovedLot'}
    MovedLot:
      type: object
      description: The other end of a move.
      required: [source, period, quantity]
      properties:
        source:
          type: [string, 'null']
        period: {type: string}
        quantity: {type: number, description: Good units.}
    Action:
      type: object
      description: Advice. The plan takes receipts as they are dated.
      required: [action, item, id, period, to, quantity, cost_at_stake, shortage_at_stake]
      properties:
        action:
          type: string
          enum: [expedite, defer, cancel]
        item: {type: string}
        id:
          type: [string, 'null']
          description: The receipt's own; null for all of a period's that have none.
        period: {type: string, description: When it is due.}
        to:
          type: [string, 'null']
          description: When it is needed; null if never.
        date: {type: string, format: date, description: 'On a calendar, the day on which it is due.'}
        to_date:
          type: [string, 'null']
          format: date
          description: On a calendar, the first working day of `to`.
        quantity: {type: number, description: The whole receipt.}
        cost_at_stake: {type: number, description: Money. An estimate of what the plan would cost less.}
        shortage_at_stake: {type: number, description: 'An estimate of the shortage that would go, as weighted units
            summed over periods.'}
    ResourceUse:
      type: object
      required: [regular_hours_used, overtime_hours_used, utilisation, regular_hours, overtime_hours]
      properties:
        regular_hours_used: {$ref: '#/components/schemas/ByPeriod'}
        overtime_hours_used: {$ref: '#/components/schemas/ByPeriod'}
        utilisation:
          type: array
          items:
            type: [number, 'null']
          description: All hours used, over the regular hours; above 1 is overtime. Null without regular hours.
        regular_hours: {$ref: '#/components/schemas/ByPeriod', description: Hours available.}
        overtime_hours: {$ref: '#/components/schemas/ByPeriod', description: Further hours available.}
    StorageUse:
      type: object
      required: [space_used, capacity]
      properties:
        space_used: {$ref: '#/components/schemas/ByPeriod', description: The sum of storage_factor × stock.}
        capacity: {$ref: '#/components/schemas/ByPeriod'}
    Bottleneck:
      type: object
      description: A resource, overtime included, or a storage that the plan fills.
      required: [type, id, periods]
      properties:
        type:
          type: string
          enum: [resource, storage]
        id: {type: string}
        periods:
          type: array
          items: {type: string}
    Solver:
      type: object
      required: [method, seconds, stop_reason, lower_bound, gap, plan_engine, bound_engine, start_cost]
      properties:
        method:
          type: string
          enum: [search, epq, lot_for_lot, optimal]
        seconds: {type: number}
        stop_reason:
          type: string
          enum: [proven, finished, time_limit, no_time, interrupted, solver_failure]
          description: With `no_time` the search had no time to work on the plan, which should not be imported.
        lower_bound:
          type: [number, 'null']
          description: Money. No plan that meets demand as well costs less. Null if nothing is proven.
        gap:
          type: [number, 'null']
          description: (cost − lower_bound) / cost.
        plan_engine:
          type: [string, 'null']
          description: 'What first found the plan: lot_for_lot, epq, warm_start, search, tree, cbc or highs.'
        bound_engine:
          type: [string, 'null']
          description: 'What proved the bound: lagrangian, tree, cbc, highs, or evaluator for a cost of 0.'
        start_cost:
          type: [number, 'null']
          description: Money, of the plan that /plan/optimal started from. Null if it was stopped before that.
        lateness: {type: number, description: 'The plan''s demand_shortage amounts, each times its item''s `shortage_weight`,
            added up.'}
        lateness_bound:
          type: [number, 'null']
          description: No plan within the hard limits has less `lateness`. Null if nothing is proven.
        engines:
          type: array
          description: What each engine that took part spent and found.
          items:
            type: object
            required: [name, seconds, better_plans]
            properties:
              name:
                type: string
                examples: [search, lagrangian, cbc, highs, tree]
              seconds: {type: number, description: Processor time.}
              better_plans: {type: integer, description: How often it improved on the best plan.}
        lot_sizes:
          type: array
          description: For epq, one for each end item.
          items:
            type: object
            required: [item, quantity, periods_of_supply]
            properties:
              item: {type: string}
              quantity:
                type: [number, 'null']
                description: Q, in units; null where the formula has no value.
              periods_of_supply: {type: integer, description: 'B, the periods that a lot covers.'}
    Attention:
      type: object
      description: Its further fields are those of the finding with the largest amount.
      required: [code, id, first, last, amount, message, level]
      properties:
        code: {type: string, description: 'A violation''s or a warning''s, or late_demand.'}
        id:
          type: [string, 'null']
          description: The item, resource or storage.
        first:
          type: [string, 'null']
          description: The first period that it concerns.
        last:
          type: [string, 'null']
          description: The last.
        amount:
          type: [number, 'null']
          description: The largest.
        message: {type: string}
        level:
          type: string
          enum: [cannot_run, late, mistake, note]
        source: {type: string, description: 'The item''s source, where it concerns one.'}
        causes:
          type: array
          items: {$ref: '#/components/schemas/Cause'}
        missing_hours:
          type: object
          additionalProperties: {type: number}
          description: As for a violation.
        unavoidable: {type: boolean, description: As for a violation.}
        unavoidable_amount: {type: number, description: As for a violation.}
    Warning:
      type: object
      required: [code, id, period, amount, message]
      properties:
        code:
          type: string
          examples: [safety_stock, past_due, late_receipt]
        id:
          type: [string, 'null']
          description: The item, resource or storage.
        period:
          type: [string, 'null']
        amount:
          type: [number, 'null']
          description: In the unit of what it concerns.
        message: {type: string}
        source: {type: string, description: 'The item''s source, where it concerns one.'}
    Violation:
      type: object
      required: [code, id, period, amount, message]
      properties:
        code:
          type: string
          enum: [demand_shortage, component_shortage, capacity, storage, max_stock, lot_size, beyond_horizon, firm_order,
            carry_over, frozen]
        id: {type: string, description: 'The item, resource or storage.'}
        period: {type: string}
        amount: {type: number, description: 'Units, hours or space. A shortage is a running total.'}
        message: {type: string}
        source: {type: string, description: 'The item''s source, where it concerns one.'}
        causes:
          type: array
          description: For demand_shortage, what holds the item up; for others, the frozen lots that force them.
          items: {$ref: '#/components/schemas/Cause'}
        missing_hours:
          type: object
          additionalProperties: {type: number}
          description: For demand_shortage, resource id → hours that it provably lacks to meet demand so far.
        unavoidable: {type: boolean, description: 'For demand_shortage, whether it is proven that no plan does better.'}
        unavoidable_amount: {type: number, description: 'For demand_shortage, units proven late in every plan.'}
    Cause:
      type: object
      required: [code, id, periods, path]
      properties:
        code:
          type: string
          enum: [lead_time, capacity, max_per_period, lot_size, storage, max_stock, not_planned, frozen, period_length,
            no_source, shelf_life, closed, exact]
        group: {type: integer, description: The causes of one group help only together. Each group helps by itself.}
        amount: {type: number, description: 'By how much the limit must give way in `periods`, in its own unit,
            such as hours or periods.'}
        own_amount: {type: number, description: This item's part of `amount`. The rest is for other late items that
            need it.}
        id: {type: string, description: 'The resource, storage or item that limits.'}
        periods:
          type: array
          items: {type: string}
          description: When it limits; the last 12 at most.
        path:
          type: array
          items: {type: string}
          description: Item ids, from the late item down to the one that is held up.
        source: {type: string, description: 'The source that is held up, of an item with `sources`.'}
        run_hours: {type: number, description: 'For capacity, the hours of a run that no period has time for.'}
        smallest_lot: {type: number, description: 'For not_planned, the item''s smallest lot if it is more than
            is late.'}
        carry_over_helps: {type: boolean, description: 'With `run_hours`. If false, not even the smallest run fits.'}
    Refusal:
      type: object
      description: Problem details (RFC 9457).
      required: [type, title, status, detail, errors]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        request_id: {type: string}
        errors:
          type: array
          minItems: 1
          items:
            type: object
            required: [code, path, message]
            properties:
              code:
                type: string
                examples: [unknown_field, wrong_length, cycle]
              path:
                type: string
                description: A JSON Pointer into what was sent. For a file it is the part, such as /demand.
                examples: [/plant/items/0/holding_cots]
              message: {type: string, description: The cause and a remedy.}
    Validation:
      type: object
      required: [format_version, problem, warnings]
      properties:
        format_version:
          type: integer
          enum: [1]
        problem: {$ref: '#/components/schemas/Request', description: 'The canonical request, with the general form
            of plant, labels for periods, and no files or forecast.'}
        terms: {type: object, description: 'With options.terms, fields to put over those of problem, in the caller''s
            own days, rates and dates.'}
        period_dates:
          type: array
          description: On a calendar, each period's first and last day.
          items:
            type: object
            required: [start, end]
            properties:
              start: {type: string, format: date}
              end: {type: string, format: date}
        demand_parts:
          type: object
          description: With a forecast, the two parts whose sum is the problem's demand.
          required: [orders, forecast]
          properties:
            orders:
              type: object
              description: Item id → the request's own demand in each period.
              additionalProperties:
                type: array
                items: {type: number}
            forecast:
              type: object
              description: Item id → what that demand leaves of the forecast in each period.
              additionalProperties:
                type: array
                items: {type: number}
        files:
          type: object
          description: Part → the file and sheet that it was read from, if files were sent.
          additionalProperties: {type: string}
        columns:
          type: array
          description: What became of each column of each table.
          items:
            type: object
            required: [part, file, column, heading, use]
            properties:
              part: {type: string}
              file: {type: string}
              column:
                type: string
                examples: [D]
              heading: {type: string}
              use:
                enum: [read, harmless, ignored, passed]
                description: Read in a role; known not to matter; ignored by name; or passed, since nothing suggests
                  that it matters.
              role:
                type: string
                examples: [item, quantity, status]
        warnings:
          type: array
          items: {$ref: '#/components/schemas/Warning'}
        metadata: {type: object, description: 'The request''s own, if it had any.'}
  securitySchemes:
    bearer: {type: http, scheme: bearer, description: Needed only where the server has API keys.}
    apiKey: {type: apiKey, in: header, name: X-API-Key, description: 'The same key, in a header of its own.'}
  parameters:
    RequestId:
      name: X-Request-ID
      in: header
      description: Names the request in the server's log.
      schema: {type: string}
    JobId:
      name: id
      in: path
      required: true
      schema: {type: string}
  headers:
    RequestId:
      description: The caller's own id for the request, or one that the server made.
      schema: {type: string}
    PlanStatus:
      description: The plan's `status`, in every format but the stream.
      schema: {$ref: '#/components/schemas/Status'}
    PlanOnTime:
      description: '`on_time`, a fraction, in every format but the stream.'
      schema: {type: number, minimum: 0, maximum: 1}
    PlanStopReason:
      description: '`solver.stop_reason`, in every format but the stream. Import a plan only after `proven`, `finished`
        or `time_limit`.'
      schema: {type: string}
    PlanGap:
      description: '`solver.gap`, a fraction, in every format but the stream. Left out when it is null.'
      schema: {type: number, minimum: 0, maximum: 1}
  requestBodies:
    Request:
      required: true
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Request'
            not: {$ref: '#/components/schemas/RequestForm'}
          examples:
            oxide: {$ref: '#/components/examples/oxide'}
            joinery: {$ref: '#/components/examples/joinery'}
            battery-base: {$ref: '#/components/examples/battery-base'}
        multipart/form-data:
          schema: {$ref: '#/components/schemas/RequestForm'}
          encoding:
            request: {contentType: application/json}
  responses:
    Plan:
      description: The request was understood. Read `status` and `solver.stop_reason` before using the plan.
      headers:
        X-Request-ID: {$ref: '#/components/headers/RequestId'}
        X-Plan-Status: {$ref: '#/components/headers/PlanStatus'}
        X-Plan-On-Time: {$ref: '#/components/headers/PlanOnTime'}
        X-Plan-Stop-Reason: {$ref: '#/components/headers/PlanStopReason'}
        X-Plan-Gap: {$ref: '#/components/headers/PlanGap'}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Plan'}
        text/csv:
          schema: {type: string, description: 'The list that `options.list` names, each row with the plan''s status.'}
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
          schema: {type: string, format: binary, description: 'Orders, stock, load, costs, messages and any pegging.'}
        application/x-ndjson:
          schema: {$ref: '#/components/schemas/StreamLine'}
    Cost:
      description: The plan, priced and checked. `Accept` picks the format.
      headers:
        X-Request-ID: {$ref: '#/components/headers/RequestId'}
        X-Plan-Status: {$ref: '#/components/headers/PlanStatus'}
        X-Plan-On-Time: {$ref: '#/components/headers/PlanOnTime'}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Answer'}
          examples:
            oxide: {$ref: '#/components/examples/oxide-priced'}
        text/csv:
          schema: {type: string, description: 'The list that `options.list` names, each row with the plan''s status.'}
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
          schema: {type: string, format: binary, description: 'Orders, stock, load, costs, messages and any pegging.'}
    Accepted:
      description: 'The job is stored. A planning route answers so only to `Prefer: respond-async`, and then also
        takes an `Idempotency-Key`.'
      headers:
        Location:
          description: The job's path.
          schema: {type: string}
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Job'}
    Job:
      description: The job.
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Job'}
    Unreadable:
      description: The body is not readable as JSON or as its stated type, or gives a key twice.
      headers:
        X-Request-ID: {$ref: '#/components/headers/RequestId'}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    Unauthorized:
      description: The server has keys, and this is none of them.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    NotFound:
      description: There is no such thing.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    NoAnswer:
      description: The job is queued, running or cancelled.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    StoreFull:
      description: The job store's disk is full.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    TooLarge:
      description: The request is past a limit.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    UnsupportedType:
      description: The body or a file is of a type or a coding that is not read.
      headers:
        Accept-Encoding:
          description: The coding that is read, if that was the fault.
          schema: {type: string}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    Wrong:
      description: 'The request is readable but wrong, or can be read in two ways. All its faults are listed, up
        to 1,000. An error with `choices` is a question: merge one choice''s `setting` into the request, and send
        it again.'
      headers:
        X-Request-ID: {$ref: '#/components/headers/RequestId'}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    Unavailable:
      description: Every solver slot is taken, too many large requests are in, the server is stopping, or for a
        job the queue is full or its store does not answer.
      headers:
        Retry-After:
          description: Seconds to wait.
          required: true
          schema: {type: integer}
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
    Other:
      description: Any other refusal.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Refusal'}
  examples:
    oxide:
      summary: Two items, with a plan for /cost
      value:
        periods: [2027-01, 2027-02]
        plant:
          currency: USD
          resources:
          - {id: mill, regular_hours: 176, overtime_hours: 40, overtime_cost: 20}
          items:
          - id: lead
            unit: kg
            holding_cost: 0.05
            buy: {order_cost: 300, lot_multiple: 1000}
          - id: oxide
            unit: kg
            holding_cost: 0.06
            make:
              setup_cost: 60
              components: {lead: 0.94}
              operations:
              - {resource: mill, hours_per_unit: 0.02, setup_hours: 4}
        demand:
          oxide: [4000, 2500]
        orders:
        - {item: lead, period: 2027-01, quantity: 7000}
        - {item: oxide, period: 2027-01, quantity: 6500}
    oxide-priced:
      summary: The answer to the example with two items
      value:
        format_version: 1
        currency: USD
        status: feasible
        cost: {ordering: 300, material_holding: 89, product_holding: 150, setup: 60, overtime: 0, defects: 0, variable: 0,
          backlog: 0, safety_stock: 0, total: 599}
        on_time: 1
        attention: []
        hours_to_add: []
        bottlenecks: []
        late: {}
        orders:
        - {item: lead, type: buy, period: 2027-01, due: 2027-01, quantity: 7000, gross_quantity: 7000, firm: false,
          unit: kg, line: LP198E5618E20556, unit_cost: 0, amount: 0, start_date: '2027-01-01', due_date: '2027-01-01'}
        - item: oxide
          type: make
          period: 2027-01
          due: 2027-01
          quantity: 6500
          gross_quantity: 6500
          firm: false
          unit: kg
          line: LPAEE369567F43EC
          unit_cost: 0
          amount: 0
          start_date: '2027-01-01'
          due_date: '2027-01-29'
          hours: {mill: 134}
        promises: []
        rank: [0, 0, 0, 599]
        violations: []
        warnings: []
        actions: []
        order_fields: []
        demand:
          oxide: [4000, 2500]
        stock:
          lead: [890, 890]
          oxide: [2500, 0]
        waste: {}
        waste_cost: {}
        component_use:
          lead: [6110, 0]
        receipts: {}
        safety_stock: {}
        opening_stock: {}
        resources:
          mill:
            regular_hours_used: [134, 0]
            overtime_hours_used: [0, 0]
            utilisation: [0.761364, 0]
            regular_hours: [176, 176]
            overtime_hours: [40, 40]
        storages: {}
        names:
          items: {}
          resources: {}
          storages: {}
          families: {}
          sources: {}
        units: {lead: kg, oxide: kg}
        periods: [2027-01, 2027-02]
        period_dates:
        - {start: '2027-01-01', end: '2027-01-31'}
        - {start: '2027-02-01', end: '2027-02-28'}
    battery-base:
      summary: battery-base
      value:
        format_version: 1
        periods: {start: '2027-01-01', count: 12, length: month}
        plant:
          type: lead_acid
          currency: USD
          batteries:
          - id: battery-I
            size_factor: 1
            plates: {positive: 24, negative: 30}
            paste_kg: {positive: 2.64, negative: 3.0}
            oxide_kg: 4.6248
            materials: {lead_3_5_antimony: 0.7, lead_6_antimony: 4.32, positive_chemicals: 0.0528, negative_chemicals: 0.06,
              separators: 48, containers: 1}
          - id: battery-II
            size_factor: 1.7
            plates: {positive: 42, negative: 48}
            paste_kg: {positive: 4.62, negative: 4.8}
            oxide_kg: 7.7244
            materials: {lead_3_5_antimony: 1.1, lead_6_antimony: 7.2, positive_chemicals: 0.0924, negative_chemicals: 0.096,
              separators: 84, containers: 1}
          - id: battery-III
            size_factor: 0.9
            plates: {positive: 24, negative: 24}
            paste_kg: {positive: 2.64, negative: 2.4}
            oxide_kg: 4.1328
            materials: {lead_3_5_antimony: 0.6, lead_6_antimony: 3.84, positive_chemicals: 0.0528, negative_chemicals: 0.048,
              separators: 42, containers: 1}
          materials:
            pure_lead: {order_cost: 300, holding_cost: 0.05}
            lead_3_5_antimony: {order_cost: 300, holding_cost: 0.055}
            lead_6_antimony: {order_cost: 300, holding_cost: 0.06}
            positive_chemicals: {order_cost: 85, holding_cost: 0.08}
            negative_chemicals: {order_cost: 85, holding_cost: 0.08}
            separators:
              order_cost: 150
              holding_cost: 0.001
              storage_factor: {battery-I: 0.02, battery-II: 0.02, battery-III: 0.02}
            containers:
              order_cost: 200
              holding_cost: {battery-I: 0.09, battery-II: 0.153, battery-III: 0.081}
              storage_factor: 2
          material_storage_capacity: 30000
          stages:
            small_parts_casting: {rate: 9, regular_hours: 176, overtime_hours: 104, overtime_cost: 12, setup_cost: 40,
              holding_cost: 0.07}
            oxidation: {rate: 60, regular_hours: 176, overtime_hours: 104, overtime_cost: 20, setup_cost: 60, holding_cost: 0.06,
              storage_capacity: 12000, lead_per_kg: 0.94, rejected_kg_per_run: 360, rejected_cost: 0.4166666666666667}
            paste_mixing: {rate: 70, regular_hours: 176, overtime_hours: 104, overtime_cost: 15, setup_cost: 15}
            grid_casting: {rate: 480, regular_hours: 176, overtime_hours: 104, overtime_cost: 25, setup_cost: 50,
              holding_cost: 0.006}
            grid_pasting: {rate: 700, regular_hours: 176, overtime_hours: 104, overtime_cost: 18, setup_cost: 20,
              holding_cost: 0.014}
            curing: {rate: 900, regular_hours: 176, overtime_hours: 104, overtime_cost: 5, setup_cost: 5, holding_cost: 0.015}
            formation: {rate: 440, regular_hours: 176, overtime_hours: 104, overtime_cost: 30, setup_cost: 15, holding_cost: 0.018,
              storage_capacity: 0}
            washing_drying: {rate: 600, regular_hours: 176, overtime_hours: 104, overtime_cost: 12, setup_cost: 10,
              holding_cost: 0.02, storage_capacity: 150000}
            assembly:
              rate: 10
              regular_hours: 176
              overtime_hours: 104
              overtime_cost: 60
              setup_cost: 120
              holding_cost: {battery-I: 1.5, battery-II: 3, battery-III: 1.4}
              storage_capacity: 6000
        opening_stock: {battery-I: 170, battery-II: 70, battery-III: 180}
        demand:
          battery-I: [580, 350, 310, 355, 250, 480, 840, 945, 800, 650, 245, 195]
          battery-II: [0, 0, 140, 190, 100, 230, 250, 210, 200, 100, 45, 35]
          battery-III: [680, 370, 80, 0, 110, 140, 180, 200, 190, 180, 140, 130]
        metadata: {about: 'The base case: the published monthly demand.', source: 'After Elimam and Udayabhanu,
            Optimal and Heuristic Production Planning in Battery Manufacturing. The plant''s figures are illustrative.'}
    joinery:
      summary: joinery
      value:
        format_version: 1
        metadata: {about: 'A joinery that builds tables and stools, by the week. The figures are illustrative.'}
        periods: {start: '2027-01-04', count: 8, length: week}
        plant:
          currency: EUR
          resources:
          - {id: saw, regular_hours: 38, overtime_hours: 8, overtime_cost: 45}
          - id: bench
            regular_hours: [76, 76, 76, 76, 38, 76, 76, 76]
            overtime_hours: 16
            overtime_cost: 38
          storages:
          - {id: showroom, capacity: 120}
          items:
          - id: oak
            unit: m2
            holding_cost: 0.2
            buy: {order_cost: 120, unit_cost: 42, lead_time: 1, lot_multiple: 20}
          - id: fittings
            unit: sets
            holding_cost: 0.02
            safety_stock: 40
            safety_stock_cost: 0.5
            buy: {order_cost: 25, unit_cost: 3.5, lead_time: 2, min_lot: 200, lot_multiple: 50}
          - id: leg
            unit: pcs
            holding_cost: 0.05
            make:
              setup_cost: 60
              lot_multiple: 1
              components: {oak: 0.06}
              operations:
              - {resource: saw, hours_per_unit: 0.06, setup_hours: 2}
              yield: 0.95
          - id: top
            unit: pcs
            holding_cost: 0.6
            make:
              setup_cost: 80
              lot_multiple: 1
              components: {oak: 1.6}
              operations:
              - {resource: saw, hours_per_unit: 0.5, setup_hours: 3}
              scrap_per_run: 1
              scrap_cost: 10
          - id: table
            unit: pcs
            holding_cost: 3
            storage: showroom
            storage_factor: 4
            make:
              setup_cost: 90
              lot_multiple: 1
              components: {top: 1, leg: 4, fittings: 2}
              operations:
              - {resource: bench, hours_per_unit: 1.8, setup_hours: 2}
          - id: stool
            unit: pcs
            holding_cost: 0.8
            backlog_cost: 6
            storage: showroom
            make:
              setup_cost: 50
              lot_multiple: 1
              components: {oak: 0.15, leg: 3, fittings: 1}
              operations:
              - {resource: bench, hours_per_unit: 0.5, setup_hours: 1}
        opening_stock: {oak: 80, fittings: 220, leg: 60, table: 6}
        demand:
          table: [14, 18, 22, 20, 26, 24, 16, 20]
          stool: [30, 24, 40, 36, 48, 30, 44, 32]
        receipts:
          fittings: [0, 100, 0, 0, 0, 0, 0, 0]
        firm_orders:
        - {item: table, period: 2027-W01, quantity: 12}
