#include <gmock/gmock.h>

#include "analysis/ensemble/tally.hpp"
#include "mna/compiled/library.hpp"
#include "mna/compiled/listing.hpp"
#include "tests/mna/compiled/bench.hpp"
#include "tests/support/scratch_folder.hpp"

namespace hiss::test {
namespace {

TEST(ModuleCards, GiveParametersOnModelsAndInstances) {
  const Simulated run = without_noise(
      ".model two RESISTOR R=2k\ni1 0 a 1m\nn1 a 0 two\ni2 0 b 1m\nn2 b 0 two r=3k\n"
      "i3 0 c 1m\nx3 c 0 resistor m=4\n.tran 1 1\n");
  EXPECT_EQ(run.messages, "");
  EXPECT_DOUBLE_EQ(nominal_at(run, "v(a)", 1), 2);
  EXPECT_DOUBLE_EQ(nominal_at(run, "v(b)", 1), 3);
  EXPECT_DOUBLE_EQ(nominal_at(run, "v(c)", 1), 0.25);
}

TEST(ModuleCards, HaveTheirFaultsNamed) {
  const std::map<std::string, std::string> cases{
      {".model bad resistor r=-1\nn1 a 0 bad",
       "test.cir:3: error: r=-1 is outside its range, which is from .0:inf."},
      {"x1 a 0 resistor rr=1", "test.cir:3: warning: unknown parameter 'rr' is ignored"},
      {"x1 a 0 resistr",
       "error: there is no subcircuit or module 'resistr'; did you mean 'resistor'"},
      {"x1 a 0 0 resistor", "error: x1: it has 3 nodes, and the module resistor has 2: p and n"},
      {"x1 a resistor", "warning: the card gives no node for n of the module resistor"},
      {"x1 a 0 coil", "error: a loop of voltage sources"}};
  analysis::Options options;
  options.paths = 0;
  for (const auto& [cards, pattern] : cases) {
    EXPECT_THAT(attempt_text(parts + cards + "\nv1 a 0 1\n.tran 1 1\n", options).messages,
                ::testing::ContainsRegex(pattern));
  }
}

TEST(Checkpoints, DoNotOutliveAChangeOfWhatAModuleIncludes) {
  const ScratchFolder folder;
  put_content(folder / "deck.cir", "*\n.hdl leak.va\ni1 0 a 1\nx1 a leak\n.tran 1 1\n");
  put_content(
      folder / "leak.va",
      "`include \"disciplines.vams\"\nmodule leak(p); electrical p;\n`include \"law\"\nendmodule");
  const auto fingerprint_with = [&](const std::string& law) {
    put_content(folder / "law", law);
    netlist::Diagnostics diagnostics;
    return analysis::fingerprint_of(
        analysis::prepare(netlist::read_deck(folder / "deck.cir", diagnostics), {}, diagnostics));
  };
  const std::string first = fingerprint_with("analog I(p) <+ V(p);");
  EXPECT_EQ(fingerprint_with("analog I(p) <+ V(p);"), first);
  EXPECT_NE(fingerprint_with("analog I(p) <+ 2 * V(p);"), first);
}

TEST(Listing, HasAModulesPortsAndParameters) {
  netlist::Diagnostics diagnostics;
  const auto deck = netlist::parse_deck("*\n" + parts, "test.cir", diagnostics);
  EXPECT_THAT(
      mna::listing_of(mna::find_module(deck, "resistor", diagnostics)->syntax()),
      ::testing::AllOf(::testing::StartsWith("## resistor (p, n)\n"),
                       ::testing::HasSubstr("| `r` | 1k | Ohm | from (0:inf) | resistance |\n")));
}

}  // namespace
}  // namespace hiss::test
