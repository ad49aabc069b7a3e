# Each standard include against right and wrong libraries.
handoff_expect(inputs/*.own search)
