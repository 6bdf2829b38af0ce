// The option table, and the findings' way through a result file.
#include "analysis/setup/option_table.hpp"

#include <sstream>

#include "results/files/raw_layout.hpp"
#include "results/files/result_file.hpp"
#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

/// A word that the option takes, and that is not its default.
std::string sample_word(const OptionSpec& option) {
  const std::map<std::string_view, std::string> words{
      {"param", "r=2"},   {"method", "trap"}, {"vary", "sampling"}, {"band", "1 2"},
      {"sweep", "r=1,2"}, {"reltol", "1%"},   {"precision", "1%"},  {"ber", "1e-9"}};
  if (option.value.words == OptionSpec::Words::none) return "";
  return words.contains(option.name) ? words.at(option.name) : "5";
}

TEST(OptionTable, EachOptionShowsWhatItReadAndIsRecordedIfItChangesResults) {
  EXPECT_TRUE(settings_of({}).empty());
  for (const OptionGroup& group : option_groups()) {
    for (const OptionSpec& option : group.options) {
      Options options;
      EXPECT_EQ(option.value.show(options), "") << option.name;
      option.value.read(options, sample_word(option));
      EXPECT_NE(option.value.show(options), "") << option.name;
      EXPECT_EQ(settings_of(options).count(std::string(option.key())),
                option.effect == OptionSpec::Effect::results ? 1 : 0)
          << option.name;
    }
  }
}

TEST(OptionTable, MessagesSpellOptionsAsTheCallerDoes) {
  Options options{.step = 1};
  EXPECT_THAT(attempt_example("ktc.cir", options).messages, HasSubstr("error: step must"));
  options.spelling = [](std::string_view name, std::string_view) {
    return "/" + std::string(name);
  };
  EXPECT_THAT(attempt_example("ktc.cir", options).messages, HasSubstr("error: /step must"));
}

TEST(Findings, AResultFileGivesTheSameSummary) {
  const std::vector<Simulated> runs{
      simulate_example("clock.cir", {.paths = 16,
                                     .seed = 0xFEDCBA9876543211,
                                     .fmax = 1e11,
                                     .jitter = {"v(out)"},
                                     .spectra = {"v(out)"},
                                     .small_signal = true}),
      simulate_example("sampler.cir", {.fmax = 5e10, .covariance = true}),
      simulate_example("tolerance/filter.cir", {.variation = Variation::collocation, .degree = 2}),
      simulate_example("constraint/scalar_mean.cir", {.paths = 16}),
      simulate_text(".param vin=0\nv1 in 0 {vin}\nr1 in a 1k\nc1 a 0 1p\n.tran 50p 8n\n"
                    ".step param vin -100u 100u 50u\n.measure tran held find v(a) at=8n\n"
                    ".measure tran high param='held > 0'\n",
                    {.paths = 32})};
  for (const Simulated& run : runs) {
    std::ostringstream file;
    results::raw::write_plots(run.result, file);
    const results::Result read = results::parse_result(file.str());
    EXPECT_EQ(summary::json_of(read).dump(), run.json().dump());
    EXPECT_EQ(summary::text_of(read), summary::text_of(run.result));
  }
  EXPECT_EQ(runs.front().json()["seed"], 0xFEDCBA9876543211);
}

}  // namespace
}  // namespace hiss::analysis
