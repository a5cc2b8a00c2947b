# yaml-language-server: $schema=../../schema/experiment.json
unit: /user/id
coverage: 0.2
variants:
  - { name: control, weight: 1 }
  - { name: fast, weight: 1, features: [checkout/fast] }
