members: { jsonPointer: /user/id, in: [ada, grace] }
