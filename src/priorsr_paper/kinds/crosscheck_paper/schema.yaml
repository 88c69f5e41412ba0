required: [sources]
properties:
  sources: {$ref: "#/$defs/sources"}
  solver: {enum: [sdp, sdp-gram]}
