// The report as html.cpp and execution_data.cpp write it into the page.

/** How many steps have run: 0 is the initial state, and n is the moment after step n. */
type Position = number;

type Verdict = "verified" | "violated" | "unknown" | "unreached";

interface ReportData {
  version: string;
  /** "2 of 8" if the run did only a part of the work, and otherwise empty. */
  shard: string;
  seconds: number;
  checks: Check[];
}

interface Check {
  name: string;
  claim: string;
  where: string;
  verdict: Verdict;
  /** The kind of violation, or the reason for `unknown`. */
  cause: string;
  sentence: string;
  scope: string[];
  warnings: string[];
  obligations: { title: string; verdict: Verdict; bounds: string; seconds: number }[];
  seconds: number;
  executions: Execution[];
  witness?: Witness;
  files: Files;
}

/** By the index of the file. Only the lines near a Place are there. */
type Files = Record<number, { path: string; lines: Record<number, string | undefined> }>;

interface Place {
  file: number;
  line: number;
  /** The inlined calls around it, innermost first. */
  stack: string[];
}

/** A state that refutes a claim about a contract. */
interface Witness {
  title: string;
  place: Place | null;
  /** The shares are the state's, and then those of each part that satisfies the assertion. */
  rows: { address: string; value: string; shares: string[] }[];
}

/** A trace, or a recorded history with a step for each action. */
interface Execution {
  title: string;
  isClient: boolean;
  isRecorded: boolean;
  blocks: Block[];
  initial: Cell[];
  steps: Step[];
  edges: Edge[];
  failing: Position[];
  faultAddress?: string;
  /** Calls and returns, in an order that explains them. */
  linearization?: Position[];
  /** Present if only a prefix can be explained: what could have come next. */
  allowed?: Action[];
  /** Of a history with a sequential order: where its calls take effect, in that order. */
  points?: Point[];
}

interface Point {
  thread: number;
  /** 0 if the call came before the first step shown. */
  call: Position;
  after: Position;
  /** Of the library afterwards; only that of the call's key if it keeps keys apart. */
  state?: string;
  key?: string;
}

type EdgeKind = "reads-from" | "misses" | "modification-order" | "synchronises" | "precedes"
  | "race" | "broken-link";

/** How two steps are related under weak memory. */
interface Edge {
  kind: EdgeKind;
  from: Position;
  to: Position;
}

interface Block {
  name: string;
  isPrivate: boolean;
  cells: { address: string; name: string }[];
}

interface Cell {
  address: string;
  name: string;
  value: string;
  /** "0", "1" or a fraction such as "1/2". */
  share: string;
}

interface Action {
  text: string;
  transferred: Cell[];
}

interface Step extends Action {
  kind: "call" | "ret" | "internal";
  /** -1 is the initialiser. */
  thread: number;
  place: Place | null;
  changed: Cell[];
  locals: { name: string; value: string }[];
  notes: string[];
}
