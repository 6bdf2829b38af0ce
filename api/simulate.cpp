// Hosts the solver for a caller of the library.
#include "solver/simulate.hpp"

#include "api/access.hpp"

namespace hiss {
namespace {

Status status_of(const solver::Outcome& outcome, bool was_asked_to_stop,
                 const netlist::Diagnostics& diagnostics) {
  if (outcome.status == solver::Status::done) return Status::done;
  // A solver that is stopped before it has a result gives up without a message.
  if (outcome.status == solver::Status::interrupted || (was_asked_to_stop && !diagnostics.failed()))
    return Status::cancelled;
  if (outcome.status == solver::Status::bad_input) throw Error(messages_of(diagnostics));
  return Status::failed;
}

}  // namespace

Run simulate(const Deck& deck, const Options& options) {
  const auto& asked = Access::data(options);
  std::atomic<bool> interrupt = false;
  const std::stop_callback on_stop(asked.stop, [&] { interrupt = true; });

  std::exception_ptr thrown;  // kept from the solver's threads, which wind up in order
  const auto report = [&](double share_done) {
    try {
      if (asked.progress && !thrown) asked.progress(share_done);
    } catch (...) {
      thrown = std::current_exception();
      interrupt = true;
    }
  };

  netlist::Diagnostics diagnostics = Access::data(deck).diagnostics;
  solver::Outcome outcome =
      solver::simulate(Access::data(deck).deck, asked.solver, {&interrupt, report}, diagnostics);
  if (thrown) std::rethrow_exception(thrown);
  return Access::make<Run>(status_of(outcome, interrupt, diagnostics), messages_of(diagnostics),
                           std::move(outcome.summary),
                           Access::make<Result>(std::move(outcome.result)));
}

Status Run::status() const { return data_->status; }
std::vector<Message> Run::messages() const { return data_->messages; }
std::int64_t Run::paths() const { return data_->summary.paths; }
std::int64_t Run::failed_paths() const { return data_->summary.failed_paths; }
std::int64_t Run::steps() const { return data_->summary.steps; }
std::uint64_t Run::seed() const { return data_->summary.seed; }
double Run::fmax() const { return data_->summary.fmax; }
Result Run::partial_result() const { return data_->result; }

Result Run::result() const {
  if (status() == Status::cancelled) throw Error("the run was cancelled");
  if (status() == Status::failed) throw Error(messages());
  return data_->result;
}

std::string version() { return HISS_VERSION; }

}  // namespace hiss
