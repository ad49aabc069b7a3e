handoff_layer(encoding BELOW models)
target_link_libraries(handoff_encoding PUBLIC handoff_llvm)
