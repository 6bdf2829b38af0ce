// The values of options, from their words. Each function throws std::invalid_argument with what is
// wrong.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "netlist/netlist.hpp"
#include "results/intervals.hpp"

namespace hiss::analysis {

double read_number(const std::string& text);
double read_positive(const std::string& text);
double read_non_negative(const std::string& text);
/// 1% or 0.01.
double read_share(const std::string& text);
std::int64_t read_count(const std::string& text);
int read_between(const std::string& text, int lowest, int highest);
std::uint64_t read_seed(const std::string& text);
/// Its place among the choices.
int read_choice(const std::string& text, const std::vector<std::string_view>& choices);
/// Percentages with commas between them, as ascending shares.
std::vector<double> read_levels(const std::string& text);
/// LOW HIGH.
results::Interval read_band(const std::string& text);
/// NAME=VALUE.
void read_parameter(const std::string& text, std::map<std::string, double>& parameters);
/// NAME=START:STOP:STEP or NAME=A,B,C.
netlist::Sweep read_sweep(const std::string& text);

}  // namespace hiss::analysis
