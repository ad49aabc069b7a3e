// Arrows between the steps of an execution under weak memory, and their legend.

/** @type {Record<EdgeKind, string>} */
const edgeMeanings = {
  "reads-from": "write that a stale read sees",
  misses: "write that a stale read misses",
  "modification-order": "store that goes before an earlier one",
  synchronises: "synchronised by the other side",
  precedes: "return that happens before a call",
  race: "data race",
  "broken-link": "read that does not synchronise",
};

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Node} children
 */
function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * An arrow that stops short of both points. It bows, so that two between the same points differ.
 * @param {EdgeKind} kind
 * @param {number[]} from
 * @param {number[]} to
 * @param {number} bow In pixels.
 */
function arrow(kind, [x1, y1], [x2, y2], bow) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [bendX, bendY] =
    [(x1 + x2) / 2 + (bow * (y2 - y1)) / length, (y1 + y2) / 2 - (bow * (x2 - x1)) / length];
  const near = (/** @type {number} */ x, /** @type {number} */ y, distance = 8, turn = 0) => {
    const angle = Math.atan2(bendY - y, bendX - x) + turn;
    return `${x + distance * Math.cos(angle)} ${y + distance * Math.sin(angle)}`;
  };
  return shape("g", { class: `edge ${kind}` },
    shape("path", { class: "shaft", d: `M ${near(x1, y1)} Q ${bendX} ${bendY} ${near(x2, y2)}` }),
    shape("path",
      { d: `M ${near(x2, y2, 6)} L ${near(x2, y2, 16, 0.28)} L ${near(x2, y2, 16, -0.28)} Z` }));
}

/**
 * @param {Edge[]} edges
 * @param {(position: Position) => number[]} pointOf
 */
function edgeLayer(edges, pointOf) {
  return shape("svg", { class: "edges" }, ...edges.map(({ kind, from, to }) =>
    arrow(kind, pointOf(from), pointOf(to), kind === "race" ? -16 : 16)));
}

/** @param {Edge[]} edges */
function edgeLegend(edges) {
  const kinds = [...new Set(edges.map((edge) => edge.kind))];
  return kinds.length === 0 ? null : element("ul", "legend", ...kinds.map((kind) =>
    element("li", "", shape("svg", {}, arrow(kind, [-6, 7], [50, 7], 0)), edgeMeanings[kind])));
}
