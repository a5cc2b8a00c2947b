metadata:
  aliases: [A]
  owners: team-a@example.com
options:
  myConfig:
    myArray: [1, 2]
    myObject: { two: 22 }
