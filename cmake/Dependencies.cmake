find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)

# Debian installs several LLVMs side by side; llvm-config names the default one.
if(NOT LLVM_DIR)
  find_program(LLVM_CONFIG llvm-config REQUIRED)
  execute_process(COMMAND ${LLVM_CONFIG} --cmakedir OUTPUT_VARIABLE LLVM_DIR
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
find_package(LLVM REQUIRED CONFIG)

# Static components, because loading the shared libLLVM would dominate start-up.
add_library(handoff_llvm INTERFACE)
target_include_directories(handoff_llvm SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(handoff_llvm INTERFACE LLVMSupport)
