import { readFileSync } from "node:fs";
import { createServer } from "node:http";

// Sends the answers in a file in turn. It doesn't even read the requests.

const answers = JSON.parse(readFileSync(process.argv[2], "utf8"));
let sent = 0;
const server = createServer({ keepAliveTimeout: 65_000 }, (_, response) => {
  const { headers, body } = answers[sent++ % answers.length];
  response.writeHead(200, headers).end(body);
}).listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
