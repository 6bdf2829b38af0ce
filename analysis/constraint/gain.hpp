// How strong the feedback must be. docs/constraints.md derives both rules. `intensity` is J, the
// greatest rate at which noise adds variance to the constraint.
#pragma once

namespace hiss::analysis::constraint {

/// For the mean solution: a bound on the probability that |g| passes epsilon at some time within
/// `duration`, from g = 0. It is at most 1.
double escape_bound(double gain, double intensity, double epsilon, double duration);

/// The least gain for which that bound is `alpha`, which is below 1.
double gain_for_probability(double alpha, double intensity, double epsilon, double duration);

/// For the bounded solution: with less gain than this, a path can reach epsilon, where the control
/// is infinite.
double least_barrier_gain(double intensity, double epsilon);

}  // namespace hiss::analysis::constraint
