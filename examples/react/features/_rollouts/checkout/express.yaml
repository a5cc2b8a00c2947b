unit: /targetingKey
rules:
  - conditions: { jsonPointer: /plan, equals: pro }
  - percent: 25
kill: false
