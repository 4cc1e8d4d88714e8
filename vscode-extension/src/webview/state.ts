// What the extension and the panel's page tell each other.

import type { Goal } from "../protocol";

export interface OpenGoal {
  line: number;
  character: number;
  text: string;
}

export interface PanelState {
  /** Shown instead of the goals. */
  notice: string | null;
  /** The goals may be out of date. */
  checking: boolean;
  goals: Goal[];
  open: OpenGoal[];
  /** The last type or normal form that was asked for. */
  answer: { title: string; text: string } | null;
}

export type PageMessage = { kind: "ready" } | { kind: "dismiss" } | { kind: "jump"; goal: OpenGoal };
