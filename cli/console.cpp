#include "cli/console.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include <fmt/core.h>

namespace hiss::cli {
namespace {

constexpr auto redraw_period = std::chrono::milliseconds(100);

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::ceil(seconds));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

void write(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace

Console::Console(ProgressStyle style, bool is_silent) : style_(style), is_silent_(is_silent) {
  if (is_silent || (style == ProgressStyle::automatic && isatty(STDERR_FILENO) == 0))
    style_ = ProgressStyle::none;
}

void Console::progress(double share_done) {
  if (shown_ < diagnostics_.messages().size()) flush();
  const Clock::time_point now = Clock::now();
  if (style_ == ProgressStyle::none || now - drawn_ < redraw_period) return;
  drawn_ = now;
  share_done = std::clamp(share_done, 0.0, 1.0);
  if (style_ == ProgressStyle::lines) return write(fmt::format("progress: {:.4f}\n", share_done));
  draw_bar(share_done, std::chrono::duration<double>(now - began_).count());
}

void Console::draw_bar(double share_done, double elapsed) {
  constexpr int width = 36;
  const std::string filled(static_cast<std::size_t>(width * share_done), '#');
  const std::string left =
      share_done > 0 ? duration_text(elapsed * (1 - share_done) / share_done) + " left" : "";
  write(fmt::format("\r[{:-<{}}] {:3.0f}%  {}\033[K", filled, width, 100 * share_done, left));
  has_bar_ = true;
}

void Console::flush() {
  if (std::exchange(has_bar_, false)) write("\r\033[K");
  for (const std::vector<netlist::Message>& messages = diagnostics_.messages();
       shown_ < messages.size(); ++shown_) {
    if (!is_silent_) write(netlist::to_string(messages[shown_]) + '\n');
  }
}

}  // namespace hiss::cli
