options:
  banner:
    text: Free shipping today
