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
tags:
  - {name: Planning, description: "Plan, price and check."}
  - {name: Jobs, description: "Submit, wait and fetch. A job belongs to its key's name."}
  - {name: Examples, description: Requests to start from.}
  - {name: Operations, description: "For probes, scrapers and people. Only /metrics needs a key."}

paths:
  /plan/heuristic:
    post:
      operationId: planHeuristic
      tags: [Planning]
      summary: A good plan at once
      description: >-
        Plans by `options.method`. The same request gives the same plan, unless the time limit cuts it
        short. Demand that cannot be met gives the best plan that the plant can run, as `short`.
      security: &key [{}, {bearer: []}, {apiKey: []}]
      parameters: &traced [{$ref: "#/components/parameters/RequestId"}]
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses: &planning
        "200": {$ref: "#/components/responses/Plan"}
        "202": {$ref: "#/components/responses/Accepted"}
        <<: &refusals
          "400": {$ref: "#/components/responses/Unreadable"}
          "401": {$ref: "#/components/responses/Unauthorized"}
          "413": {$ref: "#/components/responses/TooLarge"}
          "415": {$ref: "#/components/responses/UnsupportedType"}
          "422": {$ref: "#/components/responses/Wrong"}
          "503": {$ref: "#/components/responses/Unavailable"}
          default: {$ref: "#/components/responses/Other"}
  /plan/optimal:
    post:
      operationId: planOptimal
      tags: [Planning]
      summary: The cheapest plan found in time, with a proven lower bound
      description: >-
        Starts from the heuristic's plan, or from `options.warm_start` if that is better, and never answers
        with a worse one. Stops at `options.gap` or at `options.time_limit_seconds`.
      security: *key
      parameters: *traced
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses: *planning
  /what-if:
    post:
      operationId: whatIf
      tags: [Planning]
      summary: What each of the request's `scenarios` would save or cost
      description: >-
        Without `scenarios` there is one for each bottleneck, with a tenth more hours or space. `options.method`
        may also be `optimal`. The time limit is for all of it. The base and its scenarios may have 3,200,000
        item-periods together.
      security: *key
      parameters: *traced
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses:
        "200":
          description: The base plan and each scenario's.
          headers:
            X-Request-ID: {$ref: "#/components/headers/RequestId"}
            X-Plan-Stop-Reason: {$ref: "#/components/headers/PlanStopReason"}
          content:
            application/json: {schema: {$ref: "#/components/schemas/WhatIf"}}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary, description: "A row for each, and what differs."}
            application/x-ndjson: {schema: {type: object, description: "As a plan's, and last this `answer`."}}
        "202": {$ref: "#/components/responses/Accepted"}
        <<: *refusals
  /cost:
    post:
      operationId: cost
      tags: [Planning]
      summary: Price and check the plan in `orders`
      description: A plan that breaks rules is priced too, and each break is listed in `violations`.
      security: *key
      parameters: *traced
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses:
        "200": {$ref: "#/components/responses/Cost"}
        <<: *refusals
  /validate:
    post:
      operationId: validate
      tags: [Planning]
      summary: Show how a request is understood
      description: Solves nothing. The `problem` that it answers with can be posted to any of these routes.
      security: *key
      parameters: *traced
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses:
        "200":
          description: The request is valid.
          headers: &id_header
            X-Request-ID: {$ref: "#/components/headers/RequestId"}
          content:
            application/json: {schema: {$ref: "#/components/schemas/Validation"}}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary, description: "The problem, to edit and send as the part `plant`."}
        <<: *refusals
  /jobs:
    post:
      operationId: submitJob
      tags: [Jobs]
      summary: Queue a request
      description: >-
        The same as posting to `route` with `Prefer: respond-async`. The request is read and checked at once.
        It waits however busy the solvers are, and its time limit starts when it does.
      security: *key
      parameters:
        - {name: route, in: query, required: true, schema: {$ref: "#/components/schemas/JobRoute"}}
        - name: Idempotency-Key
          in: header
          description: A repeat gets the same job, for as long as that is kept. With another request it is 422.
          schema: {type: string}
      requestBody: {$ref: "#/components/requestBodies/Request"}
      responses:
        "202": {$ref: "#/components/responses/Accepted"}
        "507": {$ref: "#/components/responses/StoreFull"}
        <<: *refusals
    get:
      operationId: listJobs
      tags: [Jobs]
      summary: The caller's jobs, newest first
      security: *key
      parameters:
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 500, default: 50}}
        - {name: cursor, in: query, description: The `next_cursor` of the page before., schema: {type: string}}
      responses:
        "200":
          description: A page of them.
          content:
            application/json: {schema: {$ref: "#/components/schemas/JobPage"}}
        <<: &job_refusals
          "401": {$ref: "#/components/responses/Unauthorized"}
          "404": {$ref: "#/components/responses/NotFound"}
          "503": {$ref: "#/components/responses/Unavailable"}
          default: {$ref: "#/components/responses/Other"}
  /jobs/{id}:
    get:
      operationId: getJob
      tags: [Jobs]
      summary: How a job stands
      security: *key
      parameters: [{$ref: "#/components/parameters/JobId"}]
      responses:
        "200": {$ref: "#/components/responses/Job"}
        <<: *job_refusals
    delete:
      operationId: deleteJob
      tags: [Jobs]
      summary: Cancel, stop or delete a job
      description: >-
        A queued job is `cancelled`. A running one soon ends as `done`, with its best plan and the stop reason
        `interrupted`. One that has ended is deleted.
      security: *key
      parameters:
        - {$ref: "#/components/parameters/JobId"}
        - {name: keep, in: query, description: Do not delete a job that has just ended., schema: {type: boolean}}
      responses:
        "200": {$ref: "#/components/responses/Job"}
        "204": {description: It is deleted.}
        <<: *job_refusals
  /jobs/{id}/answer:
    get:
      operationId: getJobAnswer
      tags: [Jobs]
      summary: What the job's route would have answered
      description: For a job that has failed, that is its refusal.
      security: *key
      parameters:
        - {$ref: "#/components/parameters/JobId"}
        - {name: list, in: query, description: In place of the request's `options.list`., schema: {type: string}}
      responses:
        "200":
          description: The answer. Read `status` and `solver.stop_reason` before using the plan.
          headers:
            X-Plan-Status: {$ref: "#/components/headers/PlanStatus"}
            X-Plan-On-Time: {$ref: "#/components/headers/PlanOnTime"}
            X-Plan-Stop-Reason: {$ref: "#/components/headers/PlanStopReason"}
            X-Plan-Gap: {$ref: "#/components/headers/PlanGap"}
          content:
            application/json:
              schema: {anyOf: [{$ref: "#/components/schemas/Plan"}, {$ref: "#/components/schemas/WhatIf"}]}
            text/csv: {schema: {type: string}}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary}
        "409": {$ref: "#/components/responses/NoAnswer"}
        <<: *job_refusals
  /examples:
    get:
      operationId: listExamples
      tags: [Examples]
      summary: The examples' names
      responses:
        "200":
          description: The names.
          content:
            application/json:
              schema:
                type: object
                required: [examples]
                properties: {examples: {type: array, items: {type: string}}}
  /examples/{name}:
    get:
      operationId: getExample
      tags: [Examples]
      summary: One example request
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}, example: battery-base}
      responses:
        "200":
          description: A request, ready to post.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Request"}}
        "404": {$ref: "#/components/responses/NotFound"}
  /parts:
    get:
      operationId: partsByName
      tags: [Planning]
      summary: The part that a file or sheet of each name is taken for
      parameters:
        - {name: name, in: query, schema: {type: array, items: {type: string}}, example: [Work centres.csv]}
      responses:
        "200":
          description: A part for each name, or null.
          content:
            application/json:
              schema:
                type: object
                required: [parts]
                properties: {parts: {type: array, items: {type: [string, "null"]}}}
  /healthz:
    get:
      operationId: health
      tags: [Operations]
      summary: Whether the server is alive
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema:
                type: object
                required: [status, version]
                properties: {status: {const: ok}, version: {type: string}}
  /readyz:
    get:
      operationId: readiness
      tags: [Operations]
      summary: Whether the server takes requests
      responses:
        "200":
          description: It does, even if every solver slot is taken at the moment.
          content:
            application/json:
              schema: {type: object, required: [status], properties: {status: {const: ready}}}
        "503": {$ref: "#/components/responses/Unavailable"}
  /metrics:
    get:
      operationId: metrics
      tags: [Operations]
      summary: Metrics for Prometheus
      description: A key named `metrics` opens this alone. Any other key is told nothing of the other keys.
      security: *key
      responses:
        "401": {$ref: "#/components/responses/Unauthorized"}
        "200":
          description: Prometheus's text format.
          content:
            text/plain: {schema: {type: string}}
  /openapi.yaml:
    get:
      operationId: contract
      tags: [Operations]
      summary: This contract
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml: {}
  /openapi-3.0.json:
    get:
      operationId: contractVersion3
      tags: [Operations]
      summary: Planning and jobs in OpenAPI 3.0, with JSON only, for NSwag
      responses: &older
        "200":
          description: A field that has several forms takes any value there.
          content:
            application/json: {schema: {type: object}}
  /openapi-2.0.json:
    get:
      operationId: contractVersion2
      tags: [Operations]
      summary: Planning and jobs in OpenAPI 2.0, with JSON only, for Power Platform
      responses: *older
  /docs:
    get:
      operationId: contractPage
      tags: [Operations]
      summary: This contract, as a page
      responses: &page
        "200":
          description: A page that loads nothing from other hosts.
          content:
            text/html: {schema: {type: string}}
  /report:
    get:
      operationId: emptyReport
      tags: [Operations]
      summary: A report without a plan, which the planner's page fills
      responses: *page
  /:
    get:
      operationId: plannerPage
      tags: [Operations]
      summary: The planner's page
      responses: *page

