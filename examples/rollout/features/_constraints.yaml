/user/id: id
/app/version: text
