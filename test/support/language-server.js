import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "jsonc-parser";
import { ROOT } from "./files.js";

const SERVER = join(ROOT, "node_modules/yaml-language-server/bin/yaml-language-server");

/** The real yaml-language-server, set up from a folder's VS Code settings. With its stores off, it fetches nothing. */
export async function languageServer(root) {
  const settings = parse(readFileSync(join(root, ".vscode/settings.json"), "utf8"));
  const off = { enable: false };
  const yaml = {
    schemas: settings["yaml.schemas"],
    schemaStore: off,
    kubernetesCRDStore: off,
    validate: true,
    completion: true,
  };
  const child = spawn(process.execPath, [SERVER, "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  // A last request may be answered after the server is stopped.
  child.stdin.on("error", (error) => {
    if (!child.killed) throw error;
  });
  const waiting = new Map();
  const next = (key) => new Promise((resolve) => waiting.set(key, resolve));
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const receive = ({ id, method, params, result }) => {
    if (method === undefined) waiting.get(id)?.(result);
    else if (method === "textDocument/publishDiagnostics") waiting.get(params.uri)?.(params.diagnostics);
    else if (method === "workspace/configuration") {
      send({ id, result: params.items.map(({ section }) => (section === "yaml" ? yaml : {})) });
      waiting.get("configured")?.();
    } else if (id !== undefined) send({ id, result: null });
  };
  let buffer = Buffer.alloc(0);
  child.stdout.on("data", (chunk) => {
    buffer = Buffer.concat([buffer, chunk]);
    for (let head = buffer.indexOf("\r\n\r\n"); head >= 0; head = buffer.indexOf("\r\n\r\n")) {
      const end = head + 4 + Number(/\d+/.exec(buffer.subarray(0, head).toString()));
      if (buffer.length < end) return;
      receive(JSON.parse(buffer.subarray(head + 4, end).toString()));
      buffer = buffer.subarray(end);
    }
  });
  let count = 0;
  const request = (method, params) => {
    send({ id: ++count, method, params });
    return next(count);
  };
  const opened = new Set();
  /** Each # in the path becomes a new number, so that cases which run at once don't share a file. */
  const open = (path, text) => {
    const uri = pathToFileURL(join(root, path.replace("#", ++count))).href;
    if (opened.has(uri)) send({ method: "textDocument/didClose", params: { textDocument: { uri } } });
    opened.add(uri);
    send({
      method: "textDocument/didOpen",
      params: { textDocument: { uri, languageId: "yaml", version: 1, text } },
    });
    return uri;
  };

  const rootUri = pathToFileURL(root).href;
  const capabilities = { workspace: { configuration: true } };
  await request("initialize", {
    processId: process.pid,
    rootUri,
    capabilities,
    workspaceFolders: [{ uri: rootUri, name: "project" }],
  });
  send({ method: "initialized", params: {} });
  await next("configured");
  return {
    problems: async (path, text) => (await next(open(path, text))).map(({ message }) => message),
    /** What is offered at the end of the text. */
    async offers(path, text) {
      const rows = text.split("\n");
      const position = { line: rows.length - 1, character: rows.at(-1).length };
      const list = await request("textDocument/completion", {
        textDocument: { uri: open(path, text) },
        position,
      });
      return list.items.map(({ label }) => label);
    },
    stop: () => child.kill(),
  };
}
