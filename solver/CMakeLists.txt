handoff_layer(solver BELOW encoding models support)
target_include_directories(handoff_solver SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_link_libraries(handoff_solver PRIVATE ${Z3_LIBRARY} Threads::Threads)
