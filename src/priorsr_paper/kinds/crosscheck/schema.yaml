required: [n, s, m, prior, outside_weight]
properties:
  n: {$ref: "#/$defs/n"}
  s: {$ref: "#/$defs/s"}
  m: {$ref: "#/$defs/m"}
  separation: {$ref: "#/$defs/separation"}
  prior: {$ref: "#/$defs/prior", required: [bands, known], propertyNames: {enum: [bands, known]}}
  outside_weight: {$ref: "#/$defs/positive"}
  solver: {enum: [sdp, sdp-gram]}
