// Hosts a run for a caller of the library.
#include "analysis/simulate.hpp"

#include "analysis/setup/option_table.hpp"
#include "api/access.hpp"

namespace hiss {
namespace {

Status status_of(const analysis::Outcome& outcome, bool was_asked_to_stop,
                 const netlist::Diagnostics& diagnostics) {
  if (outcome.status == analysis::Status::done) return Status::done;
  // A run that is stopped before it has a result gives up without a message.
  if (outcome.status == analysis::Status::interrupted ||
      (was_asked_to_stop && !diagnostics.failed()))
    return Status::cancelled;
  if (outcome.status == analysis::Status::bad_input) throw Error(messages_of(diagnostics));
  return Status::failed;
}

}  // namespace

Run simulate(const Deck& deck, const Options& options) {
  const auto& asked = Access::data(options);
  try {
    analysis::require_consistent(asked.run);
  } catch (const std::invalid_argument& fault) {
    throw Error(fault.what());
  }
  std::atomic<bool> interrupt = false;
  const std::stop_callback on_stop(asked.stop, [&] { interrupt = true; });

  std::exception_ptr thrown;  // kept from the run's threads, which wind up in order
  const auto report = [&](double share_done) {
    try {
      if (asked.progress && !thrown) asked.progress(share_done);
    } catch (...) {
      thrown = std::current_exception();
      interrupt = true;
    }
  };

  netlist::Diagnostics diagnostics = Access::data(deck).diagnostics;
  analysis::Outcome outcome =
      analysis::simulate(Access::data(deck).deck, asked.run, {&interrupt, report}, diagnostics);
  if (thrown) std::rethrow_exception(thrown);
  results::RunFacts facts = outcome.findings().run;
  return Access::make<Run>(status_of(outcome, interrupt, diagnostics), messages_of(diagnostics),
                           std::move(facts), Access::make<Result>(std::move(outcome.result)));
}

Status Run::status() const { return data_->status; }
std::vector<Message> Run::messages() const { return data_->messages; }
std::int64_t Run::paths() const { return data_->run.paths; }
std::int64_t Run::failed_paths() const { return data_->run.failed_paths; }
std::int64_t Run::steps() const { return data_->run.steps; }
std::uint64_t Run::seed() const { return data_->run.seed; }
double Run::fmax() const { return data_->run.fmax; }
Result Run::partial_result() const { return data_->result; }

Result Run::result() const {
  if (status() == Status::cancelled) throw Error("the run was cancelled");
  if (status() == Status::failed) throw Error(messages());
  return data_->result;
}

std::string version() { return HISS_VERSION; }

}  // namespace hiss
