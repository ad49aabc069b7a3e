// The picture of an execution: a row of calls for each thread, and a lane for each memory block.

/** In pixels. `glyph` is the width of a character in a bar. */
const geometry =
  { leastColumn: 22, endColumn: 60, mostGrowth: 72, glyph: 7.3, callHeight: 38, markHeight: 14 };

/**
 * The two ends of a call's bar, such as "pop()" and "→ #1".
 * @param {Step[]} steps
 * @param {CallSpan} span
 */
function barLabels(steps, { call, ret }) {
  if (ret === null) return [steps[Number(call) - 1].text, "pending"];
  const ending = steps[ret - 1].text;
  if (call === null) return ["", ending];
  const result = / returns (.+)/.exec(ending);
  return [steps[call - 1].text, result ? `→ ${result[1]}` : ""];
}

/**
 * The left edge of each position's column, and the right edge of the last. Columns share the room,
 * and grow where a call's labels need more.
 * @param {Step[]} steps
 * @param {CallSpan[]} spans
 * @param {number} room
 */
function columnEdges(steps, spans, room) {
  const widths = Array.from({ length: steps.length + 1 }, () => geometry.leastColumn);
  widths[0] = widths[steps.length] = geometry.endColumn;
  const sum = (/** @type {number[]} */ list) => list.reduce((total, width) => total + width, 0);
  for (const span of spans) {
    const [first, last] = [span.call || 0, span.ret || steps.length];
    const needed = Math.min(barLabels(steps, span).join(" ").length, 48) * geometry.glyph + 22;
    const extra = Math.max(needed - sum(widths.slice(first, last + 1)), 0) / (last - first + 1);
    for (let position = first; position <= last; position++) widths[position] += extra;
  }
  const spare = Math.min(Math.max(room - sum(widths), 0) / widths.length, geometry.mostGrowth);
  const edges = [0];
  for (const width of widths) edges.push(edges[edges.length - 1] + width + spare);
  return edges;
}

function pointLegend() {
  const sample = shape("svg", { class: "points" },
    shape("polyline", { points: "0,7 48,7" }), shape("circle", { cx: 24, cy: 7, r: 4 }));
  return element("ul", "legend",
    element("li", "", sample, "linearization point: where a call takes effect"));
}

class Timeline {
  /**
   * @param {Execution} execution
   * @param {number} width Of the whole picture, in pixels.
   * @param {(position: Position) => void} onPick
   */
  constructor(execution, width, onPick) {
    this.execution = execution;
    this.last = execution.steps.length;
    this.spans = callSpans(execution.steps);
    this.ownership = new Ownership(execution, this.spans);
    const owners = execution.blocks.flatMap((block) =>
      (block.isPrivate ? [] : this.ownership.ownerLanes(block, execution.faultAddress)));
    const values = execution.blocks.flatMap((block) =>
      (block.isPrivate ? this.ownership.valueLanes(block) : []));
    const longest =
      [...owners, ...values].reduce((most, lane) => Math.max(most, lane.name.length), 10);
    this.labelWidth = Math.min(longest * geometry.glyph + 24, width / 4);
    this.edges = columnEdges(execution.steps, this.spans, width - this.labelWidth - 16);
    this.cursor = element("div", "cursor");

    const threads = [...new Set(execution.steps.map((step) => step.thread))];
    this.threadRows = new Map(
      threads.sort((left, right) => left - right).map((each) => [each, this.threadRow(each)]));
    const overlay = element("div", "overlay", this.cursor,
      ...execution.failing.map((at) => this.place(element("div", "failing-column"), at, at)));
    const rows = [this.ruler(), ...this.threadRows.values()];
    overlay.append(edgeLayer(execution.edges, (position) => this.pointOf(position, rows)));
    overlay.append(this.pointLayer(rows));
    const chart = element("div", "chart", overlay, ...rows,
      ...this.laneRows("owner of", "lane", owners),
      ...this.laneRows("globals", "lane global", values));
    chart.style.width = `${this.labelWidth + this.edges[this.last + 1] + 12}px`;
    chart.style.setProperty("--labels", `${this.labelWidth}px`);
    chart.addEventListener("click", (event) => {
      const offset = event.clientX - overlay.getBoundingClientRect().left;
      const after = this.edges.findIndex((edge) => edge > offset);
      if (after > 0) onPick(after - 1);
    });
    this.node = element("div", "timeline", chart, edgeLegend(execution.edges),
      execution.points && execution.points.length > 0 ? pointLegend() : null);
  }

  /**
   * The middle of a step's mark, within the overlay.
   * @param {Position} position
   * @param {HTMLElement[]} rows From the top of the chart.
   */
  pointOf(position, rows) {
    const own = this.threadRows.get(this.execution.steps[position - 1].thread);
    const bottom = rows.slice(0, rows.findIndex((row) => row === own) + 1)
      .reduce((total, row) => total + parseFloat(row.style.height), 0);
    return [(this.edges[position] + this.edges[position + 1]) / 2, bottom - geometry.markHeight];
  }

