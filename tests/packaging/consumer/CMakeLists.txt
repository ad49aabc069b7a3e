# A project that uses Handoff: an installed one, or that at the git URL HANDOFF_URL.
cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES CXX)

if(HANDOFF_URL)
  include(FetchContent)
  FetchContent_Declare(Handoff GIT_REPOSITORY ${HANDOFF_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Handoff)
else()
  find_package(Handoff 0.1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE Handoff::api)
file(GENERATE OUTPUT program.txt CONTENT $<TARGET_FILE:Handoff::handoff>)
