options:
  checkout:
    steps: [cart, address, payment, review]
    timeoutMs: 5000
