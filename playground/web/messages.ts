// What the page and its workers say to each other.

import type { Diagnostic } from "@codemirror/lint";

export type Command = "run" | "vcs" | "check" | "prove" | "infer";

export interface Request {
  command: Command | "lint";
  program: string;
  deck: string;
}

/** A request gets any number of replies, and then `done`. */
export type Reply =
  | { kind: "print"; text: string }
  | { kind: "report"; html: string }
  | { kind: "rewrite"; program: string }
  | { kind: "marks"; marks: Diagnostic[] }
  | { kind: "status"; text: string }
  | { kind: "done"; error?: string };
