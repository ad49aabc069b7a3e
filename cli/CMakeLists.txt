handoff_layer(cli BELOW solver frontend encoding models)

add_executable(handoff main.cpp)
target_link_libraries(handoff PRIVATE handoff_cli)
