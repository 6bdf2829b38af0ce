// The sizes past which a deck is refused. They lie far above real use, and bound the time, memory
// and stack that any input can take. docs/netlist.md lists them.
#pragma once

#include <cstddef>

namespace hiss::netlist::limits {

inline constexpr std::size_t text_bytes =
    128 << 20;  ///< of all files, and again of all that is included
inline constexpr std::size_t cards = 6'000'000;
inline constexpr int includes = 10'000;
inline constexpr int include_depth = 40;
inline constexpr int nesting = 100;  ///< of instances, and of .subckt and .if blocks
inline constexpr std::size_t instance_path_bytes = 1000;
inline constexpr std::size_t flat_elements = 5'000'000;  ///< subcircuit instances count too
inline constexpr std::size_t flat_bytes = 512 << 20;     ///< of the text, were it flattened

inline constexpr int brackets = 200;           ///< open at once in one expression
inline constexpr int expression_depth = 1000;  ///< with its parameters and functions put in
inline constexpr std::size_t function_arguments = 100;
inline constexpr std::size_t card_operations = 2'000'000;
inline constexpr std::size_t deck_operations = 20'000'000;
inline constexpr std::size_t sweep_points = 100'000;

inline constexpr int messages = 100;  ///< of each severity

}  // namespace hiss::netlist::limits
