#include "netlist/reading/verilog_files.hpp"

#include "netlist/reading/paths.hpp"

namespace hiss::netlist {
namespace {

namespace fs = std::filesystem;

bool is_binary(std::string_view path) { return lower_case(path).ends_with(".osdi"); }

std::string missing_source_message(std::string_view binary, std::string_view reason = "") {
  return fmt::format("hiss loads no compiled model, and cannot find the source '{}' of '{}'{}",
                     expand_path(binary).path.filename().replace_extension(".va").string(), binary,
                     reason);
}

}  // namespace

void VerilogFiles::add_given(const fs::path& file) {
  std::error_code error;
  if (is_binary(file.string())) {
    if (const auto source = source_of_binary(file)) return list_for_binary({*source});
    diagnostics_.error({}, missing_source_message(file.string()));
  } else if (fs::is_regular_file(file, error)) {
    list({file});
  } else {
    diagnostics_.error({}, fmt::format("cannot find the Verilog-A file '{}'", file.string()));
  }
}

void VerilogFiles::add(Span path) {
  if (!is_binary(path.written())) {
    list({files_.path_of(path), path});
  } else if (const auto source = files_.find_source_of_binary(path)) {
    list_for_binary({*source, path});
  } else {
    throw Fault{path, missing_source_message(path.written(), reason_for_missing(path))};
  }
}

void VerilogFiles::add_from_startup(Span path) {
  if (const auto source = files_.find_source_of_binary(path)) {
    list_for_binary({*source, path, true});
  } else {
    diagnostics_.warning(path, missing_source_message(path.written(), reason_for_missing(path)));
  }
}

void VerilogFiles::finish() {
  if (replacements_.empty()) return;
  diagnostics_.note({}, "hiss loads no .osdi file, and compiles the Verilog-A source instead: " +
                            listed(replacements_));
}

bool VerilogFiles::list(VerilogFile file) {
  if (!listed_.insert(identity_of(file.path)).second) return false;
  deck_.verilog_files.push_back(std::move(file));
  return true;
}

void VerilogFiles::list_for_binary(VerilogFile file) {
  std::string name = file.path.string();
  if (list(std::move(file))) replacements_.push_back(std::move(name));
}

}  // namespace hiss::netlist
