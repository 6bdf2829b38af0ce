#include "mna/compiled/library.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <stdexcept>

#include <fmt/core.h>

#include "mna/devices/built_in.hpp"
#include "netlist/spelling.hpp"
#include "netlist/text.hpp"

namespace hiss::mna {
namespace {

class Library {
 public:
  explicit Library(const netlist::Deck& deck)
      : files_(netlist::verilog_files_of(deck)), is_read_(files_.size(), false) {}

  void read_named_files() {
    for (std::size_t k = 0; k < files_.size(); ++k) {
      if (!files_[k].is_from_startup) read(k);
    }
  }

  const compiler::Module* find(std::string_view name) {
    read_named_files();
    // A file is mostly named after its module, and a large one takes a twentieth of a second.
    for (const bool only_namesakes : {true, false}) {
      for (std::size_t k = 0; k < files_.size() && !modules.contains(name); ++k) {
        if (!only_namesakes ||
            name.starts_with(netlist::lower_case(files_[k].path.stem().string())))
          read(k);
      }
    }
    const auto found = modules.find(name);
    return found == modules.end() ? nullptr : found->second.get();
  }

  std::mutex mutex;
  std::map<std::string, std::shared_ptr<const compiler::Module>, std::less<>> modules;
  netlist::Diagnostics faults;

 private:
  void read(std::size_t k) {
    if (is_read_[k]) return;
    is_read_[k] = true;
    for (auto& module : compiler::read_modules(files_[k].path, files_[k].position, faults)) {
      const compiler::syntax::Module& syntax = module->syntax();
      const auto [entry, is_new] = modules.emplace(netlist::lower_case(syntax.name), module);
      const netlist::Position first = entry->second->syntax().place.position;
      const netlist::Position second = syntax.place.position;
      // Two files may well include a third.
      const bool is_same = first.offset == second.offset && first.file->text == second.file->text;
      if (is_same || files_[k].is_from_startup) continue;
      faults.error(second, fmt::format("there is a module '{}' in {} already; a deck does not tell "
                                       "capitals from small letters",
                                       entry->second->syntax().name, first.file->name));
    }
  }

  std::vector<netlist::VerilogFile> files_;
  std::vector<bool> is_read_;
};

/// It is dropped some time after its deck.
Library& library_of(const DeckPointer& deck) {
  static std::mutex mutex;
  static std::map<std::weak_ptr<const netlist::Deck>, Library, std::owner_less<>> libraries;
  const std::scoped_lock lock(mutex);
  std::erase_if(libraries, [](const auto& entry) { return entry.first.expired(); });
  return libraries.try_emplace(deck, *deck).first->second;
}

void pass_on_faults(const Library& library, netlist::Diagnostics& diagnostics) {
  for (const netlist::Message& message : library.faults.messages()) diagnostics.add(message);
}

bool has_no_files(const DeckPointer& deck) {
  return !deck || netlist::verilog_files_of(*deck).empty();
}

}  // namespace

void check_modules(const DeckPointer& deck, netlist::Diagnostics& diagnostics) {
  if (has_no_files(deck)) return;
  Library& library = library_of(deck);
  const std::scoped_lock lock(library.mutex);
  library.read_named_files();
  pass_on_faults(library, diagnostics);
}

const compiler::Module* find_module(const DeckPointer& deck, std::string_view name,
                                    netlist::Diagnostics& diagnostics) {
  if (has_no_files(deck)) return nullptr;
  Library& library = library_of(deck);
  const std::scoped_lock lock(library.mutex);
  const compiler::Module* module = library.find(name);
  if (module == nullptr) pass_on_faults(library, diagnostics);
  return module;
}

std::string module_hint(const DeckPointer& deck, std::string_view name) {
  if (has_no_files(deck)) return "";
  Library& library = library_of(deck);
  const std::scoped_lock lock(library.mutex);
  netlist::NearestName nearest(name);
  for (const auto& [known, module] : library.modules) nearest.consider(known);
  return nearest.hint();
}

std::vector<const netlist::SourceFile*> all_files_of(const DeckPointer& deck) {
  std::vector<const netlist::SourceFile*> files = netlist::files_of(*deck);
  if (has_no_files(deck)) return files;
  Library& library = library_of(deck);
  const std::scoped_lock lock(library.mutex);
  library.read_named_files();
  for (const auto& [name, module] : library.modules) {
    const std::deque<netlist::SourceFile>& own = module->syntax().sources->files;
    if (std::ranges::count(files, &own.front()) > 0) continue;
    for (const netlist::SourceFile& file : own) {
      if (!compiler::is_standard_header(file)) files.push_back(&file);
    }
  }
  return files;
}

const compiler::Module& built_in_module(std::string_view file, std::string_view name) {
  static std::mutex mutex;
  static std::map<std::string, std::shared_ptr<const compiler::Module>, std::less<>> modules;
  const std::scoped_lock lock(mutex);
  netlist::Diagnostics faults;
  if (!modules.contains(name)) {
    const auto read = [](const std::filesystem::path& path) {
      return std::optional<std::string>(built_in_file(path.lexically_normal().string()));
    };
    for (auto& module : compiler::read_modules(file, {}, faults, read))
      modules.emplace(module->syntax().name, module);
  }
  if (const auto found = modules.find(name); found != modules.end()) return *found->second;
  throw std::logic_error(faults.failed() ? to_string(faults.messages().front())
                                         : fmt::format("{} has no module {}", file, name));
}

}  // namespace hiss::mna
