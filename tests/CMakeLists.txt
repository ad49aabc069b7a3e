find_package(Catch2 2 REQUIRED)

add_library(handoff_test_main OBJECT support/main.cpp)
target_include_directories(handoff_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(handoff_test_main PUBLIC Catch2::Catch2)
target_compile_options(handoff_test_main PUBLIC -O0)
target_compile_definitions(handoff_test_main PUBLIC
  HANDOFF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HANDOFF_BINARY_DIR="${PROJECT_BINARY_DIR}")

add_library(handoff_expectations STATIC support/expectations.cpp)
target_include_directories(handoff_expectations PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(handoff_expectations PRIVATE HANDOFF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(handoff_expectations PUBLIC handoff_solver handoff_frontend)
add_executable(expect support/expect.cpp)
target_link_libraries(expect PRIVATE handoff_expectations)

# handoff_expect(PATTERN [ENGINE]) makes a test of each model that matches, from its `// expect`
# comments.
function(handoff_expect pattern)
  file(GLOB_RECURSE models CONFIGURE_DEPENDS ${pattern})
  foreach(model ${models})
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${model})
    string(JOIN ":" name ${name} ${ARGN})
    add_test(NAME ${name} COMMAND expect ${model} ${ARGN})
  endforeach()
endfunction()

# handoff_test_suite(NAME TARGET...) makes the program and the test NAME_tests from the current folder.
function(handoff_test_suite name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  handoff_batch_by_folder(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE handoff_test_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt frontend/*/CMakeLists.txt solver/*/CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
