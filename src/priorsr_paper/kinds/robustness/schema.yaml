required: [sweeps]
properties:
  sweeps:
    type: object
    minProperties: 1
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [n, s, m, prior]
      properties:
        n: {$ref: "#/$defs/n"}
        s: {$ref: "#/$defs/s"}
        m: {$ref: "#/$defs/m"}
        separation: {$ref: "#/$defs/separation"}
        prior: {$ref: "#/$defs/prior"}
