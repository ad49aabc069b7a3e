find_package(Catch2 2 REQUIRED)

add_library(handoff_test_main OBJECT main.cpp)
target_link_libraries(handoff_test_main PUBLIC Catch2::Catch2)
target_compile_options(handoff_test_main PUBLIC -O0)
target_compile_definitions(handoff_test_main PUBLIC
  HANDOFF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HANDOFF_BINARY_DIR="${PROJECT_BINARY_DIR}")

# handoff_test_suite(NAME TARGET...) makes the program and the test NAME_tests from the current folder.
function(handoff_test_suite name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  handoff_batch_by_folder(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE handoff_test_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
