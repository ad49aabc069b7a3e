file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(handoff_differential STATIC ${sources})
target_include_directories(handoff_differential PUBLIC . ..)
target_link_libraries(handoff_differential PUBLIC handoff_solver handoff_frontend)
target_compile_options(handoff_differential PRIVATE -O1)

add_executable(differential main.cpp)
target_link_libraries(differential PRIVATE handoff_differential)

add_subdirectory(suite)
