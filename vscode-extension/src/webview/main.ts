// The panel's page. Strings become text nodes only: none is ever parsed as HTML.

import type { Goal, Hypothesis } from "../protocol";
import type { OpenGoal, PageMessage, PanelState } from "./state";

declare function acquireVsCodeApi(): { postMessage(message: PageMessage): void };

const extension = acquireVsCodeApi();
const main = document.querySelector("main")!;
let drawn = "";

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className: string, message: PageMessage, ...children: (Node | string)[]): HTMLElement {
  const made = element("button", className, ...children);
  made.addEventListener("click", () => extension.postMessage(message));
  return made;
}

/** The two parts are boxes of their own, so that a long type wraps under itself. */
function row(className: string, changed: boolean | undefined, head: HTMLElement, text: string): HTMLElement {
  const made = element("div", `row ${className}`, head, element("span", "term", text));
  if (changed) {
    made.classList.add("changed");
    made.title = "Changed by the last step";
  }
  return made;
}

function hypothesis({ name, type, value, changed }: Hypothesis): HTMLElement {
  const head = element("span", "head", element("span", "name", name), " : ");
  return row("hypothesis", changed, head, value === null ? type : `${type} ≝ ${value}`);
}

function sequent(goal: Goal, index: number, all: Goal[]): HTMLElement {
  const waiting = goal.focused === false;
  const label = `Goal ${index + 1} of ${all.length}${waiting ? " (waiting)" : ""}`;
  return element(
    "div",
    waiting ? "goal waiting" : "goal",
    ...(all.length > 1 || waiting ? [element("h3", "", label)] : []),
    ...goal.hypotheses.map(hypothesis),
    row("conclusion", goal.changed, element("span", "head turnstile", "⊢ "), goal.type),
  );
}

function link(goal: OpenGoal): HTMLElement {
  const place = element("span", "place", `Line ${goal.line + 1}`);
  return element("li", "", button("link", { kind: "jump", goal }, place, " ", element("span", "term", goal.text)));
}

function section(className: string, heading: (Node | string)[], ...children: Node[]): HTMLElement {
  return element("section", className, element("h2", "", ...heading), ...children);
}

function sections({ notice, checking, goals, open, answer }: PanelState): HTMLElement[] {
  if (notice !== null) return [element("p", "notice", notice)];
  const made = [];
  if (answer !== null) {
    const heading = [answer.title, button("dismiss", { kind: "dismiss" }, "Dismiss")];
    made.push(section("answer", heading, element("div", "term", answer.text)));
  }
  if (goals[0] === undefined) {
    made.push(section("goals", ["At the cursor"], element("p", "notice", checking ? "Checking…" : "No goals.")));
  } else {
    const count = goals.length === 1 ? "1 goal" : `${goals.length} goals`;
    made.push(section("goals", [goals[0].object ? `${count} in ${goals[0].object}` : count], ...goals.map(sequent)));
  }
  if (open.length > 0) {
    made.push(section("open", [`Open in this file (${open.length})`], element("ul", "", ...open.map(link))));
  }
  return made;
}

window.addEventListener("message", ({ data: state }: MessageEvent<PanelState>) => {
  main.setAttribute("aria-busy", String(state.checking));
  // Drawing the same again would drop the user's selection, and the link under a pressed button.
  const content = JSON.stringify({ ...state, checking: state.checking && state.goals.length === 0 });
  if (content !== drawn) main.replaceChildren(...sections(state));
  drawn = content;
});
extension.postMessage({ kind: "ready" });
