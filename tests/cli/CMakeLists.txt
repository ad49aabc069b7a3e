# Each script in scenarios/ drives the program from outside, as a user would.
file(GLOB scenarios CONFIGURE_DEPENDS scenarios/*.sh)
foreach(scenario ${scenarios})
  cmake_path(GET scenario STEM name)
  add_test(NAME cli/${name} COMMAND ${scenario} $<TARGET_FILE:handoff>)
endforeach()

handoff_test_suite(cli handoff_cli)
