import { DATA_ID, type ReportData } from "../data.js";
import { header } from "./header.js";
import { openSnapshot } from "./open.js";
import { problemBox } from "./parts.js";
import { workspace } from "./workspace.js";
import "./styles/index.css";

try {
  const data = JSON.parse(document.getElementById(DATA_ID)?.textContent ?? "") as ReportData;
  const snapshot = openSnapshot(data);
  const { node, moveTo } = workspace(snapshot);
  document.title = `${data.directories.join(", ")} · optifold report`;
  document.body.replaceChildren(header(data, snapshot.catalog, moveTo), node);
} catch (error) {
  document.body.replaceChildren(problemBox("This report can't be opened.", error));
}
