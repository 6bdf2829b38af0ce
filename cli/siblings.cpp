#include "cli/siblings.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>

#include <fmt/core.h>

#include "results/files/file_error.hpp"

namespace hiss::cli {
namespace {

std::vector<char*> command_of(const Sibling& sibling, std::vector<std::string>& arguments) {
  arguments.insert(arguments.begin(), locate_sibling(sibling).string());
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) words.push_back(argument.data());
  words.push_back(nullptr);
  return words;
}

[[noreturn]] void cannot_start(const Sibling& sibling, int fault) {
  throw results::FileError(fmt::format("cannot start {}: {}", sibling.name, std::strerror(fault)));
}

}  // namespace

std::filesystem::path locate_sibling(const Sibling& sibling) {
  std::error_code ignored;
  std::filesystem::path file =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() / sibling.name;
  if (std::filesystem::exists(file, ignored)) return file;
  throw results::FileError(fmt::format("{} is missing: hiss was built or installed without {}",
                                       file.string(), sibling.needs));
}

int run_sibling(const Sibling& sibling, std::vector<std::string> arguments) {
  const std::vector<char*> words = command_of(sibling, arguments);
  pid_t child = 0;
  if (const int fault = posix_spawn(&child, words.front(), nullptr, nullptr, words.data(), environ);
      fault != 0)
    cannot_start(sibling, fault);
  int status = 0;
  return waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

void become_sibling(const Sibling& sibling, std::vector<std::string> arguments) {
  const std::vector<char*> words = command_of(sibling, arguments);
  execv(words.front(), words.data());
  cannot_start(sibling, errno);
}

}  // namespace hiss::cli
