# What `cmake --install` installs, and the Debian packages that CPack makes of its two components.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The component `runtime`: the program with its manual, examples and editor support.
set(man_page ${CMAKE_CURRENT_BINARY_DIR}/handoff.1)
set(man_writer ${CMAKE_CURRENT_SOURCE_DIR}/write-man-page)
add_custom_command(OUTPUT ${man_page}
  COMMAND ${man_writer} $<TARGET_FILE:handoff> ${man_page}
  DEPENDS handoff ${man_writer} handoff.1.in
  VERBATIM)
add_custom_target(handoff_man_page ALL DEPENDS ${man_page})

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME runtime)
set(doc_folder ${CMAKE_INSTALL_DATADIR}/doc/handoff)
install(TARGETS handoff EXPORT Handoff COMPONENT runtime)
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME handoff)
install(DIRECTORY ../examples editors DESTINATION ${CMAKE_INSTALL_DATADIR}/handoff)
install(DIRECTORY ../docs DESTINATION ${doc_folder})
install(FILES ../README.md DESTINATION ${doc_folder})
install(FILES ../LICENSE DESTINATION ${doc_folder} RENAME copyright)

# The component `dev`: the public header, the static libraries and find_package(Handoff).
set(libraries api driver report solver frontend encoding models support llvm)
foreach(library ${libraries})
  set_target_properties(handoff_${library} PROPERTIES EXPORT_NAME ${library})
  install(TARGETS handoff_${library} EXPORT Handoff COMPONENT dev
          ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/handoff)
endforeach()
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Handoff)
configure_file(../cmake/HandoffConfig.cmake.in HandoffConfig.cmake @ONLY)
write_basic_package_version_file(HandoffConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(DIRECTORY ../api/include/handoff TYPE INCLUDE COMPONENT dev)
install(EXPORT Handoff NAMESPACE Handoff:: FILE HandoffTargets.cmake DESTINATION ${config_folder}
        COMPONENT dev)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/HandoffConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/HandoffConfigVersion.cmake
        DESTINATION ${config_folder} COMPONENT dev)
install(FILES ../LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libhandoff-dev RENAME copyright
        COMPONENT dev)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Handoff authors")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME handoff)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION
    "Proves or refutes, within bounds, that a concurrent library is linearizable
and touches only memory that it owns.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SHLIBDEPS ON)
# Only libraries in C need Clang, and it must write IR that our LLVM can read.
set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS clang-${LLVM_VERSION_MAJOR})

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libhandoff-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The C++ interface: header, static libraries and CMake package.")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "handoff (= ${PROJECT_VERSION}), libfmt-dev, libz3-dev, \
llvm-${LLVM_VERSION_MAJOR}-dev, zlib1g-dev")
include(CPack)
