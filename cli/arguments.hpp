// The command line, read into a request.
#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "analysis/setup/options.hpp"

namespace hiss::cli {

/// Exit statuses.
inline constexpr int done = 0, simulation_failed = 1, bad_input = 2, interrupted = 130;

enum class Command { run, check, converge, devices };
enum class ProgressStyle { automatic, lines, none };

struct Request {
  Command command = Command::run;
  std::filesystem::path deck;
  analysis::Options options;
  std::vector<std::filesystem::path> outputs;
  std::filesystem::path values_file;
  bool json = false;
  ProgressStyle progress = ProgressStyle::automatic;
  int levels = 7;  ///< of converge
};

/// A request, or the exit status after help or a fault has been printed.
std::variant<Request, int> read_arguments(int count, const char* const* words);

}  // namespace hiss::cli
