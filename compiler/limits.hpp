// The sizes past which a module is refused. They lie far above the largest compact models, and
// bound the time, memory and stack that any text can take. docs/verilog-a.md lists them.
#pragma once

#include <cstddef>

namespace hiss::compiler::limits {

inline constexpr std::size_t text_bytes = 16 << 20;  ///< of a file and all that it includes
inline constexpr std::size_t tokens = 4'000'000;     ///< read, and made by macros
inline constexpr int macro_depth = 100;              ///< of macros and includes together
inline constexpr int nesting = 200;                  ///< of brackets and statements
inline constexpr int depth = 1000;  ///< of operations, with the calls of functions put in

inline constexpr int array_size = 10'000;
inline constexpr int values = 200'000;  ///< in all variables and arrays
inline constexpr int unknowns = 2000;   ///< nodes, branches and states
inline constexpr int variables = 256;   ///< probes and noise sources that take effect

/// Operations and statements of one pass through a module, with loops on parameters unrolled.
inline constexpr std::size_t steps = 2'000'000;
inline constexpr std::size_t operations = 200'000;  ///< of the lane code
inline constexpr int loop_passes = 10'000;          ///< of all loops on the bias, in one evaluation

}  // namespace hiss::compiler::limits
