// Keeps the panel on the goals at the cursor.

import * as vscode from "vscode";
import type { GoalPanel } from "./panel";
import type { Goals } from "./protocol";
import { isMatita, type Server } from "./server";
import type { OpenGoal } from "./webview/state";

const SETTLE_MS = 30; // a held arrow key makes one request, not one for each line
const RETRY_MS = 250;

export class GoalFollower implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable[];
  /** The last Matita editor that had the focus: it is still followed while the panel has it. */
  private editor: vscode.TextEditor | undefined;
  private timer: NodeJS.Timeout | undefined;
  private asking: vscode.CancellationTokenSource | undefined;
  private offered = false;

  constructor(
    private readonly server: Server,
    private readonly panel: GoalPanel,
  ) {
    this.subscriptions = [
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === this.editor) this.schedule();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document !== this.editor?.document || contentChanges.length === 0) return;
        panel.update({ checking: true });
        this.schedule();
      }),
      // Choosing a file's language closes it and opens it again.
      vscode.workspace.onDidOpenTextDocument(() => this.follow(vscode.window.activeTextEditor)),
      vscode.workspace.onDidCloseTextDocument(() => this.schedule()),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some((uri) => uri.toString() === this.editor?.document.uri.toString())) this.schedule();
      }),
      server.onChange(() => this.schedule()),
      panel.onShown(() => this.schedule()),
      panel.onJump((goal) => this.jump(goal)),
    ];
    this.follow(vscode.window.activeTextEditor);
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (editor === undefined || editor === this.editor || !isMatita(editor.document)) return;
    if (editor.document !== this.editor?.document) {
      this.panel.update({ goals: [], open: [], answer: null, checking: true });
    }
    this.editor = editor;
    // Only once: a panel that the user has closed stays closed.
    if (!this.offered && vscode.workspace.getConfiguration("temperino").get("goals.openAutomatically")) {
      this.panel.open();
    }
    this.offered = true;
    this.schedule();
  }

  private schedule(delay = SETTLE_MS): void {
    this.asking?.cancel();
    clearTimeout(this.timer);
    if (this.panel.visible) this.timer = setTimeout(() => void this.refresh(), delay);
  }

  private async refresh(): Promise<void> {
    const { editor, panel } = this;
    const client = this.server.client;
    if (client === undefined || editor === undefined || editor.document.isClosed || !isMatita(editor.document)) {
      const notice = client === undefined ? this.server.absence : "Open a Matita file to see its goals.";
      panel.update({ notice, goals: [], open: [], checking: false });
      return;
    }
    const { token } = (this.asking = new vscode.CancellationTokenSource());
    const params = client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
    let found: Goals | null;
    try {
      found = await client.sendRequest<Goals | null>("temperino/goals", params, token);
    } catch (error) {
      if (!token.isCancellationRequested) panel.update({ notice: (error as Error).message, checking: false });
      return;
    }
    if (token.isCancellationRequested) return;
    const open = openGoals(editor.document);
    if (found === null || found.stale) {
      panel.update({ notice: null, checking: true, open, ...(found?.goals.length ? { goals: found.goals } : {}) });
      this.schedule(RETRY_MS);
    } else {
      panel.update({ notice: null, checking: false, open, goals: found.goals });
    }
  }

  private async jump({ line, character }: OpenGoal): Promise<void> {
    if (this.editor === undefined) return;
    const selection = new vscode.Range(line, character, line, character);
    const viewColumn = this.editor.viewColumn ?? vscode.ViewColumn.One;
    await vscode.window.showTextDocument(this.editor.document, { selection, viewColumn });
  }
}

/** Each is linked at its end: in a script, that is after the step which left it. */
function openGoals(document: vscode.TextDocument): OpenGoal[] {
  return vscode.languages
    .getDiagnostics(document.uri)
    .filter(({ source, code }) => source === "temperino" && (typeof code === "object" ? code.value : code) === "open-goal")
    .sort((a, b) => a.range.start.compareTo(b.range.start))
    .map(({ range: { end }, message }) => ({
      line: end.line,
      character: end.character,
      text: message.replace(/^open goal: /, ""),
    }));
}
