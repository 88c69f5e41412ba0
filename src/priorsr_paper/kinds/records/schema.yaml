properties:
  compare: {$ref: "#/$defs/compare"}
  record:
    type: object
    required: [file, m]
    # The other keys are the options of `priorsr estimate`, whose own parser checks them.
    additionalProperties: true
    properties: &own
      file: {type: string, minLength: 1}
      window: {$ref: "#/$defs/positive"}
      m: {$ref: "#/$defs/counts", minimum: 3, items: {minimum: 3}}
      shown: {$ref: "#/$defs/count"}
      blind_m: {$ref: "#/$defs/count"}
      literature: {$ref: "#/$defs/numbers"}
  polar_motion:
    type: object
    required: [m]
    properties: *own
    propertyNames:
      enum: [window, m, shown, blind_m, literature, band, known, near, outside, trend, noise, decay,
        lines, false_alarm]
if: {not: {required: [polar_motion]}}
then: {required: [record]}
