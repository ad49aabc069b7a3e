// The page: the summary of all checks, the chosen one, the keys, and the address that names both.

/** @param {ReportData} report */
function summaryHeader({ checks, shard, seconds }) {
  /** @type {Verdict[]} */
  const verdicts = ["violated", "unknown", "verified"];
  const totals = verdicts.flatMap((verdict) => {
    const count = checks.filter((check) => check.verdict === verdict).length;
    return count > 0 ? [element("li", "", verdictSign(verdict), `${count} ${verdict}`)] : [];
  });
  return element("header", "",
    element("h1", "", "Handoff", element("small", "", duration(seconds))),
    element("ul", "totals", ...totals),
    shard && element("p", "sentence unknown", `Only shard ${shard}: merge all for a verdict.`));
}

function keyHelp() {
  const keys = [["← →", "step"], ["⇧ ← →", "call or return"], ["Home End", "first, last"],
    ["f", "failing step"], ["j k", "next, previous check"]];
  const signs = [["▸ ◂", "call, return"], ["● ○", "step that changes memory, or not"]];
  return element("dl", "keys",
    ...keys.flatMap(([names, meaning]) => [
      element("dt", "", ...names.split(" ").map((name) => element("kbd", "", name))),
      element("dd", "", meaning)]),
    ...signs.flatMap(([sign, meaning]) => [element("dt", "", sign), element("dd", "", meaning)]));
}

class ReportPage {
  /** @param {ReportData} report */
  constructor(report) {
    this.checks = report.checks;
    this.chosen = 0;
    /** @type {Player | null} */
    this.player = null;
    this.links = this.checks.map((check, index) => {
      const link = element("a", "", verdictSign(check.verdict), element("strong", "", check.name),
        element("span", "", check.cause || check.verdict));
      link.href = `#${index + 1}`;
      link.title = check.claim;
      return link;
    });
    this.main = element("main", "");
    document.body.append(
      element("aside", "", summaryHeader(report), element("nav", "", ...this.links), keyHelp(),
        element("footer", "", report.version)),
      this.main);
  }

  /**
   * @param {number} index
   * @param {Position | null} position Null for the failing step.
   */
  choose(index, position) {
    const check = this.checks[index];
    if (!check) return;
    this.links[this.chosen].removeAttribute("aria-current");
    this.links[index].setAttribute("aria-current", "true");
    if (index !== this.chosen) this.links[index].scrollIntoView({ block: "nearest" });
    this.chosen = index;
    document.title = `${check.name}: ${check.verdict} · Handoff`;

    const header = verdictHeader(check);
    this.main.replaceChildren(header);
    const player = check.executions.length > 0
      ? new Player(check, header.clientWidth - 2, () => this.remember()) : null;
    this.player = player;
    const explanations = check.executions.map((execution, which) =>
      explanationPanels(execution, (picked) => player && player.go(picked, which)));
    this.main.append(element("div", "",
      player && player.node, ...explanations, witnessPanels(check), obligationPanel(check)));
    if (player) player.go(position === null ? player.position : position);
    else this.remember();
  }

  /** The address `#2/7` is step 7 of the second check, so a link can point at one step. */
  remember() {
    const step = this.player ? `/${this.player.position}` : "";
    history.replaceState(null, "", `#${this.chosen + 1}${step}`);
  }

  /** Without an address, the first of the worst checks. */
  followAddress() {
    const [, check, step] = /^#(\d+)(?:\/(\d+))?$/.exec(location.hash) || [];
    const worst = ["violated", "unknown"]
      .map((verdict) => this.checks.findIndex((each) => each.verdict === verdict))
      .find((index) => index >= 0);
    const named = Number(check) - 1;
    if (this.checks[named]) this.choose(named, step ? Number(step) : null);
    else this.choose(worst || 0, null);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "j") this.choose(this.chosen + 1, null);
    else if (event.key === "k") this.choose(this.chosen - 1, null);
    else if (this.player && this.player.press(event.key, event.shiftKey)) event.preventDefault();
  }
}

window.addEventListener("DOMContentLoaded", () => {
  const data = /** @type {HTMLElement} */ (document.getElementById("report"));
  const page = new ReportPage(JSON.parse(data.textContent || ""));
  page.followAddress();
  window.addEventListener("hashchange", () => page.followAddress());
  window.addEventListener("resize", () => page.followAddress());
  window.addEventListener("keydown", (event) => page.press(event));
});
