set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  # Assertions stay on in a release: a check should end as unknown rather than answer wrongly.
  set(CMAKE_CXX_FLAGS_RELEASE -O2)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  # The program then names no folder of the machine that built it.
  add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
  find_program(HANDOFF_CCACHE ccache)
  if(HANDOFF_CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${HANDOFF_CCACHE})
  endif()
  find_program(HANDOFF_LLD ld.lld)
  if(HANDOFF_LLD)
    add_link_options(-fuse-ld=lld)
  endif()
endif()

include_directories(BEFORE ${PROJECT_SOURCE_DIR}/support/checked)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${HANDOFF_WERROR}>:-Werror>)

if(HANDOFF_SANITIZE)
  add_compile_options(-fsanitize=${HANDOFF_SANITIZE} -fno-sanitize-recover=all -O1 -g1
                      -fno-omit-frame-pointer)
  add_compile_definitions(HANDOFF_SANITIZED)
  add_link_options(-fsanitize=${HANDOFF_SANITIZE})
endif()
