// A bar in the gutter beside the lines that are still to be checked.

import * as vscode from "vscode";
import type { Server } from "./server";

const DELAY_MS = 200; // most checks end sooner, and then nothing flashes

export function showProgress(server: Server, home: vscode.Uri): vscode.Disposable {
  const bar = vscode.window.createTextEditorDecorationType({
    gutterIconPath: vscode.Uri.joinPath(home, "media", "checking.svg"),
    gutterIconSize: "100% 100%",
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.rangeHighlightForeground"),
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  });
  const processing = new Map<string, vscode.Range[]>();
  let timer: NodeJS.Timeout | undefined;

  function draw(): void {
    clearTimeout(timer);
    timer = undefined;
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(bar, processing.get(editor.document.uri.toString()) ?? []);
    }
  }

  return vscode.Disposable.from(
    bar,
    { dispose: () => clearTimeout(timer) },
    vscode.window.onDidChangeVisibleTextEditors(draw),
    server.onChange(() => {
      processing.clear();
      draw();
    }),
    server.onProgress((progress) => {
      const ranges = progress.processing.map(
        ({ range: { start, end } }) => new vscode.Range(start.line, start.character, end.line, end.character),
      );
      if (ranges.length > 0) {
        processing.set(progress.textDocument.uri, ranges);
        timer ??= setTimeout(draw, DELAY_MS);
      } else {
        processing.delete(progress.textDocument.uri);
        draw();
      }
    }),
  );
}
