metadata:
  details: Two steps in place of four.
options:
  checkout:
    steps: [cart, payment]
    timeoutMs: 2000
