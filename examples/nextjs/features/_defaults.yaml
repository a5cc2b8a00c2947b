options:
  title: Welcome
  checkout:
    steps: [cart, address, payment, review]
    timeoutMs: 5000
  api:
    refusal: null
