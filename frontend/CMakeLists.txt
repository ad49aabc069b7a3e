handoff_layer(frontend BELOW models)
target_link_libraries(handoff_frontend PUBLIC handoff_llvm)
