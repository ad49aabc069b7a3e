cmake_minimum_required(VERSION 3.25)
project(Handoff VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Verifier for linearizability with ownership transfer")

option(HANDOFF_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HANDOFF_INSTALL "Make the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(HANDOFF_WERROR "Treat compiler warnings as errors" OFF)
set(HANDOFF_SANITIZE "" CACHE STRING "What to pass to -fsanitize=")

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)
include(cmake/Embed.cmake)

add_subdirectory(support)
add_subdirectory(models)
add_subdirectory(frontend)
add_subdirectory(encoding)
add_subdirectory(solver)
add_subdirectory(report)
add_subdirectory(driver)
add_subdirectory(cli)
add_subdirectory(api)
add_executable(Handoff::handoff ALIAS handoff)

if(HANDOFF_INSTALL)
  add_subdirectory(packaging)
endif()

if(HANDOFF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
