// ngspice as the reference of tests. A deck is given as its cards, without title or .end.
#pragma once

#include <complex>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>

#include "results/result_file.hpp"

namespace hiss::test {

/// It is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "hiss-test-XXXXXX";
    if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no temporary folder");
    path_ = pattern;
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

inline std::string text_of_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

/// Runs the deck and then the commands, in the folder. Returns all that ngspice printed.
inline std::string run_ngspice(const std::string& cards, const std::string& commands,
                               const TemporaryFolder& folder) {
  std::ofstream(folder / "deck.cir") << "reference\n"
                                     << cards << "\n.control\nset numdgt=15\nset num_threads=1\n"
                                     << commands << "\nquit\n.endc\n.end\n";
  const std::string command =
      "cd '" + folder.path().string() + "' && ngspice -n -b deck.cir >log 2>&1 </dev/null";
  const int status = std::system(command.c_str());  // NOLINT(concurrency-mt-unsafe)
  std::string log = text_of_file(folder / "log");
  if (status != 0) throw std::runtime_error("ngspice failed:\n" + log);
  return log;
}

/// The result of the deck's .tran card.
inline results::Result ngspice_transient(const std::string& cards) {
  const TemporaryFolder folder;
  const std::string log = run_ngspice(cards, "run\nwrite out.raw", folder);
  if (!exists(folder / "out.raw")) throw std::runtime_error("ngspice gave no result:\n" + log);
  return results::read_result(folder / "out.raw");
}

/// The single values that the commands print, by name, in the order in which they come.
inline std::map<std::string, std::vector<std::complex<double>>> ngspice_values(
    const std::string& cards, const std::string& commands) {
  std::map<std::string, std::vector<std::complex<double>>> values;
  std::istringstream log(run_ngspice(cards, commands, TemporaryFolder()));
  for (std::string line; std::getline(log, line);) {
    std::istringstream words(line);
    std::string name;
    std::string equals;
    double real = 0;
    double imaginary = 0;
    if (!(words >> name >> equals >> real) || equals != "=") continue;
    if (words.get() == ',') words >> imaginary;
    values[name].emplace_back(real, imaginary);
  }
  if (values.empty()) throw std::runtime_error("ngspice printed no value:\n" + log.str());
  return values;
}

}  // namespace hiss::test
