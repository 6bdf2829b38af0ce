# Embeds the Verilog-A files of this folder: built_in.cpp includes a table of their names and texts.
file(GLOB_RECURSE embedded_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_LIST_DIR}
     ${CMAKE_CURRENT_LIST_DIR}/*.va)
set(embedded_table "")
foreach(name IN LISTS embedded_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/${name})
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${name} text)
  string(APPEND embedded_table "{\"${name}\", R\"verilog(${text})verilog\"},\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/mna/devices/built_in_files.inc
     CONTENT "@embedded_table@" @ONLY)

# Compiled alone, so that a change of a model rebuilds little.
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/built_in.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
