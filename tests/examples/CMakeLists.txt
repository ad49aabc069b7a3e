handoff_expect(${PROJECT_SOURCE_DIR}/examples/*.own)
