// What the equations of a circuit have in common at all values of its parameters: patterns, slots
// and wiring. It is worked out once, and every block shares it.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "mna/lanes/assembly_kernels.hpp"
#include "mna/lanes/compiled_wiring.hpp"
#include "mna/lanes/linear_terms.hpp"
#include "numeric/sparse_pattern.hpp"

namespace hiss::mna {

/// The pattern of a constant matrix, whose entries all lie within the Jacobian's pattern.
struct OperatorShape {
  numeric::SparsePattern pattern;
  std::vector<int> jacobian_slots;
};

enum class ParallelNoise {
  merged,  ///< white sources between the same two nodes share one random number
  apart,   ///< each keeps its column, so that its share of a variance can be told
};

struct Structure {
  /// `observed` are the signals that will be read from solutions.
  Structure(const Equations& equations, std::span<const Pair> observed,
            ParallelNoise parallel_noise = ParallelNoise::merged);

  /// A node that a grounded source holds. Newton starts it at its exact value, so devices need no
  /// derivatives by it; and its row, which only gives the source's current, is left empty unless
  /// something reads that current.
  struct Tie {
    int node = 0;
    int drive = 0;
    double sign = 1;
  };

  /// All devices of one type. Each has its terminals in the wiring, and then its outputs.
  struct DeviceGroup {
    int type = 0;
    std::vector<int> members;  ///< among the equations' devices
    Wiring wiring;
    std::shared_ptr<const compiler::Kernel> kernel;  ///< that they share, if they are compiled
    std::vector<CompiledWiring> compiled;            ///< for each of those, in place of the wiring
  };

  /// Whether Newton's method moves the unknown.
  [[nodiscard]] bool is_free(int unknown) const {
    return unknown != 0 && tie_current[unknown] == 0;
  }
  [[nodiscard]] const OperatorShape& shape(LinearTerms terms) const {
    return operators.at(static_cast<std::size_t>(terms));
  }

  /// Calls `function(row, column, value)` for each entry of a constant matrix that is wanted.
  template <class Function>
  void for_each_entry(LinearTerms terms, const Equations& equations, Function function) const {
    const auto is_moved = [this](int unknown) { return is_free(unknown); };
    for_each_term(terms, equations, is_moved, [&](Pair rows, Pair columns, double value) {
      for (const auto& [row, row_sign] : {std::pair{rows.plus, 1.0}, {rows.minus, -1.0}}) {
        for (const auto& [column, sign] :
             {std::pair{columns.plus, row_sign}, {columns.minus, -row_sign}}) {
          if (column != 0 && (row_of[row] != 0 || column == tie_current[row]))
            function(row, column, sign * value);
        }
      }
    });
  }

  /// Calls `function(row, column, value)` for each wanted row of each linear current.
  template <class Function>
  void for_each_current(const Equations& equations, Function function) const {
    for_each_term(
        LinearTerms::conductance, equations, nullptr, [&](Pair rows, Pair column, double value) {
          for (const auto& [row, sign] : {std::pair{rows.plus, 1.0}, {rows.minus, -1.0}}) {
            if (row_of[row] != 0 || (row != 0 && column.plus == tie_current[row]))
              function(row, column, sign * value);
          }
        });
  }

  int size = 0;
  std::vector<Tie> ties;
  std::vector<int> tie_current;  ///< for a tied node, the current of its source; else 0
  std::vector<int> row_of;       ///< where a term of each row goes: there, or to 0

  numeric::SparsePattern jacobian;
  numeric::SparsePattern nonlinear_capacitance;
  numeric::DifferencePattern
      currents;  ///< the conductances again, in the order of `for_each_current` within each row
  bool has_nonlinear_charge = false;
  bool jacobian_is_constant = false;
  std::array<OperatorShape, all_linear_terms.size()> operators;

  std::vector<DeviceGroup> devices;
  std::vector<Wiring> behaviours;  ///< each has its intensities first, and then its value

  std::vector<NoiseColumn> noise;         ///< the white ones first
  std::vector<noise::Process> processes;  ///< likewise; several columns may share one
  std::vector<int> column_of_source;      ///< -1 for one that is switched off
  int white_count = 0;                    ///< of the columns
  int intensity_count = 0;

  /// Rows whose charges add up to nothing form a group, and their sum is a constraint. This is each
  /// row's group, named by its first row; 0 for a row whose charges reach ground or a tie.
  std::vector<int> constraint_of;
};

}  // namespace hiss::mna
