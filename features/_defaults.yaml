# yaml-language-server: $schema=../schema/feature.json
options:
  myConfig:
    greeting: Hello
    myArray: [1]
    myObject: { one: 1, two: 2 }
  assistant:
    model: small
    temperature: 0.7
    tools: [search]
    prompt:
      template: "<<role>> <<style>><<extra>>"
      values:
        role: You help the customers of <<shop>> with their orders.
        shop: Example Books
        style: Be warm, and explain each step.
        extra: ""
  checkout:
    steps: [cart, address, payment, review]
    timeoutMs: 5000
    retries: 0
