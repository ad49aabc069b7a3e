handoff_test_suite(histories handoff_solver handoff_frontend)

# One test for each history with `# expect` lines.
file(GLOB histories CONFIGURE_DEPENDS inputs/*.hist ${PROJECT_SOURCE_DIR}/examples/histories/*.hist)
foreach(history ${histories})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${history})
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/tests/support/expect_history.sh $<TARGET_FILE:handoff> ${history})
endforeach()

handoff_expect(inputs/sets/*.own)
