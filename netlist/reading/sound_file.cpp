// A WAV file is a RIFF list of chunks. "fmt " tells how the frames in "data" are laid out.
#include <algorithm>
#include <bit>
#include <cmath>

#include "netlist/limits.hpp"
#include "netlist/reading/waveform_files.hpp"

namespace hiss::netlist {
namespace {

/// Little-endian; bytes past the end count as zeros.
std::uint64_t whole_at(std::string_view bytes, std::size_t offset, std::size_t size) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < size && offset + k < bytes.size(); ++k)
    value |= std::uint64_t{static_cast<unsigned char>(bytes[offset + k])} << (8 * k);
  return value;
}

/// A recorder that was cut off leaves a chunk shorter than it claims to be.
std::string_view chunk_named(std::string_view bytes, std::string_view name) {
  constexpr std::size_t header = 8;
  for (std::size_t at = 12; at + header <= bytes.size();) {
    const std::size_t size = whole_at(bytes, at + 4, 4);
    if (bytes.substr(at, 4) == name) return bytes.substr(at + header, size);
    at += header + size + size % 2;
  }
  return {};
}

double sample_of(std::uint64_t code, std::size_t size, bool is_float) {
  if (is_float && size == 8) return std::bit_cast<double>(code);
  if (is_float) return std::bit_cast<float>(static_cast<std::uint32_t>(code));
  const double share = std::ldexp(static_cast<double>(code), 1 - 8 * static_cast<int>(size));
  if (size == 1) return share - 1;  // bytes have no sign
  return share >= 1 ? share - 2 : share;
}

}  // namespace

std::vector<double> read_sound(std::string_view bytes, int channel, Span named_at) {
  constexpr std::uint64_t whole_numbers = 1, floating_point = 3, extensible = 0xfffe;
  const std::string_view name = named_at.written();
  if (bytes.size() < 12 || !bytes.starts_with("RIFF") || bytes.substr(8, 4) != "WAVE")
    fail(named_at, "'{}' is no WAV file", name);
  const std::string_view format = chunk_named(bytes, "fmt ");
  const std::string_view data = chunk_named(bytes, "data");
  const std::uint64_t coding = whole_at(format, whole_at(format, 0, 2) == extensible ? 24 : 0, 2);
  const std::size_t channels = whole_at(format, 2, 2);
  const auto rate = static_cast<double>(whole_at(format, 4, 4));
  const std::size_t size = (whole_at(format, 14, 2) + 7) / 8;
  const bool is_float = coding == floating_point && (size == 4 || size == 8);
  if (rate == 0 || !(is_float || (coding == whole_numbers && size >= 1 && size <= 4)))
    fail(named_at, "'{}' is compressed or damaged; save it as PCM", name);
  if (static_cast<std::size_t>(channel) >= channels)
    fail(named_at, "'{}' has no channel {}: it has {}, counted from 0", name, channel, channels);

  const std::size_t frames = data.size() / (channels * size);
  if (frames == 0) fail(named_at, "'{}' holds no samples", name);
  if (frames > limits::cards) fail(named_at, "'{}' has more than {} samples", name, limits::cards);
  std::vector<double> points;
  points.reserve(2 * frames);
  for (std::size_t k = 0; k < frames; ++k) {
    const double value =
        sample_of(whole_at(data, (k * channels + channel) * size, size), size, is_float);
    if (!std::isfinite(value)) fail(named_at, "sample {} of '{}' is no finite number", k, name);
    points.insert(points.end(), {static_cast<double>(k) / rate, value});
  }
  return points;
}

}  // namespace hiss::netlist
