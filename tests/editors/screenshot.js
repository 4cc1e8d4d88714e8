// Usage: screenshot.js FILE.png [THEME]
// The manual's picture: an error on its subterm, a hover, and the goals in a script.

import fs from "node:fs";
import path from "node:path";
import { Code, shows } from "./code.js";
import { HERE, makeWorkspace } from "./workspace.js";

const [file, theme = "Default Dark Modern"] = process.argv.slice(2);
const workspace = makeWorkspace();
const code = new Code(workspace);
fs.copyFileSync(path.join(HERE, "screenshot.ma"), path.join(workspace.project, "even.ma"));
try {
  const settings = {
    "workbench.colorTheme": theme,
    "workbench.activityBar.location": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontFamily": "DejaVu Sans Mono",
    "editor.lightbulb.enabled": "off",
    "editor.hover.above": false,
    "editor.scrollBeyondLastLine": false,
    "editor.stickyScroll.enabled": false,
  };
  await code.start({ settings, viewport: { width: 1150, height: 530 }, scale: 1.5 });
  await code.open("even.ma");
  await shows(code.panel.locator(".link"), /Line/);
  await code.run("View: Toggle Primary Side Bar Visibility");
  await code.goTo(10, 11);
  await shows(code.panel.locator(".changed"), /IH/);
  for (let times = 0; times < 3; times++) await code.run("Increase Editor Width");
  await code.hover("; true;", "true", "is expected");
  await code.page.screenshot({ path: file });
} finally {
  await code.close();
  workspace.remove();
}
