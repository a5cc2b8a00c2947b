metadata:
  details: Two steps in place of four.
options:
  title: Welcome back
  checkout:
    steps: [cart, payment]
    timeoutMs: 2000
