import { createHash } from "node:crypto";
import { packageFile } from "../package-file.js";
import { DATA_ID, type ReportData } from "./data.js";

/** The build makes these from the `page` folder. */
function asset(name: "page.js" | "page.css"): string {
  return packageFile(`dist/report/${name}`);
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** One self-contained page. Users' text is only in its JSON, where no `<` is left to start a tag or a comment. */
export function reportHtml(data: ReportData): string {
  const script = asset("page.js");
  const style = asset("page.css");
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>optifold report</title>
<style>${style}</style>
</head>
<body>
<p class="empty">This report needs JavaScript. If this message stays, save the file and open it in a browser.</p>
<script type="application/json" id="${DATA_ID}">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
