rules:
  - conditions: { jsonPointer: /email, matches: '^[a-z]+@example\.com$' }
