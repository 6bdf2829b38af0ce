// The findings as JSON.
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "api/summary/summary.hpp"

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
  for (const auto& [name, share, sources] : shares) append(json, name, share);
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
    if (!measure.contributions.empty()) json["contributions"] = shares_json(measure.contributions);
    if (Json sources = source_shares_json(measure.contributions); !sources.is_null())
      json["source_contributions"] = std::move(sources);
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
  return json;
}

Json spectrum_json(const SpectrumFinding& spectrum, const Result& result) {
  Json json{{"unit", spectrum.unit}, {"paths", spectrum.paths}};
  put(json, "rms", spectrum.rms);
  if (spectrum.band_rms) json["band"] = {spectrum.band.low, spectrum.band.high};
  put(json, "band_rms", spectrum.band_rms);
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
  for (const auto& [value, first_path, measures] : sweep.points)
    json["points"].push_back(
        {{"value", value}, {"first_path", first_path}, {"measures", measures_json(measures)}});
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
  Json json{{"method", constraint.is_bounded ? "bounded" : "mean"},
            {"ill_posed", constraint.intensity > 0},
            {"intensity", constraint.intensity},
            {"gain", constraint.gain}};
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
    if (!signal.contributions.empty())
      append(json["contributions"], signal.name, shares_json(signal.contributions));
    if (Json sources = source_shares_json(signal.contributions); !sources.is_null())
      append(json["source_contributions"], signal.name, std::move(sources));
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
