# yaml-language-server: $schema=../../schema/feature.json
metadata:
  owners: payments@example.com
  details: One page in place of four.
  bestBeforeDate: 2099-03-31
options:
  checkout:
    steps: [cart, payment]
    timeoutMs: 2000
