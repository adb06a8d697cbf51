// Choosing an item shows its panel, and lights its trail in the listing and the graphs.
// A trail is a list of steps: "7/1" leaves point 7 by its way 1, and "9" only arrives at point 9.

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
function all(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

const items = all(".item");
const lines = all("#listing > p");
const [chooser, detail, listing, graphs] = ["#chooser", "#detail", "#listing", "#graphs"].map(
  (id) => all(id)[0],
);
let chosen = items[0];

/** @param {HTMLElement} item */
function trail(item) {
  return item.dataset.trail?.split(" ").filter(Boolean) ?? [];
}

/** @param {HTMLElement} item */
function choose(item) {
  chosen = item;
  for (const each of items) {
    each.setAttribute("aria-current", String(each === item));
    each.tabIndex = each === item ? 0 : -1;
  }
  for (const panel of all("article", detail)) panel.hidden = panel.id !== item.getAttribute("aria-controls");
  detail.scrollTop = 0;
  light(item);
  reveal(listing, all(".lit", listing), lines[Number(item.dataset.focus) - 1]);
  const last = String(parseInt(trail(item).at(-1) ?? ""));
  const shapes = all(".lit", graphs);
  reveal(graphs, shapes, shapes.find((each) => each.dataset.cut === last) ?? shapes.at(-1));
  reveal(chooser, [item], item);
}

/** @param {HTMLElement} item */
function light(item) {
  const steps = trail(item);
  const points = steps.map((step) => String(parseInt(step)));
  const [reached, taken] = [new Set(points), new Set(steps)];
  const carriedOut = new Set(points.filter((_, index) => steps[index].includes("/")));

  for (const each of all(".lit")) each.classList.remove("lit");
  for (const each of all("[data-point], [data-assertion], [data-edge], [data-block], [data-cut]")) {
    const { point = "", assertion, at = "", edge = "", block = "", cut = "" } = each.dataset;
    const isAbout = assertion !== undefined && assertion === item.dataset.about;
    const isPassed = carriedOut.has(point) || block.split(" ").some((one) => carriedOut.has(one)) || taken.has(edge);
    if (isAbout || isPassed || reached.has(at) || reached.has(cut)) each.classList.add("lit");
  }
  // Where edges share a stretch, the one drawn last shows.
  for (const edge of all(".edge.lit")) edge.parentNode?.append(edge);
}

/**
 * Scrolls a pane so that it shows all of the elements, or the focus if they do not fit.
 * @param {HTMLElement} pane
 * @param {HTMLElement[]} elements
 * @param {HTMLElement | undefined} focus
 */
function reveal(pane, elements, focus) {
  const boxes = elements.concat(focus ?? []).map((each) => each.getBoundingClientRect());
  if (boxes.length === 0) return;
  const [view, target] = [pane.getBoundingClientRect(), boxes[boxes.length - 1]];
  /** @type {(start: "top" | "left", end: "bottom" | "right") => number} */
  const distance = (start, end) => {
    const whole = [Math.min(...boxes.map((box) => box[start])), Math.max(...boxes.map((box) => box[end]))];
    const [low, high] = whole[1] - whole[0] <= view[end] - view[start] ? whole : [target[start], target[end]];
    return low >= view[start] && high <= view[end] ? 0 : (low + high - view[start] - view[end]) / 2;
  };
  pane.scrollBy(distance("left", "right"), distance("top", "bottom"));
}

/**
 * Chooses the next item that is about this part of the listing or of a graph.
 * @param {DOMStringMap} part
 */
function chooseThrough({ point, assertion, at, edge, block }) {
  const after = items.indexOf(chosen) + 1;
  const inTurn = [...items.slice(after), ...items.slice(0, after)];
  const number = parseInt(point ?? at ?? block ?? "");
  const next =
    inTurn.find((item) => assertion !== undefined && item.dataset.about === assertion) ??
    inTurn.find((item) => trail(item).some((step) => step === edge || parseInt(step) === number));
  if (next) choose(next);
}

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element)) return;
  const [item, part] = [".item", "[data-point], [data-assertion], [data-edge], [data-block]"].map(
    (selector) => /** @type {HTMLElement | null} */ (target.closest(selector)),
  );
  if (item) choose(item);
  else if (part && getSelection()?.isCollapsed) chooseThrough(part.dataset);
});

document.addEventListener("keydown", (event) => {
  const index = items.indexOf(chosen);
  /** @type {Record<string, number | undefined>} */
  const anywhere = { j: index + 1, k: index - 1 };
  /** @type {Record<string, number | undefined>} */
  const inList = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: items.length - 1 };
  const isInList = document.activeElement === document.body || chooser.contains(document.activeElement);
  const item = items[anywhere[event.key] ?? (isInList ? inList[event.key] : undefined) ?? -1];
  if (!item || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  choose(item);
  item.focus({ preventScroll: true });
});

all("#theme")[0].addEventListener("click", () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});

if (chosen) choose(chosen);
