// The compiler's front door: a file gives modules, and a module with parameters gives an instance.
#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "compiler/lanes/kernel.hpp"
#include "compiler/reading/preprocessor.hpp"
#include "compiler/specialising/variant.hpp"

namespace hiss::compiler {

struct Instance {
  struct Message {
    netlist::Severity severity = netlist::Severity::error;
    Place place;
    std::string text;
    int parameter = -1;  ///< if the fault lies with the value that was given to it
  };

  std::shared_ptr<const Kernel> kernel;  ///< null after an error
  std::vector<double> constants;
  std::vector<Message> messages;
};

/// It may be used on several threads at once.
class Module {
 public:
  explicit Module(syntax::Module syntax);

  [[nodiscard]] const syntax::Module& syntax() const { return syntax_; }

  static constexpr int unknown = -1, ambiguous = -2;
  /// The place of a parameter among the inputs, by its name or an alias in lower case.
  [[nodiscard]] int find_parameter(const std::string& name) const;

  /// With no parameter given, all ports connected, and at 27 C.
  [[nodiscard]] Inputs default_inputs() const;

  /// The first instance of each variant takes milliseconds, and the others microseconds. Calls with
  /// the same `likeness` are tried against the same variant first.
  [[nodiscard]] Instance instantiate(Inputs inputs, std::size_t likeness = 0) const;

 private:
  struct Entry {
    Variant variant;
    std::shared_ptr<const Kernel> kernel;
  };

  /// Gives the results of its set-up code too.
  const Entry& entry_for(const Inputs& inputs, std::size_t likeness,
                         std::vector<double>& results) const;
  void fit_types(Inputs& inputs, Instance& instance) const;
  void check_ranges(const Inputs& inputs, const Variant& variant, std::span<const double> results,
                    Instance& instance) const;

  syntax::Module syntax_;
  std::unordered_map<std::string, int> parameters_;
  mutable std::mutex mutex_;
  mutable std::deque<Entry> entries_;
  mutable std::unordered_map<std::size_t, const Entry*> last_used_;
};

inline double& input_of(Inputs& inputs, syntax::Environment what) {
  return inputs.values.end()[static_cast<int>(what) - static_cast<int>(syntax::Environment::count)];
}

using Modules = std::vector<std::shared_ptr<const Module>>;

/// Reads a file and what it includes. After an error, which points at `named_at` if the file itself
/// cannot be had, there are no modules.
Modules read_modules(const std::filesystem::path& file, netlist::Position named_at,
                     netlist::Diagnostics& diagnostics, const FileReader& read = read_from_disk);

}  // namespace hiss::compiler
