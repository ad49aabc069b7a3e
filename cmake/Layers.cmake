# handoff_batch_by_folder(TARGET SOURCE...): in a unity build, each folder is one translation unit.
function(handoff_batch_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} batch)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${batch})
  endforeach()
endfunction()

# handoff_layer(NAME [BELOW layer...]) makes the library handoff_NAME from the current folder.
# A layer's include path holds only itself and the layers below it, so an include that points
# upwards does not compile.
function(handoff_layer name)
  cmake_parse_arguments(LAYER "" "" "BELOW" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(handoff_${name} STATIC ${sources})
  handoff_batch_by_folder(handoff_${name} ${sources})

  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  target_include_directories(handoff_${name} PUBLIC $<BUILD_INTERFACE:${view}>)

  list(TRANSFORM LAYER_BELOW PREPEND handoff_)
  target_link_libraries(handoff_${name} PUBLIC ${LAYER_BELOW} fmt::fmt)
endfunction()
