file(GLOB pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page README.md ${pages})
  cmake_path(GET page STEM name)
  string(TOLOWER ${name} name)
  add_test(NAME docs_${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run-page ${PROJECT_BINARY_DIR}
                                     ${PROJECT_SOURCE_DIR}/${page})
  # They run the build tool, which must not meet another of itself or a test that installs.
  set_tests_properties(docs_${name} PROPERTIES RESOURCE_LOCK build_folder)
endforeach()

add_test(NAME docs_links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-links ${PROJECT_SOURCE_DIR})
