metadata:
  details: Two steps in place of four.
options:
  checkout:
    express: true
    steps: [Cart, Payment]
