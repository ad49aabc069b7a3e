handoff_test_suite(histories handoff_solver handoff_frontend)

# One test for each history with `# expect` lines.
file(GLOB histories CONFIGURE_DEPENDS cases/*.hist ${PROJECT_SOURCE_DIR}/examples/histories/*.hist)
foreach(history ${histories})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${history})
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/expect.sh $<TARGET_FILE:handoff> ${history})
endforeach()

add_test(NAME interface_set_corners COMMAND ${PROJECT_SOURCE_DIR}/tests/examples/expect.sh
         $<TARGET_FILE:handoff> ${CMAKE_CURRENT_SOURCE_DIR}/sets/corners.own)
