add_executable(api_tests api_test.cpp)
target_link_libraries(api_tests PRIVATE handoff_test_main Handoff::api)
add_test(NAME api COMMAND api_tests)
