openapi: 3.1.0
info:
  title: ContEst
  version: 0.1.0
  description: |
    Describe a plant with free parameters, and get the design that is best together with its controller and
    estimator, with every iterate and dual behind it.

    - A body may be JSON or YAML.
    - A list is `{items, nextCursor}`. Pass `nextCursor` back as `cursor` until it is null.
    - An error is an RFC 9457 problem. Its `errors` point at each fault in a document.
    - `x-scope` on an operation is the scope that its key needs. `admin` includes `submit`, which includes `read`.
    - Later releases may add fields to responses, and values to the lists of error and warning codes.
servers:
  - url: /
security:
  - key: []
  - {}
tags:
  - { name: Jobs, description: Submit a problem document and follow it to its result. }
  - { name: Audit, description: 'See how a result came about, check it and repeat it.' }
  - { name: Tuners, description: Keep a running plant tuned as conditions change. }
  - { name: Webhooks, description: Be told when a job ends or a tuner is revised. }
  - { name: Keys, description: Control who may use the service. }
  - { name: Service, description: 'Examples, health and metrics.' }

paths:
  /v1/jobs:
    post:
      operationId: submitJob
      tags: [Jobs]
      summary: Submit a problem document
      x-scope: submit
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/IdempotencyKey'
        - $ref: '#/components/parameters/Priority'
      requestBody: { $ref: '#/components/requestBodies/ProblemDocument' }
      responses:
        '200': { $ref: '#/components/responses/EndedJob' }
        '202': { $ref: '#/components/responses/AcceptedJob' }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }
    get:
      operationId: listJobs
      tags: [Jobs]
      summary: List jobs, newest first
      x-scope: read
      parameters:
        - { name: status, in: query, schema: { $ref: '#/components/schemas/JobStatus' } }
        - { name: name, in: query, description: The exact name., schema: { type: string } }
        - name: label
          in: query
          description: '`key=value` or `key:value`, or a key alone for any value. If repeated, all must match.'
          schema: { type: array, maxItems: 20, items: { type: string } }
        - { name: tuner, in: query, schema: { type: string } }
        - { name: problemHash, in: query, schema: { type: string } }
        - { name: createdAfter, in: query, schema: { type: string, format: date-time } }
        - { name: createdBefore, in: query, schema: { type: string, format: date-time } }
        - name: results
          in: query
          description: With `false`, each job's `result` is null, which keeps a long page small.
          schema: { type: boolean, default: true }
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of jobs. It may hold fewer than `limit` where results are large.
          content:
            application/json: { schema: { $ref: '#/components/schemas/JobPage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/validations:
    post:
      operationId: validateDocument
      tags: [Jobs]
      summary: Check a document without storing it
      x-scope: read
      requestBody: { $ref: '#/components/requestBodies/ProblemDocument' }
      responses:
        '200':
          description: The document is sound.
          content:
            application/json: { schema: { $ref: '#/components/schemas/DocumentSummary' } }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}:
    get:
      operationId: getJob
      tags: [Jobs]
      summary: Get a job, or wait for it to end
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - $ref: '#/components/parameters/Prefer'
      responses:
        '200': { $ref: '#/components/responses/Job' }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/cancel:
    post:
      operationId: cancelJob
      tags: [Jobs]
      summary: Stop a job and keep its best design so far
      description: Cancelling a job that has ended changes nothing.
      x-scope: submit
      parameters:
        - $ref: '#/components/parameters/JobId'
        - $ref: '#/components/parameters/Prefer'
      responses:
        '200': { $ref: '#/components/responses/EndedJob' }
        '202': { $ref: '#/components/responses/AcceptedJob' }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/events:
    get:
      operationId: streamJobEvents
      tags: [Jobs]
      summary: Follow a job as server-sent events
      description: |
        Each event's `id` is its stored sequence number, its name is its `type`, and its data is a `JobEvent`.
        The stream ends after `finished`.
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - name: Last-Event-ID
          in: header
          description: Resume after this event.
          schema: { type: integer, minimum: 0, maximum: 2147483647 }
      responses:
        '200':
          description: The stream.
          content:
            text/event-stream: { schema: { type: string } }
        '204': { description: 'The job has ended and every event was delivered, so do not reconnect.' }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/problem:
    get:
      operationId: getJobProblem
      tags: [Audit]
      summary: Get the document as submitted, or resolved
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - name: resolved
          in: query
          description: Fill in every default. The answer is then JSON.
          schema: { type: boolean, default: false }
      responses:
        '200':
          description: The document.
          content:
            application/json: { schema: { type: object, additionalProperties: true } }
            application/yaml: { schema: { type: string } }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/starts:
    get:
      operationId: listStarts
      tags: [Audit]
      summary: List a job's starts
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of starts, in order.
          content:
            application/json: { schema: { $ref: '#/components/schemas/StartPage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/iterates:
    get:
      operationId: listIterates
      tags: [Audit]
      summary: List a job's iterates, as JSON or CSV
      description: 'With `Accept: text/csv` and no `limit`, the answer holds every iterate.'
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - name: start
          in: query
          description: Only this start's.
          schema: { type: integer, minimum: 0, maximum: 2147483647 }
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: Iterates by start, then by iteration.
          content:
            application/json: { schema: { $ref: '#/components/schemas/IteratePage' } }
            text/csv: { schema: { type: string } }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/starts/{start}/iterates/{iteration}/duals:
    get:
      operationId: getDuals
      tags: [Audit]
      summary: Get the multipliers and sensitivities of one iterate
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - { name: start, in: path, required: true, example: 0, schema: { type: integer, minimum: 0, maximum: 2147483647 } }
        - { name: iteration, in: path, required: true, example: 0, schema: { type: integer, minimum: 0, maximum: 2147483647 } }
      responses:
        '200':
          description: The duals.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Duals' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/history:
    get:
      operationId: getJobHistory
      tags: [Audit]
      summary: List every change of a job's status
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: The changes, oldest first.
          content:
            application/json: { schema: { $ref: '#/components/schemas/HistoryPage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/replay:
    post:
      operationId: replayJob
      tags: [Audit]
      summary: Run an ended job's resolved document again
      description: The new job's result has `replay`, which says how far it is from the first.
      x-scope: submit
      parameters:
        - $ref: '#/components/parameters/JobId'
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/IdempotencyKey'
        - $ref: '#/components/parameters/Priority'
      responses:
        '200': { $ref: '#/components/responses/EndedJob' }
        '202': { $ref: '#/components/responses/AcceptedJob' }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/verify:
    post:
      operationId: verifyJob
      tags: [Audit]
      summary: Check the stored solution without solving again
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
      responses:
        '200':
          description: The checks, passed or not.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Verification' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/jobs/{id}/comparison/{other}:
    get:
      operationId: compareJobs
      tags: [Audit]
      summary: List what differs between two jobs
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/JobId'
        - { name: other, in: path, required: true, description: The other job's id., schema: { type: string } }
      responses:
        '200':
          description: The differences.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Comparison' } }
        default: { $ref: '#/components/responses/Error' }

  /v1/tuners:
    get:
      operationId: listTuners
      tags: [Tuners]
      summary: List tuners by name
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/IfNoneMatch'
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of tuners.
          headers: { ETag: { $ref: '#/components/headers/ETag' } }
          content:
            application/json: { schema: { $ref: '#/components/schemas/TunerPage' } }
        '304': { description: Nothing has changed. }
        default: { $ref: '#/components/responses/Error' }
  /v1/tuners/{name}:
    put:
      operationId: putTuner
      tags: [Tuners]
      summary: Create or replace a tuner, and solve its problem
      x-scope: submit
      parameters:
        - $ref: '#/components/parameters/TunerName'
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/TunerDefinition' }
            example:
              problem:
                definitions: { load: 1 }
                parameters: [{ name: actuator, nominal: 1, min: 0.1, max: 5 }]
                plant: { A: 1.1, B: actuator }
                noise: { W: load }
                weights: { Q: 1, R: 1 }
                designCost: 0.2*actuator
              policy: { minImprovement: 0.001 }
          application/yaml: { schema: { type: string } }
      responses:
        '200':
          description: The tuner, whose new revision has settled.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Tuner' } }
        '202':
          description: The tuner, whose new revision is pending.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Tuner' } }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }
    get:
      operationId: getTuner
      tags: [Tuners]
      summary: Get the design in force
      description: With both `If-None-Match` and `Prefer`, the answer is held until the tuner changes.
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/TunerName'
        - $ref: '#/components/parameters/IfNoneMatch'
      responses:
        '200':
          description: The tuner.
          headers: { ETag: { $ref: '#/components/headers/ETag' } }
          content:
            application/json: { schema: { $ref: '#/components/schemas/Tuner' } }
        '304': { description: Nothing has changed. }
        default: { $ref: '#/components/responses/Error' }
  /v1/tuners/{name}/problem:
    get:
      operationId: getTunerProblem
      tags: [Tuners]
      summary: Get the base problem, with every default filled in
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/TunerName'
      responses:
        '200':
          description: The document.
          content:
            application/json: { schema: { $ref: '#/components/schemas/ProblemDocument' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/tuners/{name}/events:
    post:
      operationId: sendTunerEvent
      tags: [Tuners]
      summary: Report new conditions, and re-tune for them
      description: |
        The body may also be a CloudEvent 1.0, structured or binary (with `ce-` headers), whose data is the event.
        CloudEvents with one `source` and `id` count once.
      x-scope: submit
      parameters:
        - $ref: '#/components/parameters/TunerName'
        - $ref: '#/components/parameters/Prefer'
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/TunerEvent' }
            example: { set: { load: 4 } }
          application/yaml: { schema: { type: string } }
          application/cloudevents+json:
            schema: { $ref: '#/components/schemas/CloudEvent' }
            example: { specversion: '1.0', type: load.changed, source: /supervisor, id: '1', data: { set: { load: 4 } } }
      responses:
        '200': { $ref: '#/components/responses/Revision' }
        '202':
          description: The event's revision, still pending.
          headers:
            Location: { description: Where to follow the revision., schema: { type: string } }
          content:
            application/json: { schema: { $ref: '#/components/schemas/Revision' } }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }
  /v1/tuners/{name}/revisions:
    get:
      operationId: listRevisions
      tags: [Tuners]
      summary: List a tuner's revisions, newest first
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/TunerName'
        - name: at
          in: query
          description: List only the revision that was in force at this time, if one was.
          schema: { type: string, format: date-time }
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of revisions.
          content:
            application/json: { schema: { $ref: '#/components/schemas/RevisionPage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/tuners/{name}/revisions/{revision}:
    get:
      operationId: getRevision
      tags: [Tuners]
      summary: Get a revision, or wait for it to settle
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/TunerName'
        - { name: revision, in: path, required: true, example: 1, schema: { type: integer, minimum: 1, maximum: 2147483647 } }
        - $ref: '#/components/parameters/Prefer'
      responses:
        '200': { $ref: '#/components/responses/Revision' }
        default: { $ref: '#/components/responses/Error' }
  /v1/tuners/{name}/rollback:
    post:
      operationId: rollBackTuner
      tags: [Tuners]
      summary: Put an earlier design back in force, as a new revision
      x-scope: submit
      parameters:
        - $ref: '#/components/parameters/TunerName'
        - $ref: '#/components/parameters/IdempotencyKey'
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Rollback' }
            example: { revision: 1 }
      responses:
        '200': { $ref: '#/components/responses/Revision' }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }

  /v1/webhooks:
    post:
      operationId: createWebhook
      tags: [Webhooks]
      summary: Register a receiver
      x-scope: admin
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/WebhookDefinition' }
            example: { url: 'https://receiver.example/contest', events: [tuner.revised] }
      responses:
        '201':
          description: The receiver, with its signing secret, which is shown only now.
          content:
            application/json: { schema: { $ref: '#/components/schemas/NewWebhook' } }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }
    get:
      operationId: listWebhooks
      tags: [Webhooks]
      summary: List receivers
      x-scope: admin
      parameters:
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of receivers.
          content:
            application/json: { schema: { $ref: '#/components/schemas/WebhookPage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/webhooks/{id}:
    delete:
      operationId: removeWebhook
      tags: [Webhooks]
      summary: Remove a receiver
      x-scope: admin
      parameters:
        - $ref: '#/components/parameters/Id'
      responses:
        '204': { description: Nothing more is sent to it. }
        default: { $ref: '#/components/responses/Error' }
  /v1/webhooks/{id}/deliveries:
    get:
      operationId: listDeliveries
      tags: [Webhooks]
      summary: Read a receiver's delivery log, newest first
      x-scope: admin
      parameters:
        - $ref: '#/components/parameters/Id'
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of deliveries.
          content:
            application/json: { schema: { $ref: '#/components/schemas/DeliveryPage' } }
        default: { $ref: '#/components/responses/Error' }

  /v1/keys:
    post:
      operationId: createKey
      tags: [Keys]
      summary: Create an API key
      description: Once a key exists, every request needs one.
      x-scope: admin
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/KeyDefinition' }
            example: { name: operator, scopes: [admin] }
      responses:
        '201':
          description: The key, with its secret, which is shown only now.
          content:
            application/json: { schema: { $ref: '#/components/schemas/NewApiKey' } }
        '422': { $ref: '#/components/responses/Faulty' }
        default: { $ref: '#/components/responses/Error' }
    get:
      operationId: listKeys
      tags: [Keys]
      summary: List keys, without their secrets
      x-scope: admin
      parameters:
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: A page of keys.
          content:
            application/json: { schema: { $ref: '#/components/schemas/ApiKeyPage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/keys/{id}:
    delete:
      operationId: revokeKey
      tags: [Keys]
      summary: Revoke a key
      x-scope: admin
      parameters:
        - $ref: '#/components/parameters/Id'
      responses:
        '204': { description: The key no longer works. }
        default: { $ref: '#/components/responses/Error' }

  /v1/examples:
    get:
      operationId: listExamples
      tags: [Service]
      summary: List the shipped problem documents
      x-scope: read
      parameters:
        - $ref: '#/components/parameters/Limit'
        - $ref: '#/components/parameters/Cursor'
      responses:
        '200':
          description: The examples.
          content:
            application/json: { schema: { $ref: '#/components/schemas/ExamplePage' } }
        default: { $ref: '#/components/responses/Error' }
  /v1/examples/{name}:
    get:
      operationId: getExample
      tags: [Service]
      summary: Get one example, ready to submit
      x-scope: read
      parameters:
        - { name: name, in: path, required: true, example: suspension, schema: { type: string } }
      responses:
        '200':
          description: The document.
          content:
            application/yaml: { schema: { type: string } }
        default: { $ref: '#/components/responses/Error' }
  /healthz:
    get:
      operationId: getHealth
      tags: [Service]
      summary: Say that the process is alive
      security: []
      responses:
        '200':
          description: It is.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Health' } }
        default: { $ref: '#/components/responses/Error' }
  /readyz:
    get:
      operationId: getReadiness
      tags: [Service]
      summary: Say whether the database and the queue can be reached
      security: []
      responses:
        '200':
          description: Both can.
          content:
            application/json: { schema: { $ref: '#/components/schemas/Health' } }
        default: { $ref: '#/components/responses/Error' }
  /metrics:
    get:
      operationId: getMetrics
      tags: [Service]
      summary: Get Prometheus metrics
      x-scope: read
      responses:
        '200':
          description: The metrics.
          content:
            text/plain: { schema: { type: string } }
        default: { $ref: '#/components/responses/Error' }
  /openapi.yaml:
    get:
      operationId: getContract
      tags: [Service]
      summary: Get this contract
      security: []
      responses:
        '200':
          description: The contract.
          content:
            application/yaml: { schema: { type: string } }
        default: { $ref: '#/components/responses/Error' }

webhooks:
  notification:
    post:
      operationId: receiveNotification
      tags: [Webhooks]
      summary: What a receiver is sent
      description: Signed as Standard Webhooks. It may arrive twice, with the same `webhook-id` header.
      requestBody:
        required: true
        content:
          application/json: { schema: { $ref: '#/components/schemas/Notification' } }
      responses:
        2XX: { description: 'Delivered. Any other answer, a redirect included, is tried again later.' }

components:
  securitySchemes:
    key: { type: http, scheme: bearer, description: An API key. A service without keys needs none. }

  headers:
    ETag: { description: Send it back as `If-None-Match`., schema: { type: string } }

  parameters:
    JobId: { name: id, in: path, required: true, description: The job's id., schema: { type: string } }
    Id: { name: id, in: path, required: true, schema: { type: string } }
    TunerName:
      name: name
      in: path
      required: true
      example: pump
      schema: { type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9._-]*$', maxLength: 100 }
    Prefer:
      name: Prefer
      in: header
      description: '`wait=N` holds the answer until the work ends, for at most N seconds.'
      example: wait=30
      schema: { type: string }
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: Makes a retry safe. It is quoted or bare, and belongs to the API key. Reuse with another body gets 422.
      schema: { type: string, minLength: 1, maxLength: 257 }
    IfNoneMatch: { name: If-None-Match, in: header, schema: { type: string } }
    Priority: { name: priority, in: query, schema: { $ref: '#/components/schemas/Priority' } }
    Limit:
      name: limit
      in: query
      description: The most items on a page; 100 if absent.
      schema: { type: integer, minimum: 1, maximum: 1000 }
    Cursor: { name: cursor, in: query, description: The last page's `nextCursor`., schema: { type: string } }

  requestBodies:
    ProblemDocument:
      required: true
      content:
        application/json:
          schema: { $ref: '#/components/schemas/ProblemDocument' }
          example:
            name: cart
            parameters: [{ name: motor, nominal: 1, min: 0.2, max: 5 }]
            plant: { time: continuous, dt: 0.05, A: '[0 1; 0 -0.1]', B: '[0; motor]', C: [1, 0] }
            noise: { W: 0.001, V: 0.01 }
            weights: { Q: [10, 1], R: 0.5 }
            designCost: 0.05*motor
        application/yaml:
          schema: { type: string }
          example: |
            name: cart
            parameters: [{ name: motor, nominal: 1, min: 0.2, max: 5 }]
            plant: { time: continuous, dt: 0.05, A: "[0 1; 0 -0.1]", B: "[0; motor]", C: [1, 0] }
            noise: { W: 0.001, V: 0.01 }
            weights: { Q: [10, 1], R: 0.5 }
            designCost: 0.05*motor

  responses:
    Job:
      description: The job.
      content:
        application/json: { schema: { $ref: '#/components/schemas/Job' } }
    EndedJob:
      description: The job, which has ended.
      content:
        application/json: { schema: { $ref: '#/components/schemas/Job' } }
    AcceptedJob:
      description: The request is stored, and the job has yet to end.
      headers:
        Location: { description: Where to follow the job., schema: { type: string } }
      content:
        application/json: { schema: { $ref: '#/components/schemas/Job' } }
    Revision:
      description: The revision.
      content:
        application/json: { schema: { $ref: '#/components/schemas/Revision' } }
    Faulty:
      description: The body has the faults listed in `errors`, and nothing was changed.
      content:
        application/problem+json: { schema: { $ref: '#/components/schemas/ProblemDetails' } }
    Error:
      description: |
        400: an unreadable body or a bad parameter. 401: no valid key. 403: the key lacks the scope, or the Host or
        Origin is foreign. 404: no such thing. 409: not possible in its present state. 413: the body is too large.
        429 and 503: try again after `Retry-After` seconds.
      content:
        application/problem+json: { schema: { $ref: '#/components/schemas/ProblemDetails' } }

  schemas:
    # The problem document

    Value:
      description: A number, a MATLAB-style expression, a flat list (a column) or a list of rows.
      type: [number, string, array]
      items:
        type: [number, string, array]
        items: { type: [number, string] }
    Scalar:
      description: A number, or an expression that gives one.
      type: [number, string]
    NamedValues:
      type: object
      additionalProperties: { $ref: '#/components/schemas/Value' }
    ProblemDocument:
      description: A plant with free parameters, and what to do with it.
      type: object
      additionalProperties: false
      required: [plant, weights]
      properties:
        $schema: { type: string, description: For editors; the service ignores it. }
        name: { type: string, maxLength: 200 }
        description: { type: string, maxLength: 20000 }
        labels:
          type: object
          description: Text to filter jobs by.
          maxProperties: 64
          propertyNames: { minLength: 1, maxLength: 100 }
          additionalProperties: { type: string, maxLength: 500 }
        task: { $ref: '#/components/schemas/JobTask' }
        at:
          $ref: '#/components/schemas/NamedValues'
          description: The design to evaluate, or the baseline and first start. Nominal values fill the gaps.
        checkGradient: { type: boolean, description: Also compare the gradient at `at` with central differences. }
        definitions:
          $ref: '#/components/schemas/NamedValues'
          description: Constants, intermediate quantities and functions, in any order.
        parameters: { type: array, items: { $ref: '#/components/schemas/ParameterDeclaration' } }
        plant: { $ref: '#/components/schemas/PlantDeclaration' }
        noise:
          type: object
          additionalProperties: false
          properties:
            W: { $ref: '#/components/schemas/Value', description: The process noise. }
            V: { $ref: '#/components/schemas/Value', description: The measurement noise. }
            kind: { type: string, enum: [per-step, spectral-density], description: '`per-step` if absent.' }
        prior:
          type: object
          description: The distribution of the first state; zero if absent.
          additionalProperties: false
          properties:
            mean: { $ref: '#/components/schemas/Value' }
            covariance: { $ref: '#/components/schemas/Value' }
        weights:
          type: object
          description: One step costs x'Qx + u'Ru + 2x'Nu.
          additionalProperties: false
          required: [Q]
          properties:
            Q: { $ref: '#/components/schemas/Value' }
            R: { $ref: '#/components/schemas/Value' }
            N: { $ref: '#/components/schemas/Value' }
            terminal: { $ref: '#/components/schemas/Value', description: Weighs the last planned state; Q if absent. }
        designCost: { $ref: '#/components/schemas/Scalar', description: 'The price of a design, in the parameters.' }
        constraints:
          type: array
          description: Hard limits on the parameters, such as `sum(a) <= 3`.
          items: { type: string }
        scenarios:
          type: array
          description: Conditions whose inner costs are averaged.
          items:
            type: object
            additionalProperties: false
            properties:
              name: { type: string, maxLength: 200 }
              weight: { $ref: '#/components/schemas/Scalar' }
              set: { $ref: '#/components/schemas/NamedValues', description: Definitions to replace. }
        inner: { $ref: '#/components/schemas/InnerDeclaration' }
        sensors:
          type: object
          description: Choose which outputs to measure.
          additionalProperties: false
          properties:
            price: { $ref: '#/components/schemas/Value', description: 'One price, or one for each output.' }
            method: { type: string, enum: [l1, greedy, exact] }
            atMost: { type: [integer, string], minimum: 0 }
            frontier: { $ref: '#/components/schemas/Value', description: Sensor counts to tabulate. }
        search:
          type: object
          additionalProperties: false
          properties:
            starts: { type: [integer, string], minimum: 1, description: 5 if absent. }
            seed: { type: [integer, string], description: 0 if absent. }
            maxIterations: { type: [integer, string], minimum: 0, description: For each start; 200 if absent. }
            tolerance:
              type: [number, string]
              minimum: 0
              description: The bound on the projected gradient, scaled by the box, over the cost; 1e-7 if absent.
            timeLimitSeconds: { type: [number, string], exclusiveMinimum: 0, description: For the job; 3600 if absent. }
            maxStep:
              $ref: '#/components/schemas/NamedValues'
              description: How far each named parameter may move from `at`.
        validation:
          type: object
          description: Simulate the baseline and the design on the true plant.
          additionalProperties: false
          properties:
            trajectories: { type: [integer, string], minimum: 2, description: 100 if absent. }
            steps: { type: [integer, string], minimum: 1, description: 30 if absent. }
            seed: { type: [integer, string], description: 0 if absent. }
    ParameterDeclaration:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name: { type: string }
        size: { $ref: '#/components/schemas/Scalar' }
        nominal: { $ref: '#/components/schemas/Value' }
        min: { $ref: '#/components/schemas/Value' }
        max: { $ref: '#/components/schemas/Value' }
    PlantDeclaration:
      type: object
      description: Either the matrices A, B, C and D, or `states`, `inputs` and `outputs`.
      additionalProperties: false
      properties:
        time: { type: string, enum: [discrete, continuous], description: '`discrete` if absent.' }
        dt: { $ref: '#/components/schemas/Scalar', description: The sampling period. }
        discretization: { type: string, enum: [zoh, rk4, euler] }
        A: { $ref: '#/components/schemas/Value' }
        B: { $ref: '#/components/schemas/Value' }
        C: { $ref: '#/components/schemas/Value' }
        D: { $ref: '#/components/schemas/Value' }
        states:
          type: array
          minItems: 1
          items:
            type: object
            additionalProperties: false
            required: [name, dynamics]
            properties:
              name: { type: string }
              size: { $ref: '#/components/schemas/Scalar' }
              dynamics: { $ref: '#/components/schemas/Value', description: 'The next value, or the derivative.' }
        inputs:
          type: array
          items:
            type: object
            additionalProperties: false
            required: [name]
            properties:
              name: { type: string }
              size: { $ref: '#/components/schemas/Scalar' }
              min: { $ref: '#/components/schemas/Value' }
              max: { $ref: '#/components/schemas/Value' }
        outputs: { $ref: '#/components/schemas/Value' }
        operatingPoint:
          $ref: '#/components/schemas/NamedValues'
          description: The states and inputs at which `steady-state` linearises; zero if absent.
    InnerDeclaration:
      type: object
      description: '`objective`, `control` and `estimation` belong to `steady-state`, and the other keys to `ekf-mpc`.'
      additionalProperties: false
      properties:
        kind: { type: string, enum: [steady-state, ekf-mpc], description: '`steady-state` if absent.' }
        objective: { type: string, enum: [separated, closed-loop] }
        control: { $ref: '#/components/schemas/HalfDeclaration' }
        estimation: { $ref: '#/components/schemas/HalfDeclaration' }
        horizon: { type: [integer, string], minimum: 1, description: How many inputs are planned; 12 if absent. }
        linearization: { type: string, enum: [trajectory, affine, linear] }
        constraints:
          type: array
          description: Limits on states, inputs and `covariance`, such as `omega(1) <= 0.4`.
          items: { type: string }
        reference: { $ref: '#/components/schemas/NamedValues', description: States and inputs to track. }
        probing: { $ref: '#/components/schemas/Scalar', description: Plan from this multiple of the identity as covariance. }
        enforcePositiveCovariance: { type: boolean }
    HalfDeclaration:
      type: object
      additionalProperties: false
      properties:
        norm: { type: string, enum: [h2, hinf] }
        gammaSquared:
          description: 'A number, `{timesMinimal: 5}` or `minimal`.'
          type: [number, string, object]
          additionalProperties: false
          required: [timesMinimal]
          properties:
            timesMinimal: { $ref: '#/components/schemas/Scalar' }
        effortCap:
          description: 'A bound on the input variance: a number, or `{fractionOfNominal: 0.6}`.'
          type: [number, string, object]
          additionalProperties: false
          required: [fractionOfNominal]
          properties:
            fractionOfNominal: { $ref: '#/components/schemas/Scalar' }
        varianceCap:
          description: A bound on each state's variance; null leaves one free.
          type: [number, string, array]
          items: { type: [number, string, 'null'] }
        certificateMask: { $ref: '#/components/schemas/Value', description: The 0/1 pattern of the Lyapunov variable. }
        gainMask: { $ref: '#/components/schemas/Value', description: The 0/1 pattern of the linearised gain. }
        gainPenalty:
          type: object
          additionalProperties: false
          required: [kind, weight]
          properties:
            kind: { type: string, enum: [l1, nuclear, channels, trace] }
            weight: { $ref: '#/components/schemas/Scalar' }
        vertices:
          type: array
          description: Further plants that the one gain must serve.
          items:
            type: object
            additionalProperties: false
            required: [set]
            properties:
              name: { type: string, maxLength: 200 }
              set: { $ref: '#/components/schemas/NamedValues' }
        route: { type: string, enum: [auto, riccati, sdp] }
    DocumentSummary:
      type: object
      required: [valid, task, kind, problemHash, sizes, routes, parameters, warnings]
      properties:
        valid: { type: boolean, const: true }
        task: { $ref: '#/components/schemas/JobTask' }
        kind: { type: string, enum: [steady-state, ekf-mpc] }
        problemHash: { type: string }
        sizes:
          type: object
          required: [parameters, states, inputs, outputs, scenarios]
          properties:
            parameters: { type: integer }
            states: { type: integer }
            inputs: { type: integer }
            outputs: { type: integer }
            scenarios: { type: integer }
        routes:
          type: object
          description: How each steady-state half would be solved.
          properties:
            control: { $ref: '#/components/schemas/Route' }
            estimation: { $ref: '#/components/schemas/Route' }
        parameters: { type: array, items: { $ref: '#/components/schemas/ParameterRange' } }
        warnings: { type: array, items: { $ref: '#/components/schemas/Warning' } }
    ParameterRange:
      type: object
      description: A parameter's box as numbers, one for each entry. Null is no bound.
      required: [name, size, nominal, min, max]
      properties:
        name: { type: string }
        size: { type: integer }
        nominal: { $ref: '#/components/schemas/Vector' }
        min: { type: array, items: { type: [number, 'null'] } }
        max: { type: array, items: { type: [number, 'null'] } }

    # The result

    Vector: { type: array, items: { type: number } }
    Rows: { description: A matrix as a list of rows., type: array, items: { $ref: '#/components/schemas/Vector' } }
    Design:
      type: object
      description: Parameters by name, each a number if its size is 1 and a list otherwise.
      additionalProperties: { type: [number, array], items: { type: number } }
    Cost:
      type: object
      description: '`total` = `design` + `inner`, and `inner` = `control` + `estimation`.'
      required: [total, design, inner, control, estimation]
      properties:
        total: { type: number }
        design: { type: number }
        inner: { type: number }
        control: { type: number }
        estimation: { type: number }
    Route: { type: string, enum: [riccati, sdp] }
    Termination: { type: string, enum: [converged, stalled, iteration-limit, time-limit, cancelled, evaluated] }
    Warning:
      type: object
      required: [code, message]
      properties:
        code: { type: string }
        message: { type: string }
        pointer: { type: string, description: The place in the document that it concerns. }
        source: { $ref: '#/components/schemas/Position' }
    ErrorCode:
      type: string
      enum:
        - not-stabilizable
        - not-detectable
        - gamma-too-small
        - marginal-mode
        - infeasible
        - not-finite
        - numerical
        - time-limit
        - resource-limit
        - cancelled
        - internal
    JobError:
      type: object
      required: [code, message]
      properties:
        code: { $ref: '#/components/schemas/ErrorCode' }
        message: { type: string, description: What to change. }
    JobResult:
      type: object
      required: [design, gradient, gradientKind, cost, baseline, termination, minima, scenarios, constraints, parameters, stateNames, inputNames, source, warnings, evaluations, timing]
      properties:
        design: { $ref: '#/components/schemas/Design' }
        gradient: { $ref: '#/components/schemas/Design', description: The gradient of the total cost. }
        gradientKind: { type: string, enum: [exact, subgradient] }
        cost: { $ref: '#/components/schemas/Cost' }
        baseline:
          type: object
          required: [design, cost]
          properties:
            design: { $ref: '#/components/schemas/Design' }
            cost:
              description: Null if the baseline is infeasible.
              oneOf: [{ $ref: '#/components/schemas/Cost' }, { type: 'null' }]
        termination: { $ref: '#/components/schemas/Termination' }
        minima:
          type: array
          description: The distinct minima, best first, with the selected sensors fitted.
          items: { $ref: '#/components/schemas/Minimum' }
        scenarios: { type: array, items: { $ref: '#/components/schemas/ScenarioResult' } }
        constraints: { type: array, items: { $ref: '#/components/schemas/ConstraintResult' } }
        parameters:
          type: array
          description: The parameters in the order declared, with the box that was searched.
          items: { $ref: '#/components/schemas/ParameterRange' }
        stateNames: { type: array, description: 'In the order that gains, plans and duals use.', items: { type: string } }
        inputNames: { type: array, description: In the same order., items: { type: string } }
        source:
          type: object
          description: The iterate that this result reports, and so where its duals are.
          required: [start, iteration]
          properties:
            start: { type: integer }
            iteration: { type: integer }
        sensors: { $ref: '#/components/schemas/SensorResult' }
        validation: { $ref: '#/components/schemas/ValidationReport' }
        gradientCheck: { $ref: '#/components/schemas/GradientCheck' }
        replay:
          type: object
          required: [of, identical, largestDifference]
          properties:
            of: { type: string }
            identical: { type: boolean, description: Whether all but `timing` is the same. }
            largestDifference:
              type: [number, 'null']
              description: The largest relative difference between matching numbers; null if the first job has no result.
        warnings: { type: array, items: { $ref: '#/components/schemas/Warning' } }
        evaluations: { type: integer, description: The inner solves made. }
        timing:
          type: object
          description: The only part that may differ between two runs of one document.
          required: [solveMs]
          properties:
            solveMs: { type: number }
    Minimum:
      type: object
      required: [design, total, starts]
      properties:
        design: { $ref: '#/components/schemas/Design' }
        total: { type: number }
        starts: { type: array, items: { type: integer } }
    ScenarioResult:
      type: object
      required: [name, cost]
      properties:
        name: { type: string }
        cost: { $ref: '#/components/schemas/Cost' }
        control: { $ref: '#/components/schemas/HalfResult' }
        estimation: { $ref: '#/components/schemas/HalfResult' }
        closedLoop: { $ref: '#/components/schemas/ClosedLoop' }
        plan: { $ref: '#/components/schemas/Plan' }
    HalfResult:
      type: object
      required: [route, gain]
      properties:
        route: { $ref: '#/components/schemas/Route' }
        gain:
          $ref: '#/components/schemas/Rows'
          description: K of u = K x̂, or the predictor's G, with a column for each fitted sensor.
        gammaSquared: { type: number }
        effortCap: { type: number }
    LoopFigures:
      type: object
      description: Stationary figures of the loop with both gains in it. An unstable loop has only its radius.
      required: [cost, effort, estimationError, spectralRadius]
      properties:
        cost: { type: [number, 'null'] }
        effort: { type: [number, 'null'] }
        estimationError: { type: [number, 'null'] }
        spectralRadius: { type: number }
    ClosedLoop:
      allOf:
        - $ref: '#/components/schemas/LoopFigures'
        - type: object
          properties:
            poles:
              type: object
              description: The poles of A + BK and of A - GC, as rows of a real and an imaginary part.
              properties:
                control: { $ref: '#/components/schemas/Rows' }
                estimation: { $ref: '#/components/schemas/Rows' }
            vertices:
              type: array
              description: Each corner's figures under the base plant's observer.
              items: { $ref: '#/components/schemas/LoopFigures' }
    Plan:
      type: object
      description: 'One row for each step: N of inputs, and N + 1 of means and variances.'
      required: [inputs, means, variances]
      properties:
        inputs: { $ref: '#/components/schemas/Rows' }
        means: { $ref: '#/components/schemas/Rows' }
        variances: { $ref: '#/components/schemas/Rows' }
    ConstraintResult:
      type: object
      required: [text, value, active, multiplier]
      properties:
        text: { type: string }
        value: { type: number, description: The left side minus the right. }
        active: { type: boolean }
        multiplier:
          type: number
          description: The fall in cost for each unit of loosening, or for `==` each unit added to the right side.
    SensorResult:
      type: object
      required: [selected]
      properties:
        selected: { type: array, description: 'The outputs to measure, from 1.', items: { type: integer } }
        gains: { $ref: '#/components/schemas/Vector', description: 'For `l1`, the gains before rounding.' }
        relaxedCost: { type: number, description: 'For `l1`, the total cost before rounding.' }
        frontier:
          type: array
          items:
            type: object
            required: [count, selected, pruned, codesigned]
            properties:
              count: { type: integer }
              selected: { type: array, items: { type: integer } }
              pruned: { $ref: '#/components/schemas/FrontierPoint' }
              codesigned: { $ref: '#/components/schemas/FrontierPoint' }
    FrontierPoint:
      description: Null where no feasible design was found with so few sensors.
      type: [object, 'null']
      required: [design, cost, estimationError]
      properties:
        design: { $ref: '#/components/schemas/Design' }
        cost: { $ref: '#/components/schemas/Cost' }
        estimationError: { type: number }
    GradientCheck:
      type: object
      required: [relativeError, analytic, finiteDifference]
      properties:
        relativeError: { type: number }
        analytic: { $ref: '#/components/schemas/Design' }
        finiteDifference:
          type: object
          description: By name, like a design. An entry is null where the box or the model leaves no room for a step.
          additionalProperties: { type: [number, 'null', array], items: { type: [number, 'null'] } }
    ValidationReport:
      type: object
      required: [trajectories, steps, baseline, design, difference]
      properties:
        trajectories: { type: integer }
        steps: { type: integer }
        baseline:
          description: Null if the baseline is infeasible.
          oneOf: [{ $ref: '#/components/schemas/Simulated' }, { type: 'null' }]
        design: { $ref: '#/components/schemas/Simulated' }
        difference:
          description: Design minus baseline, run by run.
          oneOf: [{ $ref: '#/components/schemas/Simulated' }, { type: 'null' }]
    Simulated:
      type: object
      required: [cost, estimationError, diverged]
      properties:
        cost: { $ref: '#/components/schemas/Estimate' }
        estimationError: { $ref: '#/components/schemas/Estimate' }
        diverged: { type: integer, description: The runs left out of the means. }
        infeasibleSteps: { type: integer, description: The MPC steps that had no feasible plan. }
        traces:
          type: object
          required: [stepStride, percentileRuns, states, inputs, estimationError]
          properties:
            stepStride: { type: integer, description: 'The steps between two entries of a trace: 1, unless the runs are very long.' }
            percentileRuns: { type: integer, description: The evenly spaced runs that the percentiles come from. Means use every run. }
            states: { type: array, items: { $ref: '#/components/schemas/Trace' } }
            inputs: { type: array, items: { $ref: '#/components/schemas/Trace' } }
            estimationError: { $ref: '#/components/schemas/Trace' }
    Estimate:
      type: object
      description: A number is null if too few runs were left to compute it.
      required: [mean, standardError]
      properties:
        mean: { type: [number, 'null'] }
        standardError: { type: [number, 'null'] }
    Trace:
      type: object
      description: One signal's mean and percentiles over the runs, at each step.
      required: [name, mean, p5, p95]
      properties:
        name: { type: string }
        mean: { $ref: '#/components/schemas/Vector' }
        p5: { $ref: '#/components/schemas/Vector' }
        p95: { $ref: '#/components/schemas/Vector' }

    # Jobs

    JobTask: { type: string, enum: [optimize, evaluate] }
    JobStatus: { type: string, enum: [queued, running, succeeded, failed, cancelled] }
    Priority: { type: string, enum: [low, normal, high] }
    Time: { type: string, format: date-time }
    OptionalTime: { type: [string, 'null'], format: date-time }
    Job:
      type: object
      required: [id, name, labels, task, status, priority, tuner, createdAt, startedAt, finishedAt, createdBy, problemHash, engineVersion, progress, result, error]
      properties:
        id: { type: string }
        name: { type: [string, 'null'] }
        labels: { type: object, additionalProperties: { type: string } }
        task: { $ref: '#/components/schemas/JobTask' }
        status: { $ref: '#/components/schemas/JobStatus' }
        priority: { type: string, enum: [low, normal, high, retune] }
        tuner: { type: [string, 'null'], description: The tuner that it was run for. }
        createdAt: { $ref: '#/components/schemas/Time' }
        startedAt: { $ref: '#/components/schemas/OptionalTime' }
        finishedAt: { $ref: '#/components/schemas/OptionalTime' }
        createdBy: { type: string }
        problemHash: { type: string }
        engineVersion: { type: string }
        progress: { $ref: '#/components/schemas/Progress' }
        result: { oneOf: [{ $ref: '#/components/schemas/JobResult' }, { type: 'null' }] }
        error: { oneOf: [{ $ref: '#/components/schemas/JobError' }, { type: 'null' }] }
    Progress:
      type: object
      required: [startsDone, startsTotal, best]
      properties:
        startsDone: { type: integer }
        startsTotal: { type: integer, description: The starts planned so far. Sensor selection adds more as it goes. }
        best:
          type: [object, 'null']
          required: [design, cost]
          properties:
            design: { $ref: '#/components/schemas/Design' }
            cost: { $ref: '#/components/schemas/Cost' }
    JobEvent:
      type: object
      required: [type, at]
      properties:
        type: { type: string, enum: [status, progress, finished] }
        at: { $ref: '#/components/schemas/Time' }
        status: { $ref: '#/components/schemas/JobStatus' }
        progress: { $ref: '#/components/schemas/Progress' }
        error: { $ref: '#/components/schemas/JobError' }
        iterates:
          type: array
          description: With `progress`, the iterates stored since the last event.
          items:
            type: object
            required: [start, iteration, total]
            properties:
              start: { type: integer }
              iteration: { type: integer }
              total: { type: number }
    Start:
      type: object
      required: [start, purpose, status, first, end, termination, error, iterations, evaluations, attempts]
      properties:
        start: { type: integer }
        purpose: { type: string }
        status: { type: string, enum: [queued, running, ended] }
        first: { $ref: '#/components/schemas/StartPoint' }
        end: { $ref: '#/components/schemas/StartPoint' }
        termination:
          type: [string, 'null']
          enum: [converged, stalled, iteration-limit, time-limit, cancelled, evaluated, failed, null]
        error: { oneOf: [{ $ref: '#/components/schemas/JobError' }, { type: 'null' }] }
        iterations: { type: integer, description: The number of its last iterate. }
        evaluations: { type: integer }
        attempts: { type: integer, description: How often a worker has taken it up. }
    StartPoint:
      type: [object, 'null']
      required: [design, cost]
      properties:
        design: { $ref: '#/components/schemas/Design' }
        cost: { $ref: '#/components/schemas/Cost' }
    Iterate:
      type: object
      required: [start, iteration, design, cost, gradient, stationarity, evaluations, sensors, hasDuals]
      properties:
        start: { type: integer }
        iteration: { type: integer }
        design: { $ref: '#/components/schemas/Design' }
        cost: { $ref: '#/components/schemas/Cost' }
        gradient: { $ref: '#/components/schemas/Design' }
        stationarity: { type: number, description: The figure that `search.tolerance` bounds. }
        evaluations: { type: integer, description: The inner solves that its start had made. }
        sensors:
          type: [object, 'null']
          required: [selected]
          properties:
            selected: { type: array, items: { type: integer } }
            gains: { $ref: '#/components/schemas/Vector' }
        hasDuals: { type: boolean }
    Duals:
      type: object
      required: [scenarios]
      properties:
        scenarios: { type: array, items: { $ref: '#/components/schemas/ScenarioDuals' } }
    ScenarioDuals:
      type: object
      required: [name]
      properties:
        name: { type: string }
        control: { $ref: '#/components/schemas/DualPart' }
        estimation: { $ref: '#/components/schemas/DualPart' }
        plan: { $ref: '#/components/schemas/DualPart' }
    DualPart:
      type: object
      description: In the user's units, for the discrete-time problem.
      required: [multipliers, sensitivities, residuals]
      properties:
        multipliers: { type: array, items: { $ref: '#/components/schemas/Multiplier' } }
        sensitivities:
          type: object
          description: The derivative of this part's value by each of A, B, C, Q, R, N, W and V that it depends on. A vertex's come as `vertex1.A`.
          additionalProperties: { $ref: '#/components/schemas/Rows' }
        residuals: { type: object, additionalProperties: { type: number } }
    Multiplier:
      type: object
      required: [name, value]
      properties:
        name:
          type: string
          description: |
            `lyapunov`, `epigraph`, `bounded-real`, `effort-cap`, `variance-cap`, `mean-costate`,
            `covariance-costate`, `input-bound`, `constraint` or `positive-covariance`.
        vertex: { type: integer, description: 0 is the base plant. }
        step: { type: integer }
        value:
          anyOf: [{ type: number }, { $ref: '#/components/schemas/Vector' }, { $ref: '#/components/schemas/Rows' }]
    HistoryEntry:
      type: object
      required: [status, at, actor]
      properties:
        status: { $ref: '#/components/schemas/JobStatus' }
        at: { $ref: '#/components/schemas/Time' }
        actor: { type: string }
        reason: { type: string }
    Verification:
      type: object
      required: [verified, checks]
      properties:
        verified: { type: boolean }
        checks: { type: array, items: { $ref: '#/components/schemas/VerificationCheck' } }
    VerificationCheck:
      type: object
      required: [name, passed, value, tolerance]
      properties:
        name: { type: string }
        scenario: { type: string }
        passed: { type: boolean }
        value: { type: [number, 'null'], description: What was measured; null if it could not be. }
        tolerance: { type: number }
        message: { type: string }
    Comparison:
      type: object
      required: [id, other, sameProblem, document, design, cost]
      properties:
        id: { type: string }
        other: { type: string }
        sameProblem: { type: boolean, description: Whether the problem hashes are equal. }
        document: { type: array, items: { $ref: '#/components/schemas/Difference' } }
        design: { type: array, items: { $ref: '#/components/schemas/Difference' } }
        cost: { type: array, items: { $ref: '#/components/schemas/Difference' } }
    Difference:
      type: object
      description: A side is absent where that job has nothing at the pointer.
      required: [pointer]
      properties:
        pointer: { type: string }
        value: { description: In the first job. }
        other: { description: In the other job. }
        change: { type: number, description: '`other` minus `value`, where both are numbers.' }

    # Tuners

    TunerPolicy:
      type: object
      additionalProperties: false
      properties:
        minImprovement:
          type: number
          minimum: 0
          maximum: 1
          description: The fraction of the baseline's total cost that a new design must save; 0 if absent.
        maxStep:
          type: object
          description: How far one event may move each named parameter.
          additionalProperties: { type: [number, array], minimum: 0, items: { type: number, minimum: 0 } }
    TunerDefinition:
      type: object
      additionalProperties: false
      required: [problem]
      properties:
        problem:
          description: A problem document, or its YAML or JSON as text.
          oneOf: [{ $ref: '#/components/schemas/ProblemDocument' }, { type: string }]
        policy: { $ref: '#/components/schemas/TunerPolicy' }
    Tuner:
      type: object
      required: [name, design, revision, job, latest, policy, problemHash, createdAt, updatedAt]
      properties:
        name: { type: string }
        design:
          description: The design in force; null until a first one is adopted.
          oneOf: [{ $ref: '#/components/schemas/Design' }, { type: 'null' }]
        revision: { type: [integer, 'null'], description: The revision in force. }
        job: { type: [string, 'null'], description: 'The job that gave the design in force, with its gains.' }
        latest: { $ref: '#/components/schemas/Revision', description: 'The newest revision, whatever its outcome.' }
        policy: { $ref: '#/components/schemas/TunerPolicy' }
        problemHash: { type: string }
        createdAt: { $ref: '#/components/schemas/Time' }
        updatedAt: { $ref: '#/components/schemas/Time' }
    TunerEvent:
      type: object
      additionalProperties: false
      required: [set]
      properties:
        set:
          $ref: '#/components/schemas/NamedValues'
          description: The definitions that now differ from the base problem. Events do not accumulate.
    CloudEvent:
      type: object
      required: [specversion, id, source, type]
      properties:
        specversion: { type: string, const: '1.0' }
        id: { type: string, minLength: 1 }
        source: { type: string, minLength: 1 }
        type: { type: string, minLength: 1 }
        data: { $ref: '#/components/schemas/TunerEvent' }
        data_base64: { type: string }
    Rollback:
      type: object
      additionalProperties: false
      required: [revision]
      properties:
        revision: { type: integer, minimum: 1, maximum: 2147483647 }
    Revision:
      type: object
      required: [tuner, revision, cause, event, job, outcome, design, improvement, error, createdBy, createdAt, settledAt]
      properties:
        tuner: { type: string }
        revision: { type: integer }
        cause: { type: string, enum: [definition, event, rollback] }
        event:
          type: [object, 'null']
          description: The event, with the attributes of the CloudEvent that carried it.
          required: [set]
          properties:
            set: { $ref: '#/components/schemas/NamedValues' }
            id: { type: string }
            source: { type: string }
            type: { type: string }
            subject: { type: string }
            time: { type: string }
        rollbackOf: { type: integer, description: The revision whose design was put back. }
        job: { type: [string, 'null'] }
        outcome: { type: string, enum: [pending, adopted, kept, superseded, failed] }
        design:
          description: The design in force once it was adopted or kept; otherwise null.
          oneOf: [{ $ref: '#/components/schemas/Design' }, { type: 'null' }]
        improvement: { type: [number, 'null'], description: The fraction of the baseline's total cost saved. }
        error: { oneOf: [{ $ref: '#/components/schemas/JobError' }, { type: 'null' }] }
        createdBy: { type: string }
        createdAt: { $ref: '#/components/schemas/Time' }
        settledAt: { $ref: '#/components/schemas/OptionalTime' }

    # Webhooks and keys

    NotificationType: { type: string, enum: [job.finished, tuner.revised] }
    Notification:
      type: object
      required: [type, timestamp, data]
      properties:
        type: { $ref: '#/components/schemas/NotificationType' }
        timestamp: { $ref: '#/components/schemas/Time' }
        data:
          description: The job, or the revision.
          anyOf: [{ $ref: '#/components/schemas/Job' }, { $ref: '#/components/schemas/Revision' }]
    WebhookDefinition:
      type: object
      additionalProperties: false
      required: [url]
      properties:
        url: { type: string, maxLength: 2000 }
        events:
          type: array
          description: All of them if absent.
          minItems: 1
          items: { $ref: '#/components/schemas/NotificationType' }
        description: { type: string, maxLength: 500 }
    Webhook:
      type: object
      required: [id, url, events, description, createdBy, createdAt]
      properties:
        id: { type: string }
        url: { type: string }
        events: { type: array, items: { $ref: '#/components/schemas/NotificationType' } }
        description: { type: [string, 'null'] }
        createdBy: { type: string }
        createdAt: { $ref: '#/components/schemas/Time' }
    NewWebhook:
      allOf:
        - $ref: '#/components/schemas/Webhook'
        - { type: object, required: [secret], properties: { secret: { type: string } } }
    Delivery:
      type: object
      required: [id, type, status, attempts, createdAt, nextAttemptAt]
      properties:
        id: { type: string, description: Sent as `webhook-id`. }
        type: { $ref: '#/components/schemas/NotificationType' }
        status: { type: string, enum: [pending, delivered, failed] }
        attempts:
          type: array
          items:
            type: object
            required: [at, statusCode, error, durationMs]
            properties:
              at: { $ref: '#/components/schemas/Time' }
              statusCode: { type: [integer, 'null'] }
              error: { type: [string, 'null'] }
              durationMs: { type: number }
        createdAt: { $ref: '#/components/schemas/Time' }
        nextAttemptAt: { $ref: '#/components/schemas/OptionalTime' }
    Scope: { type: string, enum: [read, submit, admin] }
    KeyDefinition:
      type: object
      additionalProperties: false
      required: [name, scopes]
      properties:
        name: { type: string, minLength: 1, maxLength: 100 }
        scopes: { type: array, minItems: 1, items: { $ref: '#/components/schemas/Scope' } }
    ApiKey:
      type: object
      required: [id, name, scopes, createdBy, createdAt, revokedAt]
      properties:
        id: { type: string }
        name: { type: string }
        scopes: { type: array, items: { $ref: '#/components/schemas/Scope' } }
        createdBy: { type: string }
        createdAt: { $ref: '#/components/schemas/Time' }
        revokedAt: { $ref: '#/components/schemas/OptionalTime' }
    NewApiKey:
      allOf:
        - $ref: '#/components/schemas/ApiKey'
        - type: object
          required: [key]
          properties:
            key: { type: string, description: 'Send it as `Authorization: Bearer`.' }

    # The rest

    Example:
      type: object
      required: [name, description, text]
      properties:
        name: { type: string }
        description: { type: string }
        text: { type: string, description: 'The document, as YAML.' }
    Health:
      type: object
      required: [status]
      properties:
        status: { type: string, const: ok }
        version: { type: string }
        queue: { type: string, enum: [redis, postgres] }
    Position:
      type: object
      description: A place in the submitted text, counted from 1.
      required: [line, column]
      properties:
        line: { type: integer }
        column: { type: integer }
    Fault:
      type: object
      required: [pointer, message]
      properties:
        pointer: { type: string, description: A JSON Pointer into the body. }
        parameter: { type: string, description: 'The parameter or header at fault, where it is not the body.' }
        message: { type: string }
        line: { type: integer, description: 'Inside the expression, from 1.' }
        column: { type: integer, description: 'Inside the expression, from 1.' }
        source: { $ref: '#/components/schemas/Position' }
    ProblemDetails:
      type: object
      required: [type, title, status, code]
      properties:
        code: { type: string, description: 'A stable name for the kind of error, such as `not-found`.' }
        type: { type: string }
        title: { type: string }
        status: { type: integer }
        detail: { type: string }
        instance: { type: string }
        requestId: { type: string, description: Finds this request in the logs. }
        errors: { type: array, items: { $ref: '#/components/schemas/Fault' } }
    NextCursor: { type: [string, 'null'], description: Null on the last page. }
    JobPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Job' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    StartPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Start' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    IteratePage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Iterate' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    HistoryPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/HistoryEntry' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    TunerPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Tuner' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    RevisionPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Revision' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    WebhookPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Webhook' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    DeliveryPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Delivery' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    ApiKeyPage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/ApiKey' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
    ExamplePage:
      type: object
      required: [items, nextCursor]
      properties:
        items: { type: array, items: { $ref: '#/components/schemas/Example' } }
        nextCursor: { $ref: '#/components/schemas/NextCursor' }
