# yaml-language-server: $schema=../../schema/feature.json
metadata:
  owners: platform@example.com
  details: The brief voice that several features build on.
  isPersistent: true
options:
  myConfig:
    greeting: Hi
  assistant:
    prompt:
      values:
        style: Keep to three sentences.
