# How every target of hiss is compiled.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    $<$<BOOL:${HISS_WERROR}>:-Werror>)
if(HISS_SANITIZE)
  add_compile_options(-fsanitize=${HISS_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${HISS_SANITIZE})
endif()

# hiss_library(NAME SOURCES ... [LINK ...]) makes the target hiss_NAME of one folder. Its sources are
# compiled several at a time, which more than halves a full build; so file-local names must differ.
function(hiss_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_library(hiss_${name} STATIC ${ARG_SOURCES})
  set_target_properties(hiss_${name} PROPERTIES UNITY_BUILD ON)
  target_include_directories(hiss_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(hiss_${name} PUBLIC ${ARG_LINK})
endfunction()

set(HISS_INSTRUCTION_SETS baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND HISS_INSTRUCTION_SETS avx2 avx512)
endif()
if(HISS_LINT)
  list(POP_BACK HISS_INSTRUCTION_SETS widest)
  set(HISS_INSTRUCTION_SETS ${widest})
endif()
set(HISS_FLAGS_avx2 -march=haswell -maes)
set(HISS_FLAGS_avx512 -march=skylake-avx512 -mprefer-vector-width=512)

# A dual number of packs is up to a kilobyte. GCC would keep a struct of that size in memory.
set(HISS_KERNEL_FLAGS -O2 -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT HISS_LINT)
  list(APPEND HISS_KERNEL_FLAGS --param=sra-max-scalarization-size-Ospeed=4096
                                --param=sra-max-propagations=1024)
  list(APPEND HISS_FLAGS_avx512 -mmove-max=512 -mstore-max=512)
endif()

if(HISS_SANITIZE MATCHES "address|undefined" AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # With a check on each temporary, the device kernels take many minutes to compile. Their heap
  # accesses stay checked, and the same devices run fully checked on plain numbers.
  list(APPEND HISS_KERNEL_FLAGS -fno-sanitize=undefined -fno-sanitize-address-use-after-scope
                                --param=asan-stack=0)
endif()

# hiss_kernels(NAME SOURCE ...) compiles sources once for each instruction set into hiss_NAME; see
# numeric/instruction_set.hpp. They are optimised in every build type, because an inline function
# that is left out of line could be shared by the linker with code for a lesser processor.
function(hiss_kernels name)
  foreach(set IN LISTS HISS_INSTRUCTION_SETS)
    set(objects hiss_${name}_${set})
    add_library(${objects} OBJECT ${ARGN})
    set_target_properties(${objects} PROPERTIES UNITY_BUILD OFF)
    target_include_directories(${objects} PRIVATE ${PROJECT_SOURCE_DIR})
    target_compile_definitions(${objects} PRIVATE HISS_COMPILED_SET=${set} HWY_COMPILE_ONLY_STATIC)
    target_compile_options(${objects} PRIVATE ${HISS_KERNEL_FLAGS} ${HISS_FLAGS_${set}})
    target_link_libraries(${objects} PRIVATE hwy::hwy)
    target_sources(hiss_${name} PRIVATE $<TARGET_OBJECTS:${objects}>)
    if(NOT set STREQUAL baseline)
      set_property(GLOBAL APPEND PROPERTY HISS_VECTOR_OBJECTS $<TARGET_OBJECTS:${objects}>)
    endif()
  endforeach()
endfunction()
