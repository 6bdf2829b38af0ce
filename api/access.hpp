// What stands behind the installed classes. It may change freely, since no caller sees it.
#pragma once

#include <hiss/simulate.hpp>

#include "analysis/running/outcome.hpp"
#include "analysis/setup/options.hpp"
#include "netlist/netlist.hpp"

namespace hiss {

struct [[gnu::visibility("hidden")]] Deck::Data {
  std::shared_ptr<const netlist::Deck> deck;
  netlist::Diagnostics diagnostics;  ///< of reading; each run starts from them
};

struct [[gnu::visibility("hidden")]] Options::Data {
  analysis::Options run;
  std::function<void(double)> progress;
  std::stop_token stop;
};

struct [[gnu::visibility("hidden")]] Result::Data : results::Result{};

struct [[gnu::visibility("hidden")]] Signal::Data {
  std::shared_ptr<const results::Result> result;
  const results::SignalResult* signal = nullptr;
};

struct [[gnu::visibility("hidden")]] Run::Data {
  Status status = Status::done;
  std::vector<Message> messages;
  results::RunFacts run;
  hiss::Result result;
};

/// The one friend of every installed class.
struct Access {
  template <class Handle, class... Fields>
  static Handle make(Fields&&... fields) {
    using Data = typename Handle::Data;
    return Handle(std::make_shared<const Data>(Data{std::forward<Fields>(fields)...}));
  }

  template <class Handle>
  static const auto& data(const Handle& handle) {
    return *handle.data_;
  }
};

std::vector<Message> messages_of(const netlist::Diagnostics& diagnostics);

}  // namespace hiss
