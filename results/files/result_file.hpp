// Results on disk: SPICE raw and CSV, as docs/formats.md describes them.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "results/files/file_error.hpp"
#include "results/result.hpp"

namespace hiss::results {

enum class FileFormat { raw, csv };

/// By the extension, in either case.
std::optional<FileFormat> format_of(const std::filesystem::path& path);

/// Writes .raw or .csv; a device such as /dev/null gets raw. CSV holds the signals, or the first
/// table of a result without signals.
void write_result(const Result& result, const std::filesystem::path& path);

void write_table_csv(const Table& table, const std::filesystem::path& path);

/// Reads a raw file of hiss whole, or the transient of a raw file of ngspice or LTspice. If a part
/// of a foreign file is left out, the setting `note` says so.
Result read_result(const std::filesystem::path& path);

/// `read_result` on a file's content.
Result parse_result(std::string_view bytes);

}  // namespace hiss::results
