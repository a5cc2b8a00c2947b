# yaml-language-server: $schema=../../schema/feature.json
metadata:
  aliases: [refunds]
  owners: support@example.com
  bestBeforeDate: 2099-06-30
imports: [shared/base]
options:
  assistant:
    model: large
    tools: { $append: [refund] }
    prompt:
      values:
        extra: " You may refund up to <<limit>> without asking."
        limit: 50 dollars
