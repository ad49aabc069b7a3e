handoff_layer(cli BELOW solver frontend encoding models)

add_executable(handoff main.cpp)
target_link_libraries(handoff PRIVATE handoff_cli)
set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS HANDOFF_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB page_files CONFIGURE_DEPENDS export/page/*.html export/page/*.css export/page/*.js)
handoff_embed(handoff_cli page_files ${page_files})
