options:
  checkout:
    express: false
    steps: [Cart, Address, Payment, Review]
  # The server exposes only "checkout", so no browser sees this.
  fraud:
    mostTries: 3