components:
  schemas:
    RequestForm:
      type: object
      description: >-
        A file takes the place of the request's field of the same name. It is CSV or xlsx, and long (a row for
        each item and date) or wide (a column for each period); see `options.reading`. `items`, `bom`,
        `routing`, `resources` and `suppliers` are the plant as an ERP's tables; the request's `plant` then
        needs only `defaults` and `calendar`. The part `plant` is one workbook or zip, whose sheets or files
        are any of the other parts, found by name. Several files may feed one part: repeat its name.
      required: [request]
      properties:  # and a file for each part that is read
        request: {$ref: "#/components/schemas/Request"}
      additionalProperties: false
    WhatIf:
      type: object
      description: Fields that a plan has too mean the same here.
      required: [format_version, currency, periods, solver, base, scenarios]
      properties:
        format_version: {const: 1}
        currency: {type: [string, "null"]}
        periods: {type: array, items: {type: string}}
        period_dates: {type: array, items: {type: object}}
        names: {$ref: "#/components/schemas/Names"}
        units: {type: object, additionalProperties: {type: string}}
        sites: {type: object}
        skus: {type: object, additionalProperties: {type: string}}
        metadata: {type: object}
        solver:
          type: object
          required: [method, seconds, stop_reason]
          properties:
            method: {type: string}
            seconds: {type: number}
            stop_reason: {type: string, description: The least usual one of any of its searches.}
        base: {$ref: "#/components/schemas/WhatIfPlan"}
        scenarios: {type: array, items: {$ref: "#/components/schemas/ScenarioPlan"}}
    WhatIfPlan:
      type: object
      required: [status, cost, on_time, late_units, orders]
      properties:
        status: {$ref: "#/components/schemas/Status"}
        cost: {$ref: "#/components/schemas/Cost"}
        on_time: {type: number}
        late: {type: object, additionalProperties: {$ref: "#/components/schemas/ByPeriod"}}
        late_units: {type: number, description: Summed over items and periods.}
        orders: {type: array, items: {$ref: "#/components/schemas/PlannedOrder"}}
        attention: {type: array, items: {$ref: "#/components/schemas/Attention"}}
        hours_to_add: {type: array, items: {$ref: "#/components/schemas/HoursToAdd"}}
        bottlenecks: {type: array, items: {$ref: "#/components/schemas/Bottleneck"}}
        promises:
          type: array
          items: {$ref: "#/components/schemas/Promise"}
          description: Of a scenario, only those that are new or differ.
    ScenarioPlan:
      allOf:
        - $ref: "#/components/schemas/WhatIfPlan"
        - type: object
          required: [name, saving, extra_cost, rescued_units, changes]
          properties:
            name: {type: string}
            bottleneck: {type: string, description: "Its id, where the request had no `scenarios`."}
            saving:
              type: [number, "null"]
              description: >-
                The base's total less its own. Null where they differ on the ranks before cost, since demand that
                is not served costs nothing.
            extra_cost: {type: number, description: Its total less the base's.}
            rescued_units: {type: number, description: The base's `late_units` less its own.}
            changes: {type: array, items: {$ref: "#/components/schemas/Change"}, description: Against the base.}
            changed_share: {type: number}
    JobRoute: {type: string, enum: [/plan/heuristic, /plan/optimal, /what-if]}
    Job:
      type: object
      required: [id, state, route, created_at, attempts]
      properties:
        id: {type: string}
        state: {type: string, enum: [queued, running, done, failed, cancelled]}
        route: {$ref: "#/components/schemas/JobRoute"}
        created_at: {type: string, format: date-time}
        started_at: {type: [string, "null"], format: date-time, description: Of the latest attempt.}
        finished_at: {type: [string, "null"], format: date-time}
        expires_at: {type: [string, "null"], format: date-time, description: From then on it is 404.}
        attempts: {type: integer, description: "How often it was started: again when a worker is lost or stopped."}
        seconds: {type: [number, "null"], description: "Of solving, at the last progress."}
        status: {type: [string, "null"], description: Of the best plan so far.}
        cost: {type: [number, "null"], description: "Money, of the best plan so far."}
        lower_bound: {type: [number, "null"], description: Money.}
        stop_reason: {type: [string, "null"], description: Once it is done.}
        errors:
          type: array
          description: Why it has failed.
          items:
            type: object
            required: [code, path, message]
            properties: {code: {type: string}, path: {type: string}, message: {type: string}}
    JobPage:
      type: object
      required: [jobs, next_cursor]
      properties:
        jobs: {type: array, items: {$ref: "#/components/schemas/Job"}}
        next_cursor: {type: [string, "null"], description: Null on the last page.}
  securitySchemes:
    bearer: {type: http, scheme: bearer, description: Needed only where the server has API keys.}
    apiKey: {type: apiKey, in: header, name: X-API-Key, description: "The same key, in a header of its own."}
  parameters:
    RequestId:
      name: X-Request-ID
      in: header
      description: Names the request in the server's log.
      schema: {type: string}
    JobId: {name: id, in: path, required: true, schema: {type: string}}
  headers:
    RequestId:
      description: The caller's own id for the request, or one that the server made.
      schema: {type: string}
    PlanStatus:
      description: The plan's `status`, in every format but the stream.
      schema: {$ref: "#/components/schemas/Status"}
    PlanOnTime:
      description: "`on_time`, a fraction, in every format but the stream."
      schema: {type: number, minimum: 0, maximum: 1}
    PlanStopReason:
      description: >-
        `solver.stop_reason`, in every format but the stream. Import a plan only after `proven`, `finished`
        or `time_limit`.
      schema: {type: string}
    PlanGap:
      description: "`solver.gap`, a fraction, in every format but the stream. Left out when it is null."
      schema: {type: number, minimum: 0, maximum: 1}
  requestBodies:
    Request:
      required: true
      content:
        application/json:
          # `not` changes nothing. Without it openapi-generator skips the form's class, which Java imports.
          schema: {$ref: "#/components/schemas/Request", not: {$ref: "#/components/schemas/RequestForm"}}
          examples:
            oxide: {$ref: "#/components/examples/oxide"}
            joinery: {$ref: "#/components/examples/joinery"}
            battery-base: {$ref: "#/components/examples/battery-base"}
        multipart/form-data:
          schema: {$ref: "#/components/schemas/RequestForm"}
          encoding:
            request: {contentType: application/json}
  responses:
    Plan:
      description: The request was understood. Read `status` and `solver.stop_reason` before using the plan.
      headers:
        <<: &plan_headers
          X-Request-ID: {$ref: "#/components/headers/RequestId"}
          X-Plan-Status: {$ref: "#/components/headers/PlanStatus"}
          X-Plan-On-Time: {$ref: "#/components/headers/PlanOnTime"}
        X-Plan-Stop-Reason: {$ref: "#/components/headers/PlanStopReason"}
        X-Plan-Gap: {$ref: "#/components/headers/PlanGap"}
      content:
        application/json: {schema: {$ref: "#/components/schemas/Plan"}}
        text/csv: &csv
          schema: {type: string, description: "The list that `options.list` names, each row with the plan's status."}
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: &xlsx
          schema: {type: string, format: binary, description: "Orders, stock, load, costs, messages and any pegging."}
        application/x-ndjson: {schema: {$ref: "#/components/schemas/StreamLine"}}
    Cost:
      description: The plan, priced and checked. `Accept` picks the format.
      headers: *plan_headers
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Answer"}
          examples:
            oxide: {$ref: "#/components/examples/oxide-priced"}
        text/csv: *csv
        application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: *xlsx
    Accepted:
      description: >-
        The job is stored. A planning route answers so only to `Prefer: respond-async`, and then also takes an
        `Idempotency-Key`.
      headers:
        Location: {description: The job's path., schema: {type: string}}
      content: &job
        application/json: {schema: {$ref: "#/components/schemas/Job"}}
    Job: {description: The job., content: *job}
    Unreadable:
      description: The body is not readable as JSON or as its stated type, or gives a key twice.
      headers: *id_header
      content: &problem
        application/problem+json: {schema: {$ref: "#/components/schemas/Refusal"}}
    Unauthorized: {description: "The server has keys, and this is none of them.", content: *problem}
    NotFound: {description: There is no such thing., content: *problem}
    NoAnswer: {description: "The job is queued, running or cancelled.", content: *problem}
    StoreFull: {description: The job store's disk is full., content: *problem}
    TooLarge: {description: The request is past a limit., content: *problem}
    UnsupportedType:
      description: The body or a file is of a type or a coding that is not read.
      headers:
        Accept-Encoding: {description: "The coding that is read, if that was the fault.", schema: {type: string}}
      content: *problem
    Wrong:
      description: >-
        The request is readable but wrong, or can be read in two ways. All its faults are listed, up to 1,000.
        An error with `choices` is a question: merge one choice's `setting` into the request, and send it again.
      headers: *id_header
      content: *problem
    Unavailable:
      description: >-
        Every solver slot is taken, too many large requests are in, the server is stopping, or for a job the
        queue is full or its store does not answer.
      headers:
        Retry-After: {description: Seconds to wait., required: true, schema: {type: integer}}
      content: *problem
    Other: {description: Any other refusal., content: *problem}
  examples:
    oxide:
      summary: Two items, with a plan for /cost
      value:
        periods: ["2027-01", "2027-02"]
        plant:
          currency: USD
          resources: [{id: mill, regular_hours: 176, overtime_hours: 40, overtime_cost: 20}]
          items:
            - {id: lead, unit: kg, holding_cost: 0.05, buy: {order_cost: 300, lot_multiple: 1000}}
            - id: oxide
              unit: kg
              holding_cost: 0.06
              make:
                setup_cost: 60
                components: {lead: 0.94}
                operations: [{resource: mill, hours_per_unit: 0.02, setup_hours: 4}]
        demand: {oxide: [4000, 2500]}
        orders:
          - {item: lead, period: "2027-01", quantity: 7000}
          - {item: oxide, period: "2027-01", quantity: 6500}
