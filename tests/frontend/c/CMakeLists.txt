handoff_test_suite(c handoff_frontend)
target_compile_definitions(c_tests PRIVATE HANDOFF_C_COMPILER="${CMAKE_C_COMPILER}")
handoff_expect(inputs/library/*.own)
