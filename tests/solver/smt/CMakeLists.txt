add_library(faulty_z3 MODULE faulty_z3.cpp)
target_include_directories(faulty_z3 SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_link_libraries(faulty_z3 PRIVATE ${Z3_LIBRARY} ${CMAKE_DL_LIBS})
add_test(NAME solver/faults
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/solver.sh $<TARGET_FILE:handoff> $<TARGET_FILE:faulty_z3>)
