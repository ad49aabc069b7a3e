# handoff_embed(TARGET FUNCTION FILE...) compiles files into TARGET, and again when one changes.
# It defines this function, which the caller declares, from each file's name to its bytes:
#
#   const std::map<std::string_view, std::string_view>& handoff::FUNCTION();
function(handoff_embed target function)
  set(files "")
  foreach(file ${ARGN})
    cmake_path(ABSOLUTE_PATH file NORMALIZE)
    list(APPEND files ${file})
  endforeach()
  set(writer ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WriteEmbedded.cmake)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded/${function}.cpp)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} "-DFILES=${files}" -DOUTPUT=${output} -P ${writer}
    DEPENDS ${files} ${writer}
    COMMENT "Embedding ${function}"
    VERBATIM)
  # In TARGET itself, the command would make all of its sources wait for the layers below it.
  add_library(${target}_${function} OBJECT ${output})
  set_target_properties(${target}_${function} PROPERTIES UNITY_BUILD OFF)
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_${function}>)
endfunction()
