# One variant makes a percentage rollout. Raising the coverage adds users, and takes nobody out.
unit: /user/id
coverage: 0.25
variants:
  - { name: fast, features: [checkout/fast] }
