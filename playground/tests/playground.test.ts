// Drives the built playground in Chromium. `scripts/playground test` serves it and runs this.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";

import { chromium, type Page } from "playwright-core";

const ADDRESS = process.env.PLAYGROUND ?? "";

/** Long enough that no load on the machine fails a test. */
const PATIENCE_MS = 300_000;

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
after(() => browser.close());

const shared = await openPage(ADDRESS);

async function openPage(address: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  page.setDefaultTimeout(PATIENCE_MS);
  await page.goto(address);
  await waitForStatus(page, /Opened|damaged/);
  return page;
}

function waitForStatus(page: Page, text: RegExp): Promise<void> {
  return page.getByRole("status").filter({ hasText: text }).waitFor();
}

async function choose(name: string): Promise<void> {
  await shared.getByLabel("Example").selectOption(name);
  await waitForStatus(shared, new RegExp(`Opened ${name}`));
}

async function type(program: string): Promise<void> {
  await shared.getByLabel("Program").press("Control+a");
  await shared.keyboard.insertText(program);
}

/** Presses a button, and gives the output once the command has ended. */
async function press(name: string): Promise<string> {
  await shared.getByRole("button", { name }).click();
  await shared.locator("#stop:disabled").waitFor();
  assert.equal(await shared.getByRole("status").textContent(), "Done.");
  return (await shared.locator("#output").textContent()) ?? "";
}

async function picture(name: string): Promise<void> {
  if (!process.env.PICTURES) return;
  // The report is in a process of its own, which paints a little later.
  await shared.waitForTimeout(2000);
  await shared.screenshot({ path: `${process.env.PICTURES}/${name}.png` });
}

function reportText(): Promise<string> {
  return shared.frameLocator("#report").locator("body").innerText();
}

test("it runs census, from the keyboard too, with no solver loaded", async () => {
  const requests: string[] = [];
  shared.context().on("request", (request) => requests.push(request.url()));
  await choose("census");
  await shared.getByLabel("Program").press("Control+Enter");
  await waitForStatus(shared, /Done/);
  assert.equal(await shared.locator("#output").textContent(), readFileSync("../programs/census.out", "utf8"));
  assert.ok(!requests.some((url) => url.includes("z3")));
});

test("it prints the conditions of gcd, and checks it", async () => {
  await choose("gcd");
  assert.match(await press("Conditions"), /\(PRV\)/);
  assert.match(await press("Check"), /0 failed[^]*0 mismatches/);
  assert.match(await reportText(), /assertion (held|failed) on this run/);
});

test("it proves isqrt", async () => {
  await choose("isqrt");
  assert.match(await press("Prove"), /^proved: /m);
});

test("it refutes a faulty program", async () => {
  await choose("faulty/mean");
  assert.match(await press("Prove"), /the divisor is zero[^]*^refuted: /m);
  assert.match(await reportText(), /divisor is zero/);
  await picture("playground");
});

test("it infers an invariant, and proves the result", async () => {
  await type("INTEGER I, S;\nPROCEDURE P;\nS := 0;\nWHILE I < 10 DO I := I + 1; S := S + 2; ELIHW;\nASSERT S = 20;\nEXIT;\nSTART P");
  assert.match(await press("Infer"), /^proved: /m);
  assert.match(await shared.getByLabel("Program").innerText(), /DECREASES/);
});

test("it marks an error as it is typed, after any glyphs", async () => {
  await type("INTEGER N; $ ≤𝒳 $ PROCEDURE P; MISSING := 1; EXIT; START P");
  assert.equal(await shared.locator(".cm-lintRange-error").textContent(), "MISSING");
});

test("it stops an endless loop, keeps its output, and goes on working", async () => {
  await type("CHARACTER ARRAY L[1]; PROCEDURE P; L[1] := 'A; WRITE L; WHILE TRUE DO NOP; ELIHW; EXIT; START P");
  await shared.getByRole("button", { name: "Run" }).click();
  await shared.locator("#output").filter({ hasText: "A" }).waitFor();
  await shared.getByRole("button", { name: "Stop" }).click();
  await waitForStatus(shared, /Stopped/);
  await type("INTEGER N; PROCEDURE P; N := 1 / N; EXIT; START P");
  assert.match(await press("Run"), /division by zero/);
});

test("it opens its own link, and markup in a program, a deck or a link stays text", async () => {
  const markup = "<IMG SRC=X ONERROR=ALERT(1)></SCRIPT>";
  const program = `CHARACTER ARRAY C[80]; $ ${markup} $ PROCEDURE P; READ C; WRITE C; ASSERT ${markup}; EXIT; START P`;
  await type(program);
  await shared.getByLabel("Deck").fill(markup);
  assert.equal(await press("Run"), `${markup}\n`);
  await press("Check");
  assert.ok((await reportText()).includes(markup));
  assert.equal(await shared.frameLocator("#report").locator("img").count(), 0);
  await shared.getByRole("button", { name: "Link" }).click();

  const linked = await openPage(shared.url());
  assert.equal(await linked.getByLabel("Program").textContent(), program);
  assert.equal(await linked.getByLabel("Deck").inputValue(), markup);
  const damaged = await openPage(`${ADDRESS}#${markup}`);
  assert.match(await damaged.getByRole("status").innerText(), /damaged/);
  for (const page of [shared, linked, damaged]) assert.equal(await page.locator("img[src=X]").count(), 0);
});

test("it fits a narrow screen, and follows dark mode", async () => {
  await choose("gcd");
  await press("Check");
  await shared.setViewportSize({ width: 380, height: 760 });
  await shared.emulateMedia({ colorScheme: "dark" });
  assert.ok(await shared.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  assert.equal(await shared.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(22, 24, 29)");
  await picture("narrow");
});
