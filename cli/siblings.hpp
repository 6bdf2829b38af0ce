// The programs that are installed beside hiss. Each is apart, so that a plain run loads neither Qt
// nor MPI.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace hiss::cli {

struct Sibling {
  std::string_view name;
  std::string_view needs;  ///< what hiss must be built with to have it
};

inline constexpr Sibling viewer{"hiss-view", "Qt 6 Charts"};
inline constexpr Sibling cluster_runner{"hiss-mpi", "MPI"};

/// All three throw results::FileError if it is missing.
std::filesystem::path locate_sibling(const Sibling& sibling);
/// Returns its exit status.
int run_sibling(const Sibling& sibling, std::vector<std::string> arguments);
/// Takes the place of this process.
[[noreturn]] void become_sibling(const Sibling& sibling, std::vector<std::string> arguments);

}  // namespace hiss::cli
