# Hangs, lock-freedom and leaks, from source to verdict.
handoff_expect(inputs/*.own search)
