// What follows from an execution's steps: the span of each call, and who holds each cell when.

/**
 * @typedef {object} CallSpan
 * @property {number} thread
 * @property {number} depth How many calls of the same thread enclose it.
 * @property {Position | null} call Null if it came before the first step shown.
 * @property {Position | null} ret Null while it is pending.
 *
 * @typedef {object} Holding One cell, from some position on.
 * @property {Position} from
 * @property {string} value
 * @property {string} share The subject's.
 * @property {string} rest Who has what the subject has not.
 *
 * @typedef {object} Stretch A time during which a block's lane says one thing.
 * @property {Position} from
 * @property {string} label
 * @property {number} fill The subject's part of the block, from 0 to 1.
 */

/** @param {Step[]} steps */
function callSpans(steps) {
  /** @type {CallSpan[]} */
  const spans = [];
  /** @type {Map<number, CallSpan[]>} */
  const openCalls = new Map();
  steps.forEach(({ kind, thread }, index) => {
    const stack = openCalls.get(thread) || [];
    openCalls.set(thread, stack);
    if (kind === "call") {
      const span = { thread, depth: stack.length, call: index + 1, ret: null };
      stack.push(span);
      spans.push(span);
    } else if (kind === "ret") {
      const span = stack.pop();
      if (span) span.ret = index + 1;
      else spans.push({ thread, depth: 0, call: null, ret: index + 1 });
    }
  });
  return spans;
}

/** @param {string} share */
function shareValue(share) {
  const [numerator, denominator = 1] = share.split("/").map(Number);
  return numerator / denominator;
}

class Ownership {
  /**
   * @param {Execution} execution
   * @param {CallSpan[]} spans
   */
  constructor(execution, spans) {
    this.subject = execution.isClient ? "client" : "library";
    this.other = execution.isClient ? "library" : "client";
    /** @type {Map<string, Holding[]>} */
    this.cells = new Map();
    for (const { address, value, share } of execution.initial)
      this.cells.set(address, [{ from: 0, value, share, rest: this.other }]);

    const inner = new Set(spans.flatMap((span) => (span.depth > 0 ? [span.call, span.ret] : [])));
    execution.steps.forEach((step, index) => {
      const isAction = step.kind !== "internal";
      const partner = inner.has(index + 1) ? "inner library" : this.other;
      for (const { address, value, share } of step.changed) {
        const holdings = this.cells.get(address) ||
          [{ from: 0, value: "", share: "0", rest: isAction ? partner : "unallocated" }];
        const rest = !isAction && share === "0" ? "freed" : partner;
        holdings.push({ from: index + 1, value, share, rest });
        this.cells.set(address, holdings);
      }
    });
  }

  /**
   * @param {string} address
   * @param {Position} position
   * @returns {Holding}
   */
  at(address, position) {
    const earlier = (this.cells.get(address) || []).filter((holding) => holding.from <= position);
    return earlier.pop() || { from: 0, value: "", share: "0", rest: "not owned" };
  }

  /** @param {Holding} holding */
  owner({ share, rest }) {
    if (share === "0") return rest;
    return share === "1" ? this.subject : `${this.subject} ${share}`;
  }

  /**
   * A cell of a global never changes hands, so its lane shows its contents instead.
   * @param {Block} block
   * @param {Position} from
   * @returns {Stretch}
   */
  stretchAt(block, from) {
    const holdings = block.cells.map((cell) => this.at(cell.address, from));
    if (block.isPrivate) return { from, label: holdings[0].value, fill: 0 };

    const owners = holdings.map((holding) => this.owner(holding));
    const distinct = [...new Set(owners)];
    const counted = distinct.map((owner) =>
      `${owner} (${owners.filter((each) => each === owner).length} of ${owners.length} cells)`);
    const held = holdings.reduce((sum, holding) => sum + shareValue(holding.share), 0);
    const label = distinct.length === 1 ? distinct[0] : counted.join(", ");
    return { from, label, fill: held / holdings.length };
  }

  /** @param {Block} block */
  stretches(block) {
    const changes = block.cells.flatMap((cell) => this.cells.get(cell.address) || []);
    const moments = [...new Set([0, ...changes.map((holding) => holding.from)])];
    return moments
      .sort((left, right) => left - right)
      .map((from) => this.stretchAt(block, from))
      .filter((stretch, index, all) => index === 0 || stretch.label !== all[index - 1].label);
  }
}
