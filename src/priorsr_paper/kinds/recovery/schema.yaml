required: [n, s, m]
properties:
  n: {$ref: "#/$defs/n"}
  s: {$ref: "#/$defs/s"}
  m: {$ref: "#/$defs/m"}
  separation: {$ref: "#/$defs/separation"}
  prior: {$ref: "#/$defs/prior"}
  compare: {$ref: "#/$defs/compare"}
  figure: {enum: [duals, curves, maps, counts, none]}
