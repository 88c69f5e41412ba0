$schema: "https://json-schema.org/draft/2020-12/schema"
title: The workflow's config. config/README.md explains the keys.
type: object
additionalProperties: false
required: [seed, results_dir, figures_dir, solver, tolerance, batch_size, success, experiments]
properties:
  seed: {type: integer, minimum: 0, maximum: 9223372036854775807}
  results_dir: {$ref: "#/$defs/folder"}
  figures_dir: {$ref: "#/$defs/folder"}
  reference_dir: {$ref: "#/$defs/folder"}
  solver: {enum: [exchange, sdp]}
  tolerance: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  batch_size: {$ref: "#/$defs/count"}
  trial: {type: string}
  run:
    type: [string, array]
    items: {type: string}
    minItems: 1
    uniqueItems: true
  success:
    type: object
    additionalProperties: false
    required: [frequency, coefficient, spurious, loose_frequency]
    properties:
      frequency: {$ref: "#/$defs/positive"}
      coefficient: {$ref: "#/$defs/positive"}
      spurious: {$ref: "#/$defs/positive"}
      loose_frequency: {$ref: "#/$defs/positive"}
  experiments:
    type: object
    propertyNames:
      description: an experiment's name is a letter followed by letters, digits and underscores
      type: string
      pattern: "^[A-Za-z][A-Za-z0-9_]*$"
    additionalProperties: {$ref: "#/$defs/experiment"}

$defs:
  folder:
    description: a folder's name is not empty and holds no braces
    type: string
    pattern: "^[^{}]+$"
  count: {type: integer, minimum: 1}
  positive: {type: number, exclusiveMinimum: 0}
  positives: {type: array, minItems: 1, items: {$ref: "#/$defs/positive"}}
  sweep: {minItems: 1, uniqueItems: true}
  range:
    description: a range reads like 4..10, s+1..3s or 3s
    pattern: "^(\\d+|\\d*s([+-]\\d+)?)(\\.\\.(\\d+|\\d*s([+-]\\d+)?))?$"
  n:
    $ref: "#/$defs/sweep"
    type: [integer, array]
    minimum: 1
    maximum: 1048576
    items: {type: integer, minimum: 1, maximum: 1048576}
  s:
    $ref: "#/$defs/sweep"
    type: [integer, array]
    minimum: 1
    items: {$ref: "#/$defs/count"}
  m:
    allOf: [{$ref: "#/$defs/sweep"}, {$ref: "#/$defs/range"}]
    type: [integer, array, string]
    minimum: 1
    items: {$ref: "#/$defs/count"}
  one_separation:
    description: a separation is a number from 0 to 0.5, none, 1/(n-1) or 1/floor((n-1)/4)
    minimum: 0
    maximum: 0.5
    pattern: "^(none|1/\\(n-1\\)|1/floor\\(\\(n-1\\)/4\\))$"
  separation:
    allOf: [{$ref: "#/$defs/sweep"}, {$ref: "#/$defs/one_separation"}]
    type: [number, string, array]
    items: {$ref: "#/$defs/one_separation", type: [number, string]}

  prior:
    type: object
    additionalProperties: false
    properties:
      bands:
        type: array
        minItems: 1
        items:
          type: array
          minItems: 2
          maxItems: 2
          items: {type: number, minimum: 0, maximum: 1}
      density: {$ref: "#/$defs/positives"}
      weights: {$ref: "#/$defs/positives"}
      half_width: {type: number, minimum: 1.0e-12, exclusiveMaximum: 0.5}
      known:
        allOf: [{$ref: "#/$defs/sweep"}, {$ref: "#/$defs/range"}]
        type: [integer, array, string]
        minimum: 0
        items: {type: integer, minimum: 0}
    dependentRequired: {density: [bands], weights: [bands]}
    allOf:
      - description: give density or weights, not both
        not: {type: object, required: [density, weights]}
      - description: give bands or half_width, not both
        not: {type: object, required: [bands, half_width]}

  experiment:
    type: object
    additionalProperties: false
    required: [trials]
    properties:
      title: {type: string}
      kind: {enum: [recovery, crosscheck, refinement, noise]}
      figure: {enum: [duals, curves, maps, counts, none]}
      trials: {$ref: "#/$defs/count"}
      n: {$ref: "#/$defs/n"}
      s: {$ref: "#/$defs/s"}
      m: {$ref: "#/$defs/m"}
      separation: {$ref: "#/$defs/separation"}
      prior: {$ref: "#/$defs/prior"}
      outside_weight: {$ref: "#/$defs/positive"}
      snr_db: {$ref: "#/$defs/sweep", type: [number, array], items: {type: number}}
      sources:
        type: object
        minProperties: 1
        additionalProperties:
          type: [object, "null"]
          additionalProperties: false
          properties:
            s: {$ref: "#/$defs/s"}
            m: {$ref: "#/$defs/m"}
    allOf:
      - if: {properties: {kind: {const: recovery}}}
        then:
          required: [n, s, m]
          propertyNames: {enum: [title, kind, figure, trials, n, s, m, separation, prior]}
      - if: {required: [kind], properties: {kind: {const: refinement}}}
        then:
          required: [sources]
          propertyNames: {enum: [title, kind, trials, sources]}
      - if: {required: [kind], properties: {kind: {const: crosscheck}}}
        then:
          required: [n, s, m, prior, outside_weight]
          propertyNames: {enum: [title, kind, trials, n, s, m, separation, prior, outside_weight]}
          properties:
            prior: {required: [bands, known], propertyNames: {enum: [bands, known]}}
      - if: {required: [kind], properties: {kind: {const: noise}}}
        then:
          required: [n, s, m, snr_db]
          propertyNames: {enum: [title, kind, trials, n, s, m, separation, prior, snr_db]}
          properties:
            prior: {propertyNames: {enum: [bands, density, weights, half_width]}}
