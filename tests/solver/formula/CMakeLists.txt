handoff_test_suite(formula handoff_solver handoff_frontend)
handoff_expect(inputs/*.own formula)
handoff_expect(inputs/weak.own search)
