// One moment of an execution: its step among the others, the source line, the heap and the locals.

class Inspector {
  /**
   * @param {Timeline} timeline
   * @param {Files} files
   * @param {(position: Position) => void} onPick
   */
  constructor({ execution, ownership }, files, onPick) {
    this.execution = execution;
    this.ownership = ownership;
    this.files = files;
    this.rows = [tableRow("", "0", "", "initial state"),
      ...execution.steps.map((step, index) => this.stepRow(step, index + 1))];
    this.rows.forEach((row, position) => row.addEventListener("click", () => onPick(position)));
    this.list = element("div", "scroller", element("table", "", ...this.rows));
    this.source = element("div", "scroller");
    this.state = element("div", "scroller");
    this.node = element("div", "inspector", panel("Steps", "steps", this.list),
      panel("Source", "source", this.source), panel("After this step", "state", this.state));
  }

  /**
   * @param {Step} step
   * @param {Position} position
   */
  stepRow(step, position) {
    const fails = this.execution.failing.includes(position);
    const text = element("span", "", fails ? verdictSign("violated") : null, actionText(step),
      ...step.notes.map((note) => element("span", "note", note)));
    return tableRow(step.kind, String(position), step.thread >= 0 ? `T${step.thread}` : "init",
      text);
  }

  /** @param {Position} position */
  heap(position) {
    const { blocks, faultAddress, isRecorded } = this.execution;
    const cells = [false, true].flatMap((isPrivate) =>
      blocks.flatMap((block) => (block.isPrivate === isPrivate ? block.cells : [])));
    const rows = cells.flatMap(({ address, name }) => {
      const holding = this.ownership.at(address, position);
      const isFault = address === faultAddress && this.execution.failing.includes(position);
      const isHeld = holding.share !== "0";
      if (!isHeld && holding.from === 0 && !isFault) return [];
      // A history says nothing of what the library does to a cell that it wholly owns.
      const isKnown = isHeld && !(isRecorded && holding.share === "1" && holding.from !== position);
      const isChanged = position > 0 && holding.from === position;
      return [tableRow(isFault ? "fault" : isChanged ? "changed" : isHeld ? "" : "gone",
        element("code", "", name), element("code", "", isKnown ? holding.value : "–"),
        this.ownership.owner(holding))];
    });
    if (rows.length === 0) return element("p", "empty", "The heap is empty.");
    return element("div", "heap", table(["cell", "value", "owner"], rows));
  }

  /**
   * Those of every thread that is inside a call, the one that just moved first.
   * @param {Position} position
   */
  locals(position) {
    /** @type {Map<number, Step>} */
    const latest = new Map();
    for (const step of this.execution.steps.slice(0, position).reverse())
      if (!latest.has(step.thread)) latest.set(step.thread, step);
    const rows = [...latest.values()]
      .filter((step, index) => index === 0 || (step.kind !== "ret" && step.thread >= 0))
      .flatMap(({ locals, thread }) => locals.map(({ name, value }) =>
        tableRow("", element("code", "", name), element("code", "", value), threadName(thread))));
    return rows.length > 0 ? element("div", "locals", table(["local", "value", "of"], rows)) : "";
  }

  /**
   * The library's state after the calls that take effect here, and after the last that did before.
   * Where it keeps keys apart, there is such a last call for each key.
   * @param {Position} position
   */
  states(position) {
    const { points = [], steps } = this.execution;
    const known = points.filter(({ state }) => state !== undefined);
    if (known.length === 0) return null;
    const passed = known.filter(({ after }) => after <= position);
    const here = passed.filter(({ after }) => after === position);
    const latest = new Map(passed.map((point) => [point.key, point]));
    const before =
      passed.filter((point) => point.after < position && latest.get(point.key) === point);
    const rows = [...here, ...before.reverse().slice(0, 20)].map(({ thread, call, after, state }) =>
      tableRow(after === position ? "changed" : "",
        call > 0 ? actionText(steps[call - 1]) : threadName(thread),
        element("code", "", state || "")));
    if (rows.length === 0) return element("p", "empty", "No call shown has taken effect yet.");
    return element("div", "states", table(["after", "the library's state"], rows));
  }

  /** @param {Position} position */
  show(position) {
    const row = this.rows[position];
    for (const old of this.list.querySelectorAll(".current")) old.classList.remove("current");
    row.classList.add("current");
    this.list.scrollTop = row.offsetTop - (this.list.clientHeight - row.offsetHeight) / 2;

    const place = position > 0 ? this.execution.steps[position - 1].place : null;
    this.source.replaceChildren(
      place ? sourceExcerpt(this.files, place) : element("p", "empty", "No source line."));
    const line = this.source.querySelector(".current");
    if (line instanceof HTMLElement)
      this.source.scrollTop =
        line.offsetTop - Math.max(this.source.clientHeight - line.offsetHeight, 0) / 2;
    const states = this.states(position);
    this.state.replaceChildren(this.locals(position), states || this.heap(position));
  }
}