  /**
   * The linearization points, joined in their order. Those after one step share its column.
   * @param {HTMLElement[]} rows From the top of the chart.
   */
  pointLayer(rows) {
    const { points = [] } = this.execution;
    /** @type {Map<HTMLElement | undefined, number>} */
    const bottoms = new Map();
    rows.reduce((top, row) => {
      bottoms.set(row, top + parseFloat(row.style.height));
      return top + parseFloat(row.style.height);
    }, 0);
    const places = points.map((point) => {
      const { thread, after } = point;
      const sharers = points.filter((other) => other.after === after);
      const part = 0.65 + (0.35 * sharers.indexOf(point)) / sharers.length;
      return [this.edges[after] + part * (this.edges[after + 1] - this.edges[after]) + 2,
        (bottoms.get(this.threadRows.get(thread)) || 0) - geometry.markHeight];
    });
    const marks = places.map(([cx, cy], index) => shape("circle", { class: "point", cx, cy, r: 4 },
      shape("title", {}, document.createTextNode(points[index].state || "takes effect here"))));
    return shape("svg", { class: "edges points" },
      shape("polyline", { points: places.join(" ") }), ...marks);
  }

  /**
   * Stretches a node over the columns from `first` to `last`.
   * @param {HTMLElement} node
   * @param {Position} first
   * @param {Position} last
   */
  place(node, first, last) {
    node.style.left = `${this.edges[first]}px`;
    node.style.width = `${this.edges[last + 1] - this.edges[first]}px`;
    return node;
  }

  /**
   * @param {string} className
   * @param {string} name
   * @param {HTMLElement[]} contents
   */
  row(className, name, contents) {
    const label = element("div", "label", element("span", "", name));
    label.title = name;
    return element("div", `row ${className}`, label, element("div", "track", ...contents));
  }

  ruler() {
    const { allowed, failing } = this.execution;
    const ticks = this.edges.slice(1).map((_, position) =>
      this.place(element("div", "tick", String(position || "start")), position, position));
    const hasPrefix = allowed && failing.length > 0;
    const prefix = element("div", "prefix", element("span", "", "can be explained"));
    const row = hasPrefix
      ? this.row("ruler explained", "step", [...ticks, this.place(prefix, 0, failing[0] - 1)])
      : this.row("ruler", "step", ticks);
    row.style.height = hasPrefix ? "42px" : "24px";
    return row;
  }

  /** @param {number} thread */
  threadRow(thread) {
    const spans = this.spans.filter((span) => span.thread === thread);
    const marks = this.execution.steps.flatMap(
      (step, index) => (step.thread === thread ? [this.stepMark(step, index + 1)] : []));
    const row = this.row("thread", threadName(thread), [...spans.map(this.bar, this), ...marks]);
    const depth = spans.reduce((deepest, span) => Math.max(deepest, span.depth), 0);
    row.style.height = `${spans.length > 0 ? geometry.callHeight + 8 + 20 * depth : 24}px`;
    return row;
  }

  /** @param {CallSpan} span */
  bar(span) {
    const [opening, ending] = barLabels(this.execution.steps, span);
    const bar = element("div", span.ret === null ? "bar pending" : "bar",
      element("span", "opening", opening), element("span", "ending", ending));
    bar.title = `${opening} ${ending}`;
    bar.style.top = `${4 + 20 * span.depth}px`;
    return this.place(bar, span.call || 0, span.ret || this.last);
  }

  /**
   * @param {Step} step
   * @param {Position} position
   */
  stepMark(step, position) {
    const fails = this.execution.failing.includes(position);
    const signs = { call: "▸", ret: "◂", internal: step.changed.length > 0 ? "●" : "○" };
    const mark = element("div", `mark ${step.kind}`,
      fails ? verdictSign("violated") : signs[step.kind]);
    mark.title = [`${position}. ${step.text} ${transferText(step)}`, ...step.notes].join("\n");
    return this.place(mark, position, position);
  }

  /**
   * @param {string} heading
   * @param {string} className
   * @param {Lane[]} lanes
   */
  laneRows(heading, className, lanes) {
    const rows = lanes.map(({ name, stretches }) => {
      const ends = [...stretches.slice(1).map((next) => next.from - 1), this.last];
      return this.row(className, name,
        stretches.map((stretch, index) => this.stretch(stretch, ends[index])));
    });
    return rows.length > 0 ? [this.row("heading", heading, []), ...rows] : [];
  }

  /**
   * @param {Stretch} stretch
   * @param {Position} last
   */
  stretch({ from, label, fill }, last) {
    const isAbsent = ["unallocated", "freed", "not owned"].includes(label);
    const held = element("div", "held");
    held.style.height = `${100 * fill}%`;
    const node = element("div", isAbsent ? "stretch absent" : "stretch", held,
      element("span", "", label));
    node.title = label;
    return this.place(node, from, last);
  }

  /** @param {Position | null} position Null hides the cursor. */
  show(position) {
    this.cursor.hidden = position === null;
    if (position === null) return;
    this.place(this.cursor, position, position);
    const visible = this.node.clientWidth - this.labelWidth;
    const margin = Math.min(60, visible / 4);
    this.node.scrollLeft = clamp(this.node.scrollLeft,
      this.edges[position + 1] + margin - visible, this.edges[position] - margin);

    const row = position > 0 && this.threadRows.get(this.execution.steps[position - 1].thread);
    if (!row) return;
    this.node.scrollTop = clamp(this.node.scrollTop,
      row.offsetTop + row.offsetHeight - this.node.clientHeight, row.offsetTop);
  }
}
