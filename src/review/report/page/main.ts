import { DATA_ID, type ReportData } from "../data.js";
import { element } from "./dom.js";
import { featureList } from "./feature-list.js";
import { header } from "./header.js";
import { openSnapshot } from "./open.js";
import { problemBox } from "./parts.js";
import { selectionPanel } from "./selection-panel.js";
import { Session } from "./session.js";
import { tabs } from "./tabs.js";
import "./styles/index.css";

try {
  const data = JSON.parse(document.getElementById(DATA_ID)?.textContent ?? "") as ReportData;
  const session = new Session(openSnapshot(data));
  document.title = `${data.directories.join(", ")} · optifold report`;
  document.body.replaceChildren(
    header(data),
    element("main", {}, featureList(session), selectionPanel(session), tabs(session)),
  );
} catch (error) {
  document.body.replaceChildren(problemBox("This report can't be opened.", error));
}
