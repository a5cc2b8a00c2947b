metadata:
  details: The kill switch. It puts back all that checkout/fast changes.
  isPersistent: true
options:
  checkout:
    steps: [cart, address, payment, review]
    timeoutMs: 5000
