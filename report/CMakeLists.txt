handoff_layer(report BELOW solver frontend encoding models)

set_source_files_properties(version.cpp PROPERTIES
  COMPILE_DEFINITIONS HANDOFF_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB page_files CONFIGURE_DEPENDS html/page/*.html html/page/*.css html/page/*.js)
handoff_embed(handoff_report page_files ${page_files})
