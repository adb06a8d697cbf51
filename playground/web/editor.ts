// The program's editor: colours, and errors as you type.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import { linter, lintGutter, type Diagnostic } from "@codemirror/lint";
import { tags } from "@lezer/highlight";
import { basicSetup, EditorView } from "codemirror";

import { Tools } from "./tools.js";

const RESERVED = new Set(
  `ARRAY BOOLEAN CASE CHARACTER DO ELIHW ELSE ENTER ESAC EXIT FALSE FI GO HALT IF INCLUDE INTEGER NOP OF
   PROCEDURE READ RETURN START THEN TO TRUE WHILE WRITE`.split(/\s+/),
);

/** How long typing must pause before the program is compiled. */
const LINT_DELAY_MS = 200;

interface State {
  inComment: boolean;
  inAssertion: boolean;
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || stream.eat("$")) {
    state.inComment = !stream.match(/^[^$]*\$/);
    if (state.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.match(/^(↑.|'.'?)/)) return "string";
  if (stream.match(/^\d+/)) return "number";
  if (stream.match(/^[a-z][a-z\d]*/i)) {
    const word = stream.current().toUpperCase();
    state.inAssertion ||= word === "ASSERT";
    if (state.inAssertion) return "meta";
    return RESERVED.has(word) ? "keyword" : null;
  }
  if (stream.next() === ";") state.inAssertion = false;
  return state.inAssertion ? "meta" : null;
}

/** The style sheet has the colours, for light and for dark. */
const colours = HighlightStyle.define(
  (["comment", "keyword", "meta", "number", "string"] as const).map((name) => ({ tag: tags[name], class: name })),
);

export function createEditor(parent: HTMLElement): EditorView {
  // It has a worker of its own, so that a long proof does not hold up the errors.
  const tools = new Tools();
  async function lint(view: EditorView): Promise<Diagnostic[]> {
    let marks: Diagnostic[] = [];
    await tools.ask({ command: "lint", program: view.state.doc.toString(), deck: "" }, (reply) => {
      if (reply.kind === "marks") marks = reply.marks;
    });
    return marks;
  }
  const language = StreamLanguage.define<State>({ token, startState: () => ({ inComment: false, inAssertion: false }) });
  return new EditorView({
    parent,
    extensions: [
      basicSetup,
      language,
      syntaxHighlighting(colours),
      linter(lint, { delay: LINT_DELAY_MS }),
      lintGutter(),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
    ],
  });
}

/** As one change, which Undo takes back. */
export function setText(view: EditorView, text: string): void {
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
}
