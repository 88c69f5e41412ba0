required: [array]
properties:
  compare: {$ref: "#/$defs/compare"}
  array:
    type: object
    additionalProperties: false
    required: [sensors, s, snr_db, snapshots]
    properties:
      sensors: {$ref: "#/$defs/count", maximum: 1024}
      s: {$ref: "#/$defs/s"}
      separation: {$ref: "#/$defs/separation"}
      snr_db: {$ref: "#/$defs/numbers"}
      snapshots: {$ref: "#/$defs/counts"}
      prior: {$ref: "#/$defs/prior", propertyNames: {enum: [bands, density, weights]}}
