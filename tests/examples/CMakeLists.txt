# One test for each model under examples/.
file(GLOB_RECURSE models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.own)
foreach(model ${models})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${model})
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/expect.sh $<TARGET_FILE:handoff> ${model})
endforeach()
