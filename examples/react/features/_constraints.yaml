/targetingKey: id
/plan: text
