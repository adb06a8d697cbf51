// Wires the page together. Whatever a user wrote goes in as text, and never as markup.

import { createEditor, setText } from "./editor.js";
import { fromFragment, toFragment, type Work } from "./link.js";
import type { Command, Reply } from "./messages.js";
import { Tools } from "./tools.js";

const FIRST_EXAMPLE = "isqrt";

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

const editor = createEditor(element("editor", HTMLDivElement));
const deck = element("deck", HTMLTextAreaElement);
const examples = element("examples", HTMLSelectElement);
const output = element("output", HTMLPreElement);
const report = element("report", HTMLIFrameElement);
const status = element("status", HTMLSpanElement);
const stop = element("stop", HTMLButtonElement);
const tools = new Tools();

/** Counts the commands, so that one which another has replaced says nothing more. */
let latest = 0;

function work(): Work {
  return { program: editor.state.doc.toString(), deck: deck.value };
}

function open(opened: Work): void {
  tools.stop();
  setText(editor, opened.program);
  editor.dispatch({ selection: { anchor: 0 }, scrollIntoView: true });
  deck.value = opened.deck;
  clearResults();
}

function clearResults(): void {
  output.textContent = "";
  report.hidden = true;
}

async function execute(command: Command): Promise<void> {
  const [own, request] = [++latest, { command, ...work() }];
  clearResults();
  status.textContent = "Working…";
  stop.disabled = false;
  const error = await tools.ask(request, (reply) => hear(reply, request.program));
  if (own !== latest) return;
  status.textContent = error ?? "Done.";
  stop.disabled = true;
}

function hear(reply: Reply, program: string): void {
  if (reply.kind === "print") output.append(reply.text);
  if (reply.kind === "status") status.textContent = reply.text;
  if (reply.kind === "report") Object.assign(report, { srcdoc: reply.html, hidden: false });
  if (reply.kind === "rewrite") {
    // What was typed in the meantime is not thrown away.
    if (work().program === program) setText(editor, reply.program);
    else output.append(`The program was edited during the search. The result for the old text is:\n\n${reply.program}\n`);
  }
}

async function fetchText(path: string): Promise<string> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} could not be loaded.`);
  return response.text();
}

async function openExample(name: string): Promise<void> {
  const [program, cards] = await Promise.all([fetchText(`examples/${name}.nuc`), fetchText(`examples/${name}.deck`)]);
  open({ program, deck: cards });
  examples.value = name;
  status.textContent = `Opened ${name}.`;
}

async function openLinkOrExample(): Promise<void> {
  const linked = fromFragment(location.hash);
  if (linked) {
    open(linked);
    status.textContent = "Opened the link.";
    return;
  }
  await openExample(FIRST_EXAMPLE);
  if (location.hash.length > 1) status.textContent = "This link is damaged, so an example is open in its place.";
}

async function share(): Promise<void> {
  history.replaceState(null, "", toFragment(work()));
  status.textContent = "The address bar now has the link.";
  // A browser may refuse the clipboard, and the address bar still serves.
  await navigator.clipboard?.writeText(location.href).then(() => (status.textContent = "The link is copied."), () => {});
}

function showError(error: unknown): void {
  status.textContent = String(error);
}

async function start(): Promise<void> {
  const names = (await fetchText("examples/index.txt")).trim().split("\n");
  examples.append(...names.map((name) => new Option(name)));
  await openLinkOrExample();
}

for (const command of ["run", "vcs", "check", "prove", "infer"] as const) {
  element(command, HTMLButtonElement).onclick = () => execute(command);
}
stop.onclick = () => tools.stop();
element("share", HTMLButtonElement).onclick = share;
examples.onchange = () => openExample(examples.value).catch(showError);
onhashchange = () => openLinkOrExample().catch(showError);
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    execute(event.shiftKey ? "prove" : "run");
  },
  { capture: true },
);
start().catch(showError);
