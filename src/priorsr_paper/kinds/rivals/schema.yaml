required: [sources]
properties:
  sources: {$ref: "#/$defs/sources"}
  compare: {$ref: "#/$defs/compare"}
