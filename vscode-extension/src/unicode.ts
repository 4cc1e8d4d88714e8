// Replaces `\name` with its character once something that cannot continue the name is typed after it.

import * as vscode from "vscode";
import { isMatita, type Server } from "./server";

/** One key's worth of text: a character, a pair that closes itself, or a line break with its indentation. */
const ENDS_A_NAME = /^(?:[^a-zA-Z0-9]{1,2}|\s+)$/u;
const NAME_BEFORE = /\\([a-zA-Z][a-zA-Z0-9]*)$/;

interface Replacement {
  offset: number;
  length: number;
  symbol: string;
}

export class UnicodeInput implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable;
  private symbols = new Map<string, string>();
  private document: vscode.TextDocument | undefined;
  /** An edit is refused if a key overtakes it, so each is kept, and moved along, until its name is gone. */
  private pending: Replacement[] = [];
  private editing = false;

  constructor(server: Server) {
    this.subscriptions = vscode.Disposable.from(
      server.onChange(() => {
        server.client?.sendRequest<Record<string, string>>("temperino/texNames", {}).then(
          (names) => (this.symbols = new Map(Object.entries(names))),
          () => {}, // the server stopped: the next one is asked again
        );
      }),
      vscode.workspace.onDidChangeTextDocument((event) => this.changed(event)),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private changed({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document !== document || !isMatita(document)) return;
    if (document !== this.document) this.pending = [];
    this.document = document;
    const typed = reason === undefined && vscode.workspace.getConfiguration("temperino").get("unicodeInput");
    // With several cursors: from the first on, `shift` being what the earlier ones have added.
    let shift = 0;
    for (const change of [...contentChanges].sort((a, b) => a.rangeOffset - b.rangeOffset)) {
      const offset = change.rangeOffset + shift;
      const growth = change.text.length - change.rangeLength;
      this.pending = this.pending.flatMap((each) => {
        if (each.offset + each.length <= offset) return [each];
        return each.offset >= offset + change.rangeLength ? [{ ...each, offset: each.offset + growth }] : [];
      });
      // Our own edits replace text; a key only inserts.
      if (typed && change.rangeLength === 0 && ENDS_A_NAME.test(change.text)) this.notice(document, offset);
      shift += growth;
    }
    void this.apply(editor);
  }

  private notice(document: vscode.TextDocument, end: number): void {
    const { line, character } = document.positionAt(end);
    const name = NAME_BEFORE.exec(document.lineAt(line).text.slice(0, character))?.[1] ?? "";
    const symbol = this.symbols.get(name);
    const length = name.length + 1;
    if (symbol !== undefined && !this.pending.some(({ offset }) => offset === end - length)) {
      this.pending.push({ offset: end - length, length, symbol });
    }
  }

  private async apply(editor: vscode.TextEditor): Promise<void> {
    if (this.editing || this.pending.length === 0) return;
    const { document } = editor;
    const version = document.version;
    this.editing = true;
    try {
      await editor.edit((edit) => {
        for (const { offset, length, symbol } of this.pending) {
          edit.replace(new vscode.Range(document.positionAt(offset), document.positionAt(offset + length)), symbol);
        }
      });
    } finally {
      this.editing = false;
    }
    if (document.version !== version && document === this.document) await this.apply(editor);
  }
}
