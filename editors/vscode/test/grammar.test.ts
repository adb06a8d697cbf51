// Runs the grammar on the tokenizer that VS Code uses.

import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

const GRAMMAR = "syntaxes/nucleus.tmLanguage.json";
const LIBRARY = "../../programs";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
});

/** The pieces of a text whose innermost scope begins with `scope`. */
async function pieces(text: string, scope: string): Promise<string[]> {
  const grammar = await registry.loadGrammar("source.nucleus");
  ok(grammar);
  const found = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    const wanted = tokens.filter((token) => token.scopes.at(-1)?.startsWith(scope));
    found.push(...wanted.map((token) => line.slice(token.startIndex, token.endIndex).trim()));
    state = ruleStack;
  }
  equal(state.depth, 1, "a comment or an assertion is left open");
  return found;
}

void test("a character constant hides a dollar or a semicolon", async () => {
  const text = "C := '$; ASSERT C <> ';' AND C <> ↑;; $ IF\n $ NOP;";
  deepEqual(await pieces(text, "string"), ["'$", "';'", "↑;"]);
  deepEqual(await pieces(text, "keyword.control"), ["AND", "NOP"]);
});

void test("the words of formulas are special only in assertions, in either case", async () => {
  const text = "SUM := MAX; assert define F(N) = sum(K in 1..N, K) + :STEP;";
  deepEqual(await pieces(text, "support.function"), ["sum"]);
  deepEqual(await pieces(text, "entity.name.function"), ["F"]);
  deepEqual(await pieces(text, "variable.language"), [":STEP"]);
});

void test("the glyphs of 1973 are operators", async () => {
  deepEqual(await pieces("P := ¬ I ↓ 2 ≤ 1 ∨ P;", "keyword.operator"), [":=", "¬", "↓", "≤", "∨"]);
});

void test("every program of the library is read to its START", async () => {
  const names = readdirSync(LIBRARY).filter((name) => name.endsWith(".nuc"));
  ok(names.length > 0);
  for (const name of names) {
    const keywords = await pieces(readFileSync(`${LIBRARY}/${name}`, "utf8"), "keyword.control");
    equal(keywords.at(-1), "START", name);
  }
});
