// The findings as JSON.
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "api/summary/summary.hpp"
#include "results/shares.hpp"

namespace hiss::summary {
namespace {

using Json = nlohmann::ordered_json;
using namespace results;

/// The name must be new; an ordered object would search all earlier ones for it.
void append(Json& object, const std::string& name, Json value) {
  if (object.is_null()) object = Json::object();
  object.get_ref<Json::object_t&>().emplace_back(name, std::move(value));
}

/// Sets KEY, KEY_interval and KEY_systematic_error, as far as they are known.
void put(Json& json, const std::string& key, const std::optional<Estimate>& estimate) {
  if (!estimate) return;
  json[key] = estimate->value;
  if (const auto& interval = estimate->interval)
    json[key + "_interval"] = {interval->low, interval->high};
  if (const auto& error = estimate->systematic_error) json[key + "_systematic_error"] = *error;
}

void put_reason(Json& json, const std::string& reason) {
  if (!reason.empty()) json["reason"] = reason;
}

void put_columns(Json& json, const Table* table) {
  if (table == nullptr) return;
  for (const Column& column : table->columns) json[column.name] = column.values;
}

Json shares_json(const std::vector<Share>& shares) {
  Json json;
  for (const Share& one : shares) append(json, one.name, one.share);
  return json;
}

/// Null unless some model names its sources.
Json source_shares_json(const std::vector<Share>& shares) {
  Json json;
  for (const Share& element : shares) {
    for (const auto& [name, share] : element.sources)
      append(json, element.name + ":" + name, share);
  }
  return json;
}

/// The shares by element, source, subcircuit and mechanism, as far as there are any.
Json contributions_json(const std::vector<Share>& shares, const std::string& prefix = "") {
  Json all = Json::object();
  for (auto& [kind, json] : std::array{
           std::pair{"", shares_json(shares)}, std::pair{"source_", source_shares_json(shares)},
           std::pair{"subcircuit_", shares_json(by_subcircuit(shares))},
           std::pair{"mechanism_", shares_json(by_mechanism(shares))}}) {
    if (!json.is_null()) all[prefix + kind + "contributions"] = std::move(json);
  }
  return all;
}

void put_referral(Json& json, const std::optional<Referral>& referral) {
  if (!referral) return;
  put(json, "input_referred", referral->noise);
  if (referral->gain) json["input_gain"] = *referral->gain;
  if (referral->threshold) json["input_threshold"] = *referral->threshold;
  if (!referral->reason.empty()) json["input_reason"] = referral->reason;
}

Json rare_json(const RareSample& rare) {
  Json json{{"outcome", rare.outcome}};
  put(json, "probability", rare.probability);
  json.update({{"paths", rare.paths},
               {"hits", rare.hits},
               {"effective_hits", rare.effective_hits},
               {"trusted", rare.doubt.empty()}});
  put_reason(json, rare.doubt);
  for (const auto& [distance, time, share] : rare.ways)
    json["ways"].push_back({{"distance", distance}, {"time", time}, {"share", share}});
  return json;
}

Json sobol_json(const SobolShares& shares) {
  Json json{{"highest_degree_share", shares.highest_degree}};
  for (const auto& [name, alone, total] : shares.parameters)
    json["sobol"][name] = {{"share", alone}, {"total", total}};
  return json;
}

Json run_json(const RunFacts& run) {
  Json json{{"analysis", name_of(run.kind)},
            {"method", run.method},
            {"paths", run.paths},
            {"failed_paths", run.failed_paths},
            {"failures", Json::array()},
            {"quantile_paths", run.quantile_paths},
            {"seed", run.seed},
            {"steps", run.steps},
            {"split_steps", run.split_steps},
            {"stored_every", run.stride},
            {"unknowns", run.unknowns},
            {"fmax", run.fmax},
            {"fmin", run.fmin},
            {"noise_scale", run.noise_scale},
            {"noise_sources", Json::object()},
            {"signals", Json::object()}};
  if (!run.input.empty()) json["input"] = {{"source", run.input}, {"unit", run.input_unit}};
  for (const auto& [kind, count] : run.noise_sources) json["noise_sources"][kind] = count;
  for (const auto& [path, time, node, reason] : run.failures)
    json["failures"].push_back(
        {{"path", path}, {"time", time}, {"node", node}, {"reason", reason}});
  return json;
}

Json signal_json(const SignalFinding& signal) {
  Json json{{"unit", signal.unit}, {"direct", signal.is_direct}, {"nominal", signal.nominal}};
  if (signal.mean)
    json.update({{"mean", *signal.mean},
                 {"mean_shift", signal.mean_shift},
                 {"mean_shift_time", signal.mean_shift_time}});
  put(json, "std", signal.sigma);
  if (signal.sigma) json.update({{"peak_std", signal.peak_sigma}, {"peak_time", signal.peak_time}});
  if (signal.curve_error) json["curve_systematic_error"] = *signal.curve_error;
  if (signal.bandwidth_shift) json["bandwidth_shift"] = *signal.bandwidth_shift;
  put_referral(json, signal.input);
  return json;
}

void put_sample(Json& json, const MeasureSample& sample, bool has_probability) {
  json.update({{"paths", sample.paths}, {"untriggered", sample.untriggered}});
  if (sample.untriggered > 0) json["first_untriggered_path"] = sample.first_untriggered;
  if (sample.paths > 0)
    json.update({{"min", sample.least.value},
                 {"min_path", sample.least.path},
                 {"max", sample.greatest.value},
                 {"max_path", sample.greatest.path}});
  if (has_probability) json.update({{"successes", sample.successes}, {"trials", sample.paths}});
  if (sample.listed_paths == 0) return;
  json["quantile_paths"] = sample.listed_paths;
  json["histogram"] = {{"edges", sample.bin_edges}, {"counts", sample.bin_counts}};
}

Json measures_json(const std::vector<MeasureFinding>& measures) {
  Json all;
  for (const MeasureFinding& measure : measures) {
    Json json{{"unit", measure.unit},
              {"nominal", std::isnan(measure.nominal) ? Json() : Json(measure.nominal)}};
    put(json, "mean", measure.mean);
    put(json, "std", measure.sigma);
    put(json, "probability", measure.probability);
    for (const auto& [level, value] : measure.quantiles)
      json["quantiles"][fmt::format("{}", level)] = value;
    if (measure.sample) put_sample(json, *measure.sample, measure.probability.has_value());
    if (measure.rare) json["rare"] = rare_json(*measure.rare);
    put_referral(json, measure.input);
    json.update(contributions_json(measure.contributions));
    if (measure.sobol) json.update(sobol_json(*measure.sobol));
    put_reason(json, measure.reason);
    append(all, measure.name, std::move(json));
  }
  return all;
}

Json jitter_json(const JitterFinding& jitter, const Result& result) {
  Json json{{"paths", jitter.paths}};
  if (const auto& cycles = jitter.cycles)
    json.update({{"irregular_paths", cycles->irregular_paths},
                 {"threshold", cycles->threshold},
                 {"cycles", cycles->count},
                 {"nominal_period", cycles->period}});
  put_reason(json, jitter.reason);
  if (!jitter.figures) return json;
  const JitterFinding::Figures& figures = *jitter.figures;
  put(json, "period", figures.period);
  put(json, "period_jitter", figures.period_jitter);
  put(json, "cycle_to_cycle", figures.cycle_to_cycle);
  put_columns(json["accumulated"], result.table("jitter", jitter.name));
  if (const auto& error = figures.accumulated.systematic_error)
    json["accumulated"]["systematic_error"] = *error;
  put_columns(json["phase_noise"], result.table("phase_noise", jitter.name));
  if (figures.phase_noise_error)
    json["phase_noise"]["systematic_error"] = 20 * std::log10(1 + *figures.phase_noise_error);
  put_reason(json["phase_noise"], jitter.phase_noise_reason);
  if (figures.phase_jitter) json["band"] = {figures.band.low, figures.band.high};
  put(json, "phase_jitter", figures.phase_jitter);
  if (const auto& total = figures.total) {
    put(json, "total_jitter", total->total);
    put(json, "random_jitter", total->random);
    json.update({{"deterministic_jitter", total->deterministic},
                 {"deterministic_jitter_resolution", total->resolution},
                 {"ber", total->error_rate}});
  }
  json.update(contributions_json(jitter.contributions));
  json.update(contributions_json(jitter.band_contributions, "band_"));
  return json;
}

Json spectrum_json(const SpectrumFinding& spectrum, const Result& result) {
  Json json{{"unit", spectrum.unit}, {"paths", spectrum.paths}};
  put(json, "rms", spectrum.rms);
  if (spectrum.band_rms) json["band"] = {spectrum.band.low, spectrum.band.high};
  put(json, "band_rms", spectrum.band_rms);
  put(json, "a_weighted", spectrum.a_weighted);
  if (const auto& conversion = spectrum.conversion) {
    if (conversion->frequency > 0)
      json["sine"] = {{"frequency", conversion->frequency}, {"amplitude", conversion->amplitude}};
    put(json, "snr", conversion->snr);
    put(json, "sinad", conversion->sinad);
    put(json, "enob", conversion->enob);
  }
  put_referral(json, spectrum.input);
  if (spectrum.input) json["input_shift"] = spectrum.input_shift;
  json.update(contributions_json(spectrum.contributions));
  put_columns(json, result.table("spectrum", spectrum.name));
  put_reason(json, spectrum.reason);
  return json;
}

Json probit_json(const ProbitFinding& probit) {
  const Decisions& decisions = probit.decisions;
  Json json{{"parameter", decisions.parameter},
            {"values", decisions.values},
            {"successes", decisions.successes},
            {"trials", decisions.trials}};
  if (const auto& fit = probit.fit) {
    put(json, "offset", Estimate{fit->offset, fit->offset_interval});
    put(json, "sigma", Estimate{fit->sigma, fit->sigma_interval});
    json.update({{"rises", fit->rises}, {"goodness", fit->goodness}});
  }
  put_reason(json, probit.reason);
  return json;
}

Json sweep_json(const SweepFinding& sweep) {
  Json json{{"parameter", sweep.parameter}, {"points", Json::array()}};
  for (const auto& [value, first_path, measures, outer] : sweep.points) {
    Json point{{"value", value}, {"first_path", first_path}, {"measures", measures_json(measures)}};
    for (const SweepFinding::Setting& setting : outer)
      point["outer"][setting.parameter] = setting.value;
    json["points"].push_back(std::move(point));
  }
  return json;
}

Json chaos_json(const ChaosFinding& chaos, const std::vector<SignalFinding>& signals) {
  Json json{{"degree", chaos.degree},
            {"polynomials", chaos.polynomials},
            {"nodes", chaos.nodes},
            {"grid", chaos.has_sparse_grid ? "sparse" : "gauss"},
            {"signals", Json::object()}};
  for (const SignalFinding& signal : signals) {
    if (signal.sobol) append(json["signals"], signal.name, sobol_json(*signal.sobol));
  }
  return json;
}

Json constraint_json(const ConstraintFinding& constraint) {
  Json json{{"method", constraint.method()},
            {"ill_posed", constraint.intensity > 0},
            {"intensity", constraint.intensity},
            {"gain", constraint.gain}};
  if (constraint.controls > 0)
    json.update(
        {{"controls", constraint.controls}, {"needed_controls", constraint.needed_controls}});
  if (constraint.index) json["index"] = *constraint.index;
  if (constraint.epsilon) json["epsilon"] = *constraint.epsilon;
  if (constraint.promise) json["promised_probability"] = *constraint.promise;
  if (constraint.paths > 0)
    json.update({{"broken_paths", constraint.broken_paths}, {"paths", constraint.paths}});
  return json;
}

}  // namespace

Json json_of(const Result& result) {
  if (!result.findings) return Json::object();
  const Findings& findings = *result.findings;
  Json json = run_json(findings.run);
  if (findings.contributions_time) json["contributions_time"] = *findings.contributions_time;
  for (const SignalFinding& signal : findings.signals) {
    append(json["signals"], signal.name, signal_json(signal));
    const Json contributions = contributions_json(signal.contributions);
    for (const auto& [key, shares] : contributions.items()) append(json[key], signal.name, shares);
  }
  if (findings.chaos) json["chaos"] = chaos_json(*findings.chaos, findings.signals);
  if (!findings.measures.empty()) json["measures"] = measures_json(findings.measures);
  for (const JitterFinding& jitter : findings.jitter)
    json["jitter"][jitter.name] = jitter_json(jitter, result);
  for (const SpectrumFinding& spectrum : findings.spectra)
    json["spectra"][spectrum.name] = spectrum_json(spectrum, result);
  for (const Table& table : result.tables) {
    if (table.kind == "small_signal")
      put_columns(json["spectra"][table.subject]["small_signal"], &table);
  }
  if (findings.sweep) json["sweep"] = sweep_json(*findings.sweep);
  for (const ProbitFinding& probit : findings.probits)
    json["probit"][probit.decisions.name] = probit_json(probit);
  for (const ConstraintFinding& constraint : findings.constraints)
    json["constraints"][constraint.source] = constraint_json(constraint);
  return json;
}

}  // namespace hiss::summary
