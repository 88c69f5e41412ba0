required: [panels]
properties:
  compare: {$ref: "#/$defs/compare"}
  panels:
    type: object
    minProperties: 1
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [n, s, m, density]
      properties:
        n: {$ref: "#/$defs/count", maximum: 1048576}
        s: {$ref: "#/$defs/s"}
        m: {$ref: "#/$defs/m"}
        separation: {$ref: "#/$defs/separation"}
        trials: {type: integer, minimum: 0}
        density:
          type: object
          additionalProperties: false
          properties:
            levels:
              type: array
              maxItems: 19200
              items: {type: number, minimum: 0}
              contains: {exclusiveMinimum: 0}
            bumps: {type: array, minItems: 1, items: {type: number, minimum: 0, maximum: 1}}
            width: {type: number, minimum: 1.0e-4}
            floor: {type: number, minimum: 0, maximum: 1}
          dependentRequired: {bumps: [width], width: [bumps]}
          allOf:
            - description: give levels or bumps, and not both
              not: {oneOf: [{required: [levels, bumps]}, {propertyNames: {enum: [floor]}}]}
        steps: {$ref: "#/$defs/count", maximum: 1000}
        history: {$ref: "#/$defs/counts"}
        shift: {$ref: "#/$defs/numbers"}
