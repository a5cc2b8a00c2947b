unit: /user/id
rules:
  - conditions: { jsonPointer: /user/id, in: [ada, grace] }
  - percent: 25
