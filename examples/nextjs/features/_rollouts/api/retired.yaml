rules:
  - conditions: { jsonPointer: /app/version, version: "<4" }
