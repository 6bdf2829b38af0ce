// Both adjoint runs for any number of functionals, sixteen lanes at a time.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/resolution/guide.hpp"
#include "noise/loading.hpp"
#include "solver/adjoint/continuous_adjoint.hpp"

namespace hiss::analysis {

/// With a warm start, both variances include the noise before time 0.
struct VariancePair {
  solver::Variance sampled;  ///< as this run's grid and steps give it
  solver::Reference reference;
};

/// The circuit's tangent, and its past at rest, which is worked out when it is first needed.
class LinearCircuit {
 public:
  explicit LinearCircuit(const Problem& problem) : problem_(problem), tangent_(*problem.circuit) {}

  [[nodiscard]] const solver::Tangent& tangent() const { return tangent_; }
  /// Whether its matrix is so dear that an adjoint run, which factors it in every step, is not made
  /// unasked.
  [[nodiscard]] bool is_too_dear(const Guide& guide) const;
  /// Why the run does not start at rest; empty if it does.
  [[nodiscard]] std::string unrest() const;
  /// Null if the circuit does not start at rest, or its noise does not settle there.
  const solver::Past* past();

  /// The answers of a covariance run are mostly those that its assessment has asked for already.
  void remember(const Guide& guide, const solver::Functional& functional, const VariancePair& pair);
  /// Null if it has none. It is valid until the next `remember`.
  [[nodiscard]] const VariancePair* recall(const Guide& guide,
                                           const solver::Functional& functional) const;

 private:
  struct Memory {
    std::weak_ptr<const void> trajectory;
    solver::Functional functional;
    VariancePair pair;
  };

  const Problem& problem_;
  solver::Tangent tangent_;
  bool has_looked_ = false;
  std::optional<solver::Past> past_;
  std::vector<Memory> memories_;
};

solver::AdjointTask adjoint_task(const Problem& problem, const solver::Tangent& tangent,
                                 const Guide& guide, solver::Interrupt interrupt);

/// For as many of the leading functionals as `most_passes` take.
std::vector<VariancePair> run_adjoints(const Problem& problem, LinearCircuit& circuit,
                                       const Guide& guide,
                                       std::span<const solver::Functional> functionals,
                                       std::size_t most_passes, solver::Interrupt interrupt);

/// The functionals as linear functions of the noise that sampled paths have.
std::vector<noise::Loading> loadings_of(const Problem& problem, const LinearCircuit& circuit,
                                        const Guide& guide,
                                        std::span<const solver::Functional> functionals,
                                        solver::Interrupt interrupt);

/// The start of the first step with noise.
double noise_onset(const Problem& problem, const Course& course);

/// How many passes take about that many seconds.
std::size_t passes_within(double seconds, const Problem& problem, const Guide& guide);

}  // namespace hiss::analysis
