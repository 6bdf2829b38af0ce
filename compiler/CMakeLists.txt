hiss_library(compiler
  SOURCES module.cpp sources.cpp
          reading/lexer.cpp reading/preprocessor.cpp reading/standard_headers.cpp reading/parser.cpp
          reading/declarations.cpp reading/variables.cpp reading/statements.cpp
          reading/expressions.cpp reading/calls.cpp
          ir/code.cpp ir/dependence.cpp ir/derivatives.cpp ir/graph.cpp ir/operation.cpp
          ir/rules.cpp
          tracing/trace.cpp tracing/flow.cpp tracing/operators.cpp tracing/storage.cpp
          tracing/values.cpp
          specialising/controls.cpp specialising/memory.cpp specialising/network.cpp
          specialising/noise_rows.cpp specialising/sums.cpp specialising/variant.cpp
          lanes/cache.cpp lanes/emitter.cpp lanes/functions.cpp lanes/kernel.cpp lanes/llvm.cpp
          lanes/loader.cpp lanes/schedule.cpp lanes/stages.cpp lanes/writer.cpp
  LINK hiss_netlist hiss_numeric fmt::fmt)
target_link_libraries(hiss_compiler PRIVATE LLVM::headers)

# Cached code must not outlive a change of what wrote it.
file(GLOB emitter_files CONFIGURE_DEPENDS lanes/* ir/code.hpp ir/operation.hpp ../numeric/lanes.hpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${emitter_files})
set(emitter_digest "")
foreach(emitter_file IN LISTS emitter_files)
  file(SHA1 ${emitter_file} file_digest)
  string(SHA1 emitter_digest "${emitter_digest}${file_digest}")
endforeach()
set_source_files_properties(lanes/kernel.cpp PROPERTIES
                            COMPILE_DEFINITIONS HISS_EMITTER_DIGEST="${emitter_digest}")
