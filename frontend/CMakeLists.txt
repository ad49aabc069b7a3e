handoff_layer(frontend BELOW models support)

file(GLOB standard_includes CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stdlib/*.own)
handoff_embed(handoff_frontend standard_includes ${standard_includes})
file(GLOB c_headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stdlib/c/*)
handoff_embed(handoff_frontend c_headers ${c_headers})
# Importing C: Clang is a program of LLVM's version, and only its bitcode is read here.
target_link_libraries(handoff_frontend PRIVATE LLVMBitReader LLVMCore LLVMLinker)
set_source_files_properties(c/clang.cpp PROPERTIES
  COMPILE_DEFINITIONS HANDOFF_LLVM_TOOLS="${LLVM_TOOLS_BINARY_DIR}")
