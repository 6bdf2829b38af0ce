// Chooses the format of a result file, and puts the file's name into messages.
#include "results/files/result_file.hpp"

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include <fmt/core.h>

#include "netlist/text.hpp"
#include "results/files/atomic_file.hpp"
#include "results/files/csv.hpp"
#include "results/files/raw_layout.hpp"

namespace hiss::results {

std::optional<FileFormat> format_of(const std::filesystem::path& path) {
  const std::string extension = netlist::lower_case(path.extension().string());
  if (extension == ".raw") return FileFormat::raw;
  if (extension == ".csv") return FileFormat::csv;
  return std::nullopt;
}

void write_result(const Result& result, const std::filesystem::path& path) {
  const std::optional<FileFormat> format = format_of(path);
  std::error_code absent;
  if (!format && !std::filesystem::is_other(path, absent)) {
    throw FileError(
        fmt::format("cannot write {}: the name must end in .raw or .csv", path.string()));
  }
  replace_file(path, [&](std::ostream& stream) {
    if (format != FileFormat::csv) return raw::write_plots(result, stream);
    if (result.signals.empty() && !result.tables.empty()) {
      return write_csv(result.tables.front(), stream);
    }
    write_csv(result, stream);
  });
}

void write_table_csv(const Table& table, const std::filesystem::path& path) {
  replace_file(path, [&](std::ostream& stream) { write_csv(table, stream); });
}

Result read_result(const std::filesystem::path& path) {
  try {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error) throw FileError(error.message());
    std::ifstream stream(path, std::ios::binary);
    if (!stream) throw FileError(std::generic_category().message(errno));
    return raw::read_plots(stream, size);
  } catch (const FileError& error) {
    throw FileError(fmt::format("cannot read {}: {}", path.string(), error.what()));
  }
}

Result parse_result(std::string_view bytes) {
  std::istringstream stream{std::string(bytes)};
  return raw::read_plots(stream, bytes.size());
}

}  // namespace hiss::results
