options:
  api:
    refusal: Please update the app.
