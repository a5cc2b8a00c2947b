# One read of "shop" needs YAML, TOML, Liquid and a regular expression. Each of those libraries
# loads on first use, which is where a bundler or a test runner is most likely to lose it.
options:
  shop:
    discount: 0
    greeting:
      $type: Optify.ConfigurableString
      base: { liquid: "Hello, {{ name | upcase }}!" }
      arguments: { name: reader }
