// Making elements, and the small pieces that several views use.

/**
 * A string among the children becomes a text node, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string | null)} children
 */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) if (child !== null) node.append(child);
  return node;
}

/**
 * @param {string} title
 * @param {string} className
 * @param {...(Node | null)} children
 */
function panel(title, className, ...children) {
  return element("section", `panel ${className}`, element("h3", "", title), ...children);
}

/**
 * @param {string[]} headings
 * @param {HTMLElement[]} rows
 */
function table(headings, rows) {
  const head = element("tr", "", ...headings.map((heading) => element("th", "", heading)));
  return element("table", "", element("thead", "", head), element("tbody", "", ...rows));
}

/**
 * @param {string} className
 * @param {...(Node | string)} cells
 */
function tableRow(className, ...cells) {
  return element("tr", className, ...cells.map((cell) => element("td", "", cell)));
}

/**
 * Each verdict has its own sign, so that colour is never needed to tell them apart.
 * @param {Verdict} verdict
 */
function verdictSign(verdict) {
  const signs = { verified: "✓", violated: "✕", unknown: "?", unreached: "–" };
  const sign = element("span", `sign ${verdict}`, signs[verdict]);
  sign.setAttribute("role", "img");
  sign.setAttribute("aria-label", verdict);
  return sign;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/** @param {number} thread */
function threadName(thread) {
  return thread < 0 ? "init" : `thread ${thread}`;
}

/** @param {number} seconds */
function duration(seconds) {
  return seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
}

/**
 * The memory that an action transfers, as in a history file; empty if there is none.
 * @param {Action} action
 */
function transferText(action) {
  const cells = action.transferred.map(
    (cell) => `${cell.name}: ${cell.value}${cell.share === "1" ? "" : ` @ ${cell.share}`}`);
  return cells.length > 0 ? `[${cells.join(", ")}]` : "";
}

/** @param {Action} action */
function actionText(action) {
  const transfer = transferText(action);
  if (!transfer) return element("code", "", action.text);
  return element("code", "", `${action.text} `, element("span", "transfer", transfer));
}

/**
 * The line at a place, among its neighbours.
 * @param {Files} files
 * @param {Place} place
 */
function sourceExcerpt(files, place) {
  const file = files[place.file];
  const listing = element("div", "listing");
  for (let number = place.line - 5; number <= place.line + 5; number++) {
    const text = file.lines[number];
    if (text === undefined) continue;
    listing.append(element("div", number === place.line ? "line current" : "line",
      element("span", "number", String(number)), element("code", "", text)));
  }
  return element("div", "", element("p", "where", `${file.path}:${place.line}`), listing,
    ...place.stack.map((frame) => element("p", "where", frame)));
}
