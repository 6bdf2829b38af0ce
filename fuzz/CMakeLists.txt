# libFuzzer programs for the readers; scripts/fuzz builds and runs them.
function(hiss_fuzzer name library)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE ${library})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

hiss_fuzzer(expression hiss_netlist)
hiss_fuzzer(netlist hiss_mna)
hiss_fuzzer(raw hiss_results)
hiss_fuzzer(verilog hiss_compiler)
