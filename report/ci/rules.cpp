#include "report/ci/rules.h"

namespace handoff {

RuleText rule_text(ViolationKind kind) {
  switch (kind) {
  case ViolationKind::unsafe_access:
    return {
        "Memory is accessed without enough ownership.",
        "A thread reads a cell of which its library or client has no share, or writes or frees "
        "one that it does not wholly own. The cell may be freed, handed over or never received.",
        "Follow the cell through the code flow to where it changed hands. Finish with it before "
        "that, or let the contract pass it in. If stale reads of it are harmless, declare "
        "`stale_reads`."};
  case ViolationKind::missing_ownership:
    return {"Memory that must be handed over is not owned.",
            "At a call or a return, the side that has to give up memory does not own all that the "
            "contract names, or a condition of the contract is false.",
            "Look in the code flow for an earlier transfer of the same cell, as when two calls "
            "return one block. Otherwise correct the `requires` or `ensures` clause."};
  case ViolationKind::assertion:
    return {"An assertion fails.",
            "An execution reaches a false assertion, or an operation without a meaning, such as a "
            "division by zero.",
            "The code flow shows the interleaving and the values that lead there. If a caller must "
            "avoid them, say so in the contract's `requires`."};
  case ViolationKind::not_linearizable:
    return {"The specification cannot produce a history.",
            "No run of the specification gives these calls their results, in an order that keeps "
            "each return before the calls that start after it.",
            "Compare the result with those that the message allows, and look for a step of another "
            "thread between a read and the write that relies on it. If the result is intended, "
            "weaken the specification."};
  case ViolationKind::footprint:
    return {"The specification starts with more memory.",
            "A client that owns that memory could use the library but not the specification, so "
            "one cannot stand for the other.",
            "Make the specification's `initially` claim no more than the library's does."};
  case ViolationKind::imprecise:
    return {"A contract does not determine what changes hands.",
            "Two different parts of one state satisfy a clause, for the same arguments and result.",
            "Make the alternatives of the clause exclude each other, for example by a test of "
            "`result`."};
  case ViolationKind::not_extension:
    return {"A contract does not extend its base.",
            "A state that satisfies a clause of the larger contract has no part that satisfies the "
            "same clause of the base.",
            "Write each clause as the base's, joined by `&*&` with the extra state."};
  case ViolationKind::frame:
    return {"The frame rule's extra state comes back changed.",
            "Memory that passes in beyond the base contract must go out as it came, and here it "
            "does not. The frame rule does not apply, though the claim may still hold.",
            "Check the claim without `by frame`, or move that memory into the base contract."};
  case ViolationKind::data_race:
    return {"Two accesses to a cell are not ordered by happens-before.",
            "Two threads access a cell, at least one writes it and one is not atomic, and nothing "
            "synchronises them. In C and C++ the behaviour is undefined.",
            "The related locations show where the chain of release and acquire breaks. "
            "`handoff orders` finds memory orders that are strong enough."};
  case ViolationKind::hang:
    return {"A call or a thread never ends, though every thread keeps running.",
            "Under a fair scheduler, an execution deadlocks or repeats for ever, and the "
            "specification would not leave those calls waiting.",
            "Find what each thread waits for at the end of the code flow, and which step should "
            "have provided it: an unlock, a wake-up or a write."};
  case ViolationKind::not_lock_free:
    return {"No call ever returns, though a thread keeps running.",
            "While some threads are suspended, another repeats the same steps for ever without "
            "finishing its call.",
            "Let the running thread finish the suspended one's work instead of waiting for it. If "
            "the library is meant to block, ask for `terminates` instead."};
  case ViolationKind::leak:
    return {
        "Memory that is still owned can no longer be reached.",
        "With no call pending, the component owns a block to which none of its globals, regions "
        "or collections leads.",
        "Follow the block through the code flow to where its last pointer is lost, and free it "
        "or hand it back there."};
  case ViolationKind::unbalanced:
    return {"A history transfers memory that its sender cannot own.",
            "A call brings in a cell that the library already has, or a return gives up one that "
            "it does not have.",
            "Find the earlier action that moves the same cell. If the library starts with it, list "
            "it in the history's `footprint` line."};
  }
  return {"", "", ""};
}

RuleText unknown_rule_text() {
  return {"A check was not decided.",
          "Handoff found neither a proof nor a violation. The message gives the reason, such as "
          "the time limit.",
          "Raise `--timeout` or `--memory`, or lower `--threads` or `--calls`. For any other "
          "reason, follow the message."};
}

RuleText warning_rule_text() {
  return {"A check may say less than it seems to.",
          "The verdict stands, but the model may not mean what was intended, as when a method can "
          "never return.",
          "Read the message, and correct the model if it is not intended. `handoff histories` "
          "shows what a contract lets happen."};
}

} // namespace handoff
