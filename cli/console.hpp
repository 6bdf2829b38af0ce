// Standard error: messages as they arise, and progress.
#pragma once

#include <chrono>
#include <string>

#include "cli/arguments.hpp"
#include "netlist/diagnostics.hpp"

namespace hiss::cli {

class Console {
 public:
  /// A silent one serves the ranks after the first.
  Console(ProgressStyle style, bool is_silent);
  ~Console() { flush(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  netlist::Diagnostics& diagnostics() { return diagnostics_; }

  /// Shows the new messages too, so that a long run's warnings come before its end.
  void progress(double share_done);

  /// Takes the bar away, and shows the new messages.
  void flush();

 private:
  using Clock = std::chrono::steady_clock;

  void draw_bar(double share_done, double elapsed);

  ProgressStyle style_;
  bool is_silent_;
  netlist::Diagnostics diagnostics_;
  std::size_t shown_ = 0;
  bool has_bar_ = false;
  Clock::time_point began_ = Clock::now();
  Clock::time_point drawn_ = began_;
};

}  // namespace hiss::cli
