import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";

import { folder, launch, openReport } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */

const NESTING = ["check", "docs/examples/nesting.nuc", "docs/examples/nesting.deck"];
const browser = await launch();
after(() => browser.close());

/**
 * A test of one report, which must also raise no error and ask for nothing but itself.
 * @param {string} name
 * @param {string[]} command
 * @param {(page: Page) => Promise<void>} body
 */
function testReport(name, command, body) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    /** @type {string[]} */
    const events = [];
    page.on("request", () => events.push("request"));
    page.on("pageerror", (error) => events.push(error.message));
    page.on("console", (message) => events.push(message.text()));
    await openReport(page, command);
    await body(page);
    assert.deepEqual(events, ["request"]);
    await page.close();
  });
}

/**
 * @param {Page} page
 * @param {string} selector
 */
async function texts(page, selector) {
  const found = await page.locator(selector).filter({ visible: true }).allTextContents();
  return found.map((text) => text.trim());
}

/** @param {Page} page */
async function chosen(page) {
  return (await texts(page, ".item[aria-current=true] code")).join();
}

/**
 * @param {string} name
 * @param {string} content
 */
function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

testReport("it opens on the first failure", NESTING, async (page) => {
  assert.deepEqual(await texts(page, "h1"), ["Assertion MAIN:1.1 fails at step 45"]);
  assert.deepEqual(await texts(page, ".callout mark"), ["0 <= DEPTH"]);
  assert.deepEqual(await texts(page, ".callout .label"), ["DEPTH = -1, DEEPEST = 2"]);
  assert.deepEqual(await texts(page, "thead th"), ["First passageto step 28", "First that failedto step 45"]);
  assert.deepEqual(await texts(page, "tr.bad .values"), [
    "✓ DEPTH.1 = 1 DEEPEST = 2",
    "✗ false DEPTH.1 = -1 DEEPEST = 2",
  ]);
  const badges = ["✗ failed", "✓ held", "✓ held", "¶ prose", "✓ held", "✓ held"];
  assert.deepEqual(await texts(page, "#listing .badge"), badges);
});

testReport("clicking a path lights it and shows its values", NESTING, async (page) => {
  await page.getByRole("button", { name: "MAIN (1 2 3 4 5 7 9 1)" }).click();
  assert.deepEqual(await texts(page, "#detail h3"), ["Condition of the path MAIN (1 2 3 4 5 7 9 1)"]);
  assert.deepEqual(await texts(page, "#listing [data-point].lit sup"), ["1", "2", "3", "4", "5", "7", "9"]);
  assert.deepEqual((await texts(page, ".edge.lit text")).sort(), ["false ×1", "false ×6", "true ×3", "true ×9", "×9"]);
  assert.deepEqual(await texts(page, "tr:has-text('DEPTH.1=DEPTH+1') var"), ["DEPTH.1 = 0", "DEPTH = -1"]);
});

testReport("clicking a statement chooses a path through it", NESTING, async (page) => {
  await page.locator("#listing").getByText("DEEPEST := DEPTH").click();
  assert.equal(await chosen(page), "MAIN (1 2 3 4 5 6 7 9 1)");
  await page.locator("#graphs").getByText("WRITE LINE").click();
  assert.equal(await chosen(page), "PUT (0 1 2)");
});

testReport("it works by keyboard", NESTING, async (page) => {
  await page.keyboard.press("ArrowDown");
  assert.equal(await chosen(page), "MAIN (0 1)");
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement?.id), "listing");
  await page.keyboard.press("k");
  assert.equal(await chosen(page), "assertion MAIN:1.1");
  await page.keyboard.press("End");
  assert.equal(await chosen(page), "MAIN (1 2 3 4 5 7 8 9 1)");
});

testReport("terms about overflow unfold", NESTING, async (page) => {
  assert.deepEqual(await texts(page, "tr.overflow"), []);
  await page.getByRole("checkbox").check();
  assert.equal((await texts(page, "tr.overflow")).length, 2);
});

testReport("it follows the system's light or dark, until told otherwise", NESTING, async (page) => {
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await paper(), "rgb(255, 255, 255)");
  await page.emulateMedia({ colorScheme: "dark" });
  assert.equal(await paper(), "rgb(20, 24, 31)");
  await page.getByRole("button", { name: "Light or dark" }).press("Enter");
  assert.equal(await paper(), "rgb(255, 255, 255)");
});

const far = `INTEGER N; PROCEDURE MAIN;\n${"N := N + 1;\n".repeat(300)}ASSERT N = 0;\nEXIT; START MAIN`;
testReport("a failure far down is scrolled into view", ["check", save("far.nuc", far)], async (page) => {
  for (const selector of ["#listing .remark", "#graphs .cut.bad", "#detail .callout"]) {
    const box = await page.locator(selector).boundingBox();
    assert.ok(box && box.y > 0 && box.y + box.height < 900, selector);
  }
});

const mean = ["check", "programs/faulty/mean.nuc", save("empty.deck", "")];
testReport("a trap lights the path that it cut short", mean, async (page) => {
  assert.deepEqual(await texts(page, ".callout mark"), ["TOTAL / MARKS"]);
  assert.deepEqual(await texts(page, "#listing [data-point].lit sup"), ["1", "8"]);
  assert.deepEqual(await texts(page, ".edge.lit text"), ["false ×1"]);
});

const MARKUP = `</script><img src=x onerror="console.log(1)"><!-- '&amp`;
const marked = `$ ${MARKUP} $ CHARACTER ARRAY CARD[9]; PROCEDURE MAIN; ASSERT ${MARKUP};
  READ CARD; CARD[10] := '<'; EXIT; START MAIN`;
const files = [save(`<img src=x>"'.nuc`, marked), save("<img src=x>.deck", `<IMG SRC="X">`)];
testReport("markup stays text", ["check", ...files], async (page) => {
  assert.equal(await page.locator("img").count(), 0);
  assert.equal((await texts(page, "#listing"))[0].split(MARKUP).length, 3);
  assert.match((await texts(page, ".callout"))[0], /<IMG SRC="X">/);
  assert.match(await page.title(), /<img src=x>"'\.nuc/);
});
