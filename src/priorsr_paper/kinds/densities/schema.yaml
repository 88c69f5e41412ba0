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
        density: {$ref: "#/$defs/density"}
        steps: {$ref: "#/$defs/count", maximum: 1000}
        history: {$ref: "#/$defs/counts"}
        shift: {$ref: "#/$defs/numbers"}
