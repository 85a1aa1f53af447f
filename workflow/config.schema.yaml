# The names of problems, regularizers and bases are checked in running/configuration.py.
$schema: "https://json-schema.org/draft/2020-12/schema"
type: object
additionalProperties: false
required:
  - size
  - eta
  - delta
  - shift
  - seed
  - problems
  - noise_levels
  - regularizers
  - draws
  - side_draws
  - batches
  - study_draws
  - study_problems
  - study_regularizers
properties:
  size: { type: integer, minimum: 8 }
  eta: { type: number, minimum: 1 }
  delta: { type: number, exclusiveMinimum: 0 }
  shift: { type: number }
  seed: { type: integer, minimum: 0 }
  problems: &names { type: array, minItems: 1, uniqueItems: true, items: { type: string } }
  noise_levels:
    type: array
    minItems: 1
    uniqueItems: true
    items: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
  regularizers: *names
  draws: &count { type: integer, minimum: 1 }
  side_draws: *count
  batches: *count
  study_draws: *count
  feature_draws: { type: integer, minimum: 1, default: 14 }
  study_problems: *names
  study_regularizers: *names
  own_regularizers:
    type: object
    default: {}
    propertyNames: { type: string, pattern: "^[A-Za-z][A-Za-z0-9_]*$" }
    additionalProperties:
      type: object
      additionalProperties: false
      if: { required: [file] }
      then: { maxProperties: 1 }
      else: { required: [base, null_vectors] }
      properties:
        file: { type: string }
        base: { type: string }
        null_vectors: { type: array, minItems: 1, items: { type: string } }
        symmetric: { type: boolean }
  own_solvers:
    type: object
    default: {}
    propertyNames: { type: string, pattern: "^[A-Za-z][A-Za-z0-9_-]*$" }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [file, function]
      properties:
        file: { type: string, pattern: "\\.py$" }
        function: { type: string }
