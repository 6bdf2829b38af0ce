hiss_test(numeric SOURCES dual_test.cpp sparse_lu_test.cpp LINK hiss_numeric)

get_property(vector_objects GLOBAL PROPERTY HISS_VECTOR_OBJECTS)
if(vector_objects AND NOT HISS_SANITIZE)
  add_test(NAME numeric.VectorCodeStaysOutOfSharedSymbols
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_symbols ${CMAKE_NM} ${vector_objects}
           COMMAND_EXPAND_LISTS)
endif()
