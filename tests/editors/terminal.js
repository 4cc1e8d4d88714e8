// A program in a terminal of its own, seen and typed at as a user would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { eventually } from "./workspace.js";

export class Terminal {
  constructor(workspace, ...command) {
    this.workspace = workspace;
    this.tmux("new-session", "-d", "-x", "150", "-y", "40", "-c", workspace.project, ...command);
  }

  tmux(...words) {
    const socket = path.join(this.workspace.home, "tmux");
    return execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", socket, ...words], {
      env: this.workspace.env,
      encoding: "utf8",
      stdio: "pipe",
    });
  }

  /** Keys by tmux's names: `Enter`, `C-x`, `M-g`. */
  press(...keys) {
    this.tmux("send-keys", ...keys);
  }

  type(text) {
    this.tmux("send-keys", "-l", "--", text);
  }

  shows(pattern) {
    return eventually(() => assert.match(this.tmux("capture-pane", "-p"), pattern));
  }

  lacks(pattern) {
    return eventually(() => assert.doesNotMatch(this.tmux("capture-pane", "-p"), pattern));
  }

  /** The screen as runs of text, each with its colour and whether it is underlined. */
  runs() {
    const runs = [];
    let colour = "39";
    let underlined = false;
    for (const [, codes, text] of this.tmux("capture-pane", "-p", "-e").matchAll(/\x1b\[([\d;:]*)m|([^\x1b]+)/g)) {
      if (text) runs.push({ text, colour, underlined });
      for (const code of codes?.match(/[345]8;5;\d+|[345]8;2(;\d+){3}|[\d:]+/g) ?? []) {
        if (code === "0") [colour, underlined] = ["39", false];
        else if (/^(4|4:[1-5]|24)$/.test(code)) underlined = code !== "24";
        else if (/^[39]\d\b/.test(code)) colour = code;
      }
    }
    return runs;
  }

  underlined() {
    return this.runs().flatMap(({ text, underlined }) => (underlined ? [text] : []));
  }

  colourOf(text) {
    return this.runs().find((run) => run.text.includes(text)).colour;
  }

  close() {
    try {
      // On a mere hang-up, Neovim would go on to write its state into the home that is being removed.
      const pid = Number(this.tmux("list-panes", "-F", "#{pane_pid}"));
      if (pid > 0) process.kill(pid, "SIGKILL");
      this.tmux("kill-server");
    } catch {
      // The program has ended, and tmux with it.
    }
  }
}
