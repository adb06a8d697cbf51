// Makes the README's picture of a report.

import { launch, openReport } from "./browser.js";

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1440, height: 1000 }, deviceScaleFactor: 1.5 });
await openReport(page, ["check", "docs/examples/nesting.nuc", "docs/examples/nesting.deck"]);
await page.screenshot({ path: "docs/report.png" });
await browser.close();
