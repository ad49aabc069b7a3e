# Libraries in C under weak memory, from source to verdict. GenMC 0.11 gave the litmus verdicts.
handoff_expect(inputs/*.own search)
handoff_expect(inputs/litmus*.own formula)
