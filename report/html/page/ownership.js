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
 * @typedef {object} Stretch A time during which a lane says one thing.
 * @property {Position} from
 * @property {string} label
 * @property {number} fill The subject's share, from 0 to 1.
 *
 * @typedef {{ name: string, stretches: Stretch[] }} Lane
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
   * @param {string} address
   * @param {boolean} isPrivate
   * @returns {Stretch[]}
   */
  stretches(address, isPrivate) {
    return (this.cells.get(address) || [this.at(address, 0)])
      .map((holding) => ({
        from: holding.from,
        label: isPrivate ? holding.value : this.owner(holding),
        fill: isPrivate ? 0 : shareValue(holding.share),
      }))
      .filter((stretch, index, all) => index === 0 || stretch.label !== all[index - 1].label);
  }

  /**
   * One lane if the block's cells change hands together, and otherwise one for each group that
   * does. Cells that the execution has nothing to do with get none.
   * @param {Block} block
   * @param {string | undefined} faultAddress
   * @returns {Lane[]}
   */
  ownerLanes(block, faultAddress) {
    /** @type {Map<string, { names: string[], stretches: Stretch[] }>} */
    const groups = new Map();
    for (const { address, name } of block.cells) {
      if (!this.cells.has(address) && address !== faultAddress) continue;
      const stretches = this.stretches(address, false);
      const key = JSON.stringify(stretches);
      const group = groups.get(key) || { names: [], stretches };
      group.names.push(name);
      groups.set(key, group);
    }
    return [...groups.values()].map(({ names, stretches }) => {
      const part = names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(", ");
      return { name: names.length === block.cells.length ? block.name : part, stretches };
    });
  }

  /**
   * A lane for each cell of a global that changes.
   * @param {Block} block
   * @returns {Lane[]}
   */
  valueLanes(block) {
    return block.cells
      .map(({ address, name }) => ({ name, stretches: this.stretches(address, true) }))
      .filter((lane) => lane.stretches.length > 1);
  }
}
