// What the page says of one check besides its executions: the verdict, its scope and its reasons.

/** @param {Check} check */
function verdictHeader(check) {
  const verdict = check.cause ? `${check.verdict}: ${check.cause}` : check.verdict;
  return element("header", "verdict",
    element("h2", "", check.name,
      element("span", `badge ${check.verdict}`, verdictSign(check.verdict), verdict)),
    element("p", "claim", element("code", "", check.claim), element("span", "where", check.where)),
    check.sentence && element("p", `sentence ${check.verdict}`, check.sentence),
    ...check.warnings.map((text) => element("p", "sentence unknown", `Warning: ${text}`)),
    element("ul", "scope",
      ...[...check.scope, duration(check.seconds)].map((fact) => element("li", "", fact))));
}

/**
 * The hypotheses of a claim, such as the conditions of the frame rule.
 * @param {Check} check
 */
function obligationPanel({ obligations }) {
  if (obligations.length === 0) return null;
  const rows = obligations.map(({ title, verdict, bounds, seconds }) => verdict === "unreached"
    ? tableRow("gone", verdictSign(verdict), title, "not reached", "", "")
    : tableRow("", verdictSign(verdict), title, verdict, bounds, duration(seconds)));
  return panel("What the claim needs", "obligations",
    table(["", "condition", "result", "bounds", "time"], rows));
}

/** @param {Check} check */
function witnessPanels({ witness, files }) {
  if (!witness) return null;
  const rows = witness.rows.map(({ address, value, shares }) =>
    tableRow("", element("code", "", address), element("code", "", value),
      ...shares.map((share) => (share === "0" ? "–" : share))));
  const parts = witness.rows.slice(0, 1).flatMap(
    ({ shares }) => shares.slice(1).map((_, index) => `in part ${index + 1}`));
  return element("div", "pair",
    panel(witness.title, "witness", rows.length > 0
      ? table(["address", "value", "share", ...parts], rows)
      : element("p", "empty", "The empty state.")),
    witness.place && panel("Source", "source", sourceExcerpt(files, witness.place)));
}

/**
 * A call that its own return follows shares a line with it.
 * @param {Step[]} steps
 * @param {Position[]} order
 * @param {Point[]} points
 * @param {(position: Position) => void} onPick
 */
function linearizationList(steps, order, points, onPick) {
  const list = element("ol", "order");
  const states = new Map(points.map(({ call, state }) => [call, state]));
  order.forEach((position, index) => {
    const step = steps[position - 1];
    const before = steps[order[index - 1] - 1];
    const link = element("button", "link", actionText(step));
    link.addEventListener("click", () => onPick(position));
    const line = list.lastElementChild;
    const state = states.get(position);
    if (line && step.kind === "ret" && before.thread === step.thread)
      line.children[1].after(element("span", "then", "; "), link);
    else
      list.append(element("li", "", element("span", "who", threadName(step.thread)), link,
        state ? element("code", "held-state", state) : null));
  });
  return order.length > 0 ? element("div", "scroller", list) : element("p", "empty", "No action.");
}

/**
 * @param {Execution} execution
 * @param {(position: Position) => void} onPick
 */
function explanationPanels(execution, onPick) {
  const { steps, failing, linearization, allowed, isRecorded, points = [] } = execution;
  if (!linearization) return null;
  const order = linearizationList(steps, linearization, points, onPick);
  if (!allowed) return panel("An order that explains the history", "explanation", order);

  const judge = isRecorded ? "library" : "specification";
  const next = steps[failing[0] - 1];
  const item = (/** @type {Verdict} */ verdict, /** @type {Action} */ action) =>
    element("li", "", verdictSign(verdict), actionText(action));
  return element("div", "pair",
    panel(`The longest prefix that the ${judge} explains, in its order`, "explanation", order),
    panel("What comes next", "next",
      next ? element("p", "", `In this history, on ${threadName(next.thread)}:`) : null,
      next ? element("ul", "actual", item("violated", next)) : null,
      element("p", "", allowed.length > 0
        ? `The ${judge} allows, for example:`
        : `No return that the ${judge} allows here was found.`),
      element("ul", "allowed", ...allowed.map((action) => item("verified", action)))));
}
