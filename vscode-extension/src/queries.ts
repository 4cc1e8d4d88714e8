// The palette's questions to the server: a type, a normal form, lemmas.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import type { GoalPanel } from "./panel";
import type { Lemma } from "./protocol";
import { isMatita, type Server } from "./server";

type Question = (client: LanguageClient, editor: vscode.TextEditor, uri: string) => Promise<void>;

/** Notifications and lists read `[a](b)` as a link and `$(a)` as an icon; a zero-width space breaks both. */
function plain(text: string): string {
  return text.replace(/(?<=[\]$])\(/g, "\u200b(");
}

async function inActiveFile(server: Server, question: Question): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const client = server.client;
  if (editor === undefined || !isMatita(editor.document)) return;
  try {
    if (client === undefined) throw new Error(server.absence);
    await question(client, editor, client.code2ProtocolConverter.asUri(editor.document.uri));
  } catch (error) {
    void vscode.window.showWarningMessage(plain((error as Error).message));
  }
}

function execute<Result>(client: LanguageClient, command: string, argument: object): Thenable<Result> {
  return vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: "Temperino" }, () =>
    client.sendRequest<Result>("workspace/executeCommand", { command, arguments: [argument] }),
  );
}

export function showAboutSelection(server: Server, panel: GoalPanel, command: string, title: string): Promise<void> {
  return inActiveFile(server, async (client, editor, uri) => {
    const range = client.code2ProtocolConverter.asRange(editor.selection);
    // The answer stays while the cursor moves on, so it says what it is about.
    const selected = editor.document.getText(editor.selection).replace(/\s+/g, " ");
    const subject = selected && selected.length <= 60 ? selected : `the term on line ${range.start.line + 1}`;
    const { text } = await execute<{ text: string }>(client, command, { uri, range });
    panel.update({ answer: { title: `${title} of ${subject}`, text } });
    panel.open();
  });
}

export function findLemmas(server: Server): Promise<void> {
  return inActiveFile(server, async (client, editor, uri) => {
    const pattern = await vscode.window.showInputBox({
      prompt: "The shape of the statement, with ? for any term",
      placeHolder: "? + O = ?",
      value: editor.document.getText(editor.selection),
    });
    if (!pattern) return;
    const position = client.code2ProtocolConverter.asPosition(editor.selection.active);
    const lemmas = await execute<Lemma[]>(client, "temperino.findLemmas", { uri, position, pattern });
    if (lemmas.length === 0) {
      void vscode.window.showInformationMessage("No lemma in scope has a statement of that shape.");
      return;
    }
    const items = lemmas.map(({ name, type, location }) => ({
      label: name,
      description: plain(type.replace(/\s+/g, " ")),
      location,
    }));
    const chosen = await vscode.window.showQuickPick(items, { placeHolder: "Go to a lemma", matchOnDescription: true });
    if (!chosen?.location) return;
    const target = client.protocol2CodeConverter.asLocation(chosen.location);
    await vscode.window.showTextDocument(target.uri, { selection: target.range });
  });
}
