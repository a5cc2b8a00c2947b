unit: /user/id
rules:
  - conditions: { segment: staff }
  # Raising the percent adds users, and takes the feature from nobody.
  - percent: 25
# Older apps can't show the new steps. To stop the feature for everybody, write "kill: true".
kill: { conditions: { jsonPointer: /app/version, version: "<4.2" } }
