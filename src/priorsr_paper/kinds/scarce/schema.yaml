required: [signal]
properties:
  compare: {$ref: "#/$defs/compare"}
  signal:
    type: object
    additionalProperties: false
    required: [n, s, m, snr_db, density]
    properties:
      n: {$ref: "#/$defs/count", maximum: 1024}
      s: {$ref: "#/$defs/count"}
      m: {$ref: "#/$defs/counts", minimum: 3, items: {minimum: 3}}
      separation: {$ref: "#/$defs/one_separation", type: [number, string]}
      snr_db: {type: number, maximum: 100}
      density: {$ref: "#/$defs/density"}
