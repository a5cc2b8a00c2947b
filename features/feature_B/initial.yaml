# yaml-language-server: $schema=../../schema/feature.json
metadata:
  aliases: [B]
  owners: team-b@example.com
  details: Greets more briefly, and adds a third value.
imports: [shared/base]
options:
  myConfig:
    myObject: { three: 3 }
