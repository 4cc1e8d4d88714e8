// What the server adds to the standard protocol: see docs/editors.md.

import type { Location, Range } from "vscode-languageclient";

export interface Hypothesis {
  name: string;
  type: string;
  value: string | null;
  changed?: boolean;
}

export interface Goal {
  object: string;
  type: string;
  hypotheses: Hypothesis[];
  changed?: boolean;
  focused?: boolean;
}

export interface Goals {
  goals: Goal[];
  stale: boolean;
}

export interface FileProgress {
  textDocument: { uri: string };
  processing: { range: Range }[];
}

export interface Lemma {
  name: string;
  type: string;
  location: Location | null;
}
