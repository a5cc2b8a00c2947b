/email: text
