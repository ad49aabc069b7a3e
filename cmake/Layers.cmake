# handoff_layer(NAME [BELOW layer...]) makes the library handoff_NAME from the current folder.
# A layer's include path holds only itself and the layers below it, so an include that points
# upwards does not compile.
function(handoff_layer name)
  cmake_parse_arguments(LAYER "" "" "BELOW" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(handoff_${name} STATIC ${sources})

  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  target_include_directories(handoff_${name} PUBLIC $<BUILD_INTERFACE:${view}>)

  list(TRANSFORM LAYER_BELOW PREPEND handoff_)
  target_link_libraries(handoff_${name} PUBLIC ${LAYER_BELOW} fmt::fmt)
endfunction()
