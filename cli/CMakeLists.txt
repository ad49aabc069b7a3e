handoff_layer(cli BELOW driver)

add_executable(handoff main.cpp)
target_link_libraries(handoff PRIVATE handoff_cli)
