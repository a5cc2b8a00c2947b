// What Node.js takes to start, with nothing to do.
