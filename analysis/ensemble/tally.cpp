#include "analysis/ensemble/tally.hpp"

#include <fstream>
#include <sstream>

#include <fmt/core.h>
#include <boost/crc.hpp>
#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>

#include "analysis/setup/option_table.hpp"
#include "mna/compiled/library.hpp"
#include "results/files/atomic_file.hpp"

namespace hiss::analysis {
namespace {

constexpr std::size_t most_named_failures = 100;
constexpr std::string_view checkpoint_heading = "hiss checkpoint 2";

template <class... Values>
std::string packed(Values&&... values) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(values...);
  return std::move(stream).str();
}

template <class... Values>
void unpack(std::string bytes, Values&... values) {
  std::istringstream stream(std::move(bytes));
  cereal::BinaryInputArchive{stream}(values...);
}

/// CRC-64 of ECMA-182.
std::string digest_of(std::string_view bytes) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL, ~0ULL, true, true> crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:016x}", crc.checksum());
}

}  // namespace

std::string to_bytes(BlockYield& yield) { return packed(yield); }

BlockYield yield_from(const std::string& bytes) {
  BlockYield yield;
  unpack(bytes, yield);
  return yield;
}

void Tally::add(BlockYield yield) {
  ++blocks;
  paths += yield.paths;
  failed_paths += std::ssize(yield.failures);
  for (Failure& failure : yield.failures) {
    if (failures.size() < most_named_failures) failures.push_back(std::move(failure));
  }
  counters += yield.counters;
  analyses.add(yield.summary.block, yield.observations);
  if (!yield.controlled.empty()) controlled.resize(yield.controlled.size() / 2 / yield.paths);
  for (std::size_t k = 0; k < yield.controlled.size(); k += 2)
    controlled[k / 2 % controlled.size()].add(yield.controlled[k], yield.controlled[k + 1]);
  statistics.add(std::move(yield.summary));
}

void Tally::save(const std::filesystem::path& file, const std::string& fingerprint) {
  std::vector<double> moments;
  for (const results::ControlledMoments& one : controlled) one.save(moments);
  const std::string body = packed(blocks, paths, failed_paths, failures, counters, statistics,
                                  analyses.state(), moments);
  results::replace_file(file, [&](std::ostream& out) {
    out << checkpoint_heading << '\n' << fingerprint << '\n' << digest_of(body) << '\n' << body;
  });
}

void Tally::restore(const std::filesystem::path& file, const std::string& fingerprint) {
  std::ifstream in(file, std::ios::binary);
  std::string heading, written_for, digest;
  std::getline(std::getline(std::getline(in, heading), written_for), digest);
  std::string body(std::istreambuf_iterator<char>(in), {});
  if (heading != checkpoint_heading || digest != digest_of(body)) {
    throw results::FileError(fmt::format(
        "{} is damaged, or no checkpoint of hiss; start the run afresh", file.string()));
  }
  if (written_for != fingerprint) {
    throw results::FileError(fmt::format(
        "cannot resume from {}: the deck, the settings, the instruction set or the version of "
        "hiss has changed since it was written",
        file.string()));
  }
  std::vector<std::vector<double>> state;
  std::vector<double> moments;
  unpack(std::move(body), blocks, paths, failed_paths, failures, counters, statistics, state,
         moments);
  for (std::span<const double> rest = moments; !rest.empty();)
    controlled.emplace_back().restore(rest);
  analyses.restore(state);
}

std::string fingerprint_of(const Problem& problem) {
  std::string bytes = packed(std::string(HISS_VERSION), numeric::active_set(),
                             settings_of(problem.options_in_effect()));
  for (const Probe& probe : problem.probes) bytes += packed(probe.name);
  bytes += packed(problem.timing.longest_step);
  for (const double point : noise::points_of(problem.timing.extra_points)) bytes += packed(point);
  for (const netlist::SourceFile* file : mna::all_files_of(problem.deck))
    bytes += digest_of(file->text);
  return digest_of(bytes);
}

}  // namespace hiss::analysis
