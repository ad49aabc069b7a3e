add_library(handoff_api STATIC handoff.cpp)
add_library(Handoff::api ALIAS handoff_api)
target_include_directories(handoff_api PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_features(handoff_api INTERFACE cxx_std_17)
target_link_libraries(handoff_api PRIVATE handoff_driver)
