// Stepping through a check's executions, by key, button or click.

class Player {
  /**
   * @param {Check} check It has at least one execution.
   * @param {number} width In pixels.
   * @param {() => void} onMove
   */
  constructor(check, width, onMove) {
    this.onMove = onMove;
    this.views = check.executions.map((execution, index) => {
      const pick = (/** @type {Position} */ position) => this.go(position, index);
      const timeline = new Timeline(execution, width, pick);
      return { execution, timeline, inspector: new Inspector(timeline, check.files, pick) };
    });
    this.active = Math.max(check.executions.findIndex(({ failing }) => failing.length > 0), 0);
    this.position = this.failure();
    this.status = element("p", "status");
    this.status.setAttribute("aria-live", "polite");
    this.node = element("div", "player",
      ...this.views.map(({ execution, timeline }) =>
        panel(execution.title, "picture", timeline.node)),
      element("div", "controls", ...this.buttons(), this.status),
      ...this.views.map((view) => view.inspector.node));
  }

  get execution() {
    return this.views[this.active].execution;
  }

  buttons() {
    const buttons = [["Home", "⇤", "First"], ["ArrowLeft", "←", "Previous step"],
      ["ArrowRight", "→", "Next step"], ["End", "⇥", "Last"]];
    if (this.execution.failing.length > 0) buttons.push(["f", "✕", "Failing step"]);
    return buttons.map(([key, sign, title]) => {
      const button = element("button", "", sign);
      button.title = title;
      button.setAttribute("aria-label", title);
      button.addEventListener("click", () => this.press(key, false));
      return button;
    });
  }

  /** The last failing step; the start if there is none. */
  failure() {
    return Math.max(0, ...this.execution.failing);
  }

  /**
   * @param {1 | -1} direction
   * @param {boolean} toAction Whether to pass over all but calls and returns.
   */
  neighbour(direction, toAction) {
    const { steps } = this.execution;
    let position = this.position + direction;
    while (toAction && steps[position - 1] && steps[position - 1].kind === "internal")
      position += direction;
    return position;
  }

  /**
   * @param {string} key
   * @param {boolean} withShift
   * @returns {boolean} Whether the key means anything here.
   */
  press(key, withShift) {
    const targets = new Map([
      ["ArrowLeft", this.neighbour(-1, withShift)], ["ArrowRight", this.neighbour(1, withShift)],
      ["Home", 0], ["End", this.execution.steps.length], ["f", this.failure()]]);
    const target = targets.get(key);
    if (target !== undefined) this.go(target);
    return target !== undefined;
  }

  /**
   * @param {Position} position
   * @param {number} active The index of the execution.
   */
  go(position, active = this.active) {
    this.active = active;
    const { steps } = this.execution;
    this.position = clamp(position, 0, steps.length);
    this.views.forEach(({ timeline, inspector }, index) => {
      timeline.show(index === active ? this.position : null);
      inspector.node.hidden = index !== active;
    });
    this.views[active].inspector.show(this.position);

    const step = steps[this.position - 1];
    this.status.replaceChildren(element("strong", "", `Step ${this.position} of ${steps.length}`),
      ...(step ? [` ${threadName(step.thread)} `, actionText(step)] : [" initial state"]));
    this.onMove();
  }
}
