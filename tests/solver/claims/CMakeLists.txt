handoff_expect(inputs/*.own search)
handoff_expect(inputs/*.own formula)
