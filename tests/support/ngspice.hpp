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

#include "results/files/result_file.hpp"
#include "tests/support/scratch_folder.hpp"

namespace hiss::test {

/// Runs the deck and then the commands, in the folder. Returns all that ngspice printed.
inline std::string run_ngspice(const std::string& cards, const std::string& commands,
                               const ScratchFolder& folder) {
  std::ofstream(folder / "deck.cir") << "reference\n"
                                     << cards << "\n.control\nset numdgt=15\nset num_threads=1\n"
                                     << commands << "\nquit\n.endc\n.end\n";
  const std::string command =
      "cd '" + folder.path().string() + "' && ngspice -n -b deck.cir >log 2>&1 </dev/null";
  const int status = std::system(command.c_str());  // NOLINT(concurrency-mt-unsafe)
  std::string log = content_of(folder / "log");
  if (status != 0) throw std::runtime_error("ngspice failed:\n" + log);
  return log;
}

/// The result of the deck's .tran card.
inline results::Result ngspice_transient(const std::string& cards) {
  const ScratchFolder folder;
  const std::string log = run_ngspice(cards, "run\nwrite out.raw", folder);
  if (!exists(folder / "out.raw")) throw std::runtime_error("ngspice gave no result:\n" + log);
  return results::read_result(folder / "out.raw");
}

/// The single values that the commands print, by name, in the order in which they come.
inline std::map<std::string, std::vector<std::complex<double>>> ngspice_values(
    const std::string& cards, const std::string& commands) {
  std::map<std::string, std::vector<std::complex<double>>> values;
  std::istringstream log(run_ngspice(cards, commands, ScratchFolder()));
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
