# scripts/fuzz links these with libFuzzer. Any other build only compiles them, so they cannot rot.
if(HANDOFF_SANITIZE MATCHES "fuzzer")
  # no_c.cpp takes the place of the C importer, all but the wording of its refusals.
  get_target_property(sources handoff_frontend SOURCES)
  list(FILTER sources EXCLUDE REGEX "/frontend/c/")
  list(APPEND sources ${PROJECT_SOURCE_DIR}/frontend/c/sources.cpp
                      ${PROJECT_SOURCE_DIR}/frontend/c/import_cache.cpp)
  set_target_properties(handoff_frontend PROPERTIES SOURCES "${sources}")
endif()

foreach(parser model history)
  if(HANDOFF_SANITIZE MATCHES "fuzzer")
    add_executable(fuzz_${parser} ${parser}.cpp no_c.cpp)
    target_link_options(fuzz_${parser} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${parser} OBJECT ${parser}.cpp no_c.cpp)
  endif()
  target_link_libraries(fuzz_${parser} PRIVATE handoff_frontend)
endforeach()
