#include "cli/program.hpp"

#include <malloc.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "cli/commands.hpp"
#include "cli/siblings.hpp"
#include "numeric/instruction_set.hpp"
#include "results/files/file_error.hpp"

namespace hiss::cli {
namespace {

std::atomic<bool> interrupt_asked = false;

/// The first Ctrl-C asks the run to wind up; a second one ends the process.
void catch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupt_asked = true; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  action.sa_flags |= SA_RESETHAND;
  sigaction(SIGINT, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // a write past the size limit then fails like one to a full disk
}

/// Each block needs megabytes and gives them back. Kept, they need not be mapped and zeroed again.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

/// Whether mpirun or srun has started this process as one of several.
bool is_one_of_several_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* size = std::getenv(name); size != nullptr) return std::atoi(size) > 1;
  }
  return false;
}

int carry_out(const Request& request, analysis::Cluster* cluster, Console& console) {
  if (request.command == Command::devices) return list_devices(request, console);
  numeric::active_set();  // refuses a bad HISS_SIMD
  keep_freed_memory();
  const analysis::DeckPointer deck =
      netlist::read_deck(request.deck, console.diagnostics(),
                         {request.options.hdl_files, request.options.search_paths});
  if (!deck) return bad_input;
  if (request.command != Command::check) catch_signals();
  const Context context{request,
                        deck,
                        {&interrupt_asked, [&](double share) { console.progress(share); }, cluster},
                        console};
  if (request.command == Command::run) return run(context);
  return request.command == Command::check ? check(context) : converge(context);
}

/// Runs `task`, and turns what it throws into a message and a status.
int guarded(Console& console, const std::function<int()>& task) {
  const auto fail = [&](const char* text, int status) {
    console.diagnostics().error({}, text);
    return status;
  };
  try {
    const int status = task();
    return std::fflush(stdout) == 0 ? status
                                    : fail("cannot write to standard output", simulation_failed);
  } catch (const analysis::Stopped& stop) {
    return interrupt_asked ? interrupted : stop.by_input ? bad_input : simulation_failed;
  } catch (const results::FileError& fault) {
    return fail(fault.what(), bad_input);
  } catch (const std::invalid_argument& fault) {
    return fail(fault.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory; lower --memory, --keep or --threads", simulation_failed);
  } catch (const std::exception& fault) {
    return fail(fault.what(), simulation_failed);
  }
}

}  // namespace

int run_program(int count, const char* const* words, analysis::Cluster* cluster) {
  const std::vector<std::string> arguments(words + 1, words + count);
  const std::string command = arguments.empty() ? "" : arguments.front();
  const bool needs_viewer = command == "view" || command == "plot";
  if (needs_viewer || (command == "run" && cluster == nullptr && is_one_of_several_ranks())) {
    Console console(ProgressStyle::none, false);
    return guarded(console, [&]() -> int {
      become_sibling(needs_viewer ? viewer : cluster_runner, arguments);
    });
  }

  const std::variant<Request, int> read = read_arguments(count, words);
  const Request* request = std::get_if<Request>(&read);
  if (request == nullptr) return *std::get_if<int>(&read);
  Console console(request->progress, cluster != nullptr && cluster->rank() != 0);
  return guarded(console, [&] { return carry_out(*request, cluster, console); });
}

}  // namespace hiss::cli
