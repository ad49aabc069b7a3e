handoff_layer(frontend BELOW models)
target_link_libraries(handoff_frontend PUBLIC handoff_llvm)

file(GLOB standard_includes CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stdlib/*.own)
handoff_embed(handoff_frontend standard_includes ${standard_includes})
