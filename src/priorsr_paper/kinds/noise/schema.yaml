required: [n, s, m, snr_db]
properties:
  n: {$ref: "#/$defs/n"}
  s: {$ref: "#/$defs/s"}
  m: {$ref: "#/$defs/m"}
  separation: {$ref: "#/$defs/separation"}
  snr_db: {$ref: "#/$defs/numbers"}
  prior:
    $ref: "#/$defs/prior"
    propertyNames: {enum: [bands, density, weights, half_width, near, outside, stray]}
  compare: {$ref: "#/$defs/compare"}
