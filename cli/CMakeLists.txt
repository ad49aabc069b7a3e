handoff_layer(cli BELOW solver frontend encoding models)

add_executable(handoff main.cpp)
target_link_libraries(handoff PRIVATE handoff_cli)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS HANDOFF_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)
