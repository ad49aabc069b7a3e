handoff_test_suite(c handoff_frontend handoff_expectations)
target_compile_definitions(c_tests PRIVATE HANDOFF_C_COMPILER="${CMAKE_C_COMPILER}"
  HANDOFF_CXX_COMPILER="${CMAKE_CXX_COMPILER}"
  HANDOFF_LLVM_TOOLS="${LLVM_TOOLS_BINARY_DIR}")
handoff_expect(inputs/cpp/*.own)
handoff_expect(inputs/library/*.own)
handoff_expect(inputs/library/mutexes.own formula)
handoff_expect(inputs/library/adapter.own formula)
handoff_expect(inputs/memory/*.own)
handoff_expect(inputs/shipped/*.own)
handoff_expect(inputs/weak/*.own)
handoff_expect(inputs/weak/*.own formula)
