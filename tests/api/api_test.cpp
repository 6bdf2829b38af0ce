// The installed API, through the shared library and its headers alone.
#include <gmock/gmock.h>

#include <cmath>

#include <hiss/simulate.hpp>

#include "tests/support/scratch_folder.hpp"

namespace hiss {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Deck filter() {
  return Deck::parse(
      "filter\n.param c=1p\nv1 in 0 1\nr1 in out 10k\nc1 out 0 {c}\n.save v(out)\n"
      ".measure tran top max v(out)\n.tran 0.1n 100n\n");
}

std::vector<double> copy_of(Series series) { return {series.begin(), series.end()}; }

auto says(const std::string& text) { return ThrowsMessage<Error>(HasSubstr(text)); }

TEST(Api, GivesKTOverCForAnOverriddenCapacitor) {
  constexpr int paths = 1024;
  const hiss::Run run = simulate(filter(), Options().paths(paths).seed(7).parameter("C", 0.5e-12));
  EXPECT_EQ(run.paths(), paths);
  EXPECT_EQ(run.seed(), 7);
  const Result result = run.result();
  const double sigma = std::sqrt(1.380649e-23 * 300.15 / 0.5e-12);
  EXPECT_NEAR(result.signal("V(OUT)").sigma().back(), sigma, 4 * sigma / std::sqrt(2 * paths));
  EXPECT_EQ(result.column("values", "top").size(), paths);
}

TEST(Api, LinearAndRareAnswersSurviveTheResultFile) {
  const Deck deck = Deck::parse(
      "filter\nv1 in 0 0\nr1 in out 10k\nc1 out 0 1p\n.save v(out)\n"
      ".measure tran high find par('v(out) > 386.24u') at=100n\n.tran 0.1n 100n\n");
  const test::ScratchFolder folder;
  const auto stored = [&](const Options& options) {
    const Result result = simulate(deck, options).result();
    result.write(folder / "a.raw");
    Result read = Result::read(folder / "a.raw");
    EXPECT_EQ(read.summary_json(), result.summary_json());
    EXPECT_EQ(read.summary(), result.summary());
    return read;
  };
  const Result rare = stored(Options().set("rare", "HIGH").set("input", "V1"));
  EXPECT_NEAR(rare.figure({"measures", "high", "probability"}), 9.87e-10, 2e-10);
  EXPECT_NEAR(rare.figure({"measures", "high", "input_referred"}), 64.37e-6, 0.1e-6);
  EXPECT_NEAR(rare.column("likeliest", "v(out)", "high").back(), 386e-6, 5e-6);
  const Result linear =
      stored(Options().set("covariance").spectrum("v(out)").set("input", "v1").set("a_weighted"));
  EXPECT_NEAR(linear.column("spectrum", "input_density").front(), 1.6576e-16, 1e-19);
  EXPECT_EQ(linear.column("contributions", "share", "spectrum of v(out)").front(), 1);
}

TEST(Api, OptionsReachTheSolver) {
  Options options;
  options.paths(16).method(Method::euler).stop_time(50e-9).step(1e-9).fmax(1e9).noise_scale(0);
  const hiss::Run run = simulate(filter(), Options(options).probe("v(in,out)").keep(3).threads(1));
  const Result result = run.result();
  EXPECT_EQ(run.steps(), 50);
  EXPECT_DOUBLE_EQ(run.fmax(), 1e9);
  EXPECT_EQ(result.settings().at("method"), "euler");
  ASSERT_THAT(result.signal_names(), ElementsAre("v(in,out)"));
  EXPECT_EQ(result.signal("v(in,out)").kept_paths(), 3);
  EXPECT_EQ(result.signal("v(in,out)").sigma().back(), 0);
}

TEST(Api, AResultComesBackFromItsFile) {
  const test::ScratchFolder folder;
  const Result result =
      simulate(filter(), Options().paths(32).quantiles({0.9, 0.1}).spectrum("v(out)")).result();
  result.write(folder / "filter.raw");
  const Result read = Result::read(folder / "filter.raw");
  EXPECT_EQ(read.title(), "filter");
  EXPECT_THAT(read.quantile_levels(), ElementsAre(0.1, 0.9));
  EXPECT_EQ(copy_of(read.time()), copy_of(result.time()));
  EXPECT_EQ(copy_of(read.signal("v(out)").quantile(0.9)),
            copy_of(result.signal("v(out)").quantile(0.9)));
  EXPECT_EQ(copy_of(read.column("spectrum", "density", "v(out)")),
            copy_of(result.column("spectrum", "density")));
}

TEST(Api, AnyOptionGoesByItsNameAndTheFiguresComeBackFromTheFile) {
  const test::ScratchFolder folder;
  simulate(filter(), Options().set("covariance").set("noise_scale", "2"))
      .result()
      .write(folder / "filter.raw");
  const Result read = Result::read(folder / "filter.raw");
  EXPECT_NEAR(read.figure({"signals", "V(OUT)", "std"}), 2 * 64.374e-6, 1e-7);
  EXPECT_THAT(read.summary(), HasSubstr("128.7 uV"));
  EXPECT_THAT(read.summary_json(), HasSubstr(R"("analysis": "covariance")"));
  EXPECT_THAT([&] { (void)read.figure({"jitter"}); }, says("no figure jitter"));
  EXPECT_THAT([] { Options().set("pathz", "1"); }, says("did you mean 'paths'"));
  EXPECT_THAT([] { (void)simulate(filter(), Options().set("at", "1n")); }, says("covariance"));
}

TEST(Api, AFaultOfTheDeckIsThrownWithItsPlace) {
  try {
    (void)simulate(Deck::parse("title\nv1 a 0 1\nr1 a 0 {missing}\n.tran 1n 10n\n", "bad.cir"));
    FAIL() << "the deck was accepted";
  } catch (const Error& error) {
    EXPECT_THAT(error.what(), HasSubstr("missing"));
    EXPECT_EQ(error.messages().at(0).file, "bad.cir");
    EXPECT_EQ(error.messages().at(0).line, 3);
  }
}

TEST(Api, BadRequestsAreRefusedByName) {
  const test::ScratchFolder folder;
  const Result quiet = simulate(filter(), Options().paths(0)).result();
  EXPECT_THAT([&] { (void)Deck::read(folder / "absent.cir"); }, says("absent.cir"));
  EXPECT_THAT([&] { (void)Result::read(folder / "absent.raw"); }, says("absent.raw"));
  EXPECT_THAT([&] { quiet.write(folder / "result.txt"); }, says(".raw or .csv"));
  EXPECT_THAT([] { Options().step(std::nan("")); }, says("step"));
  EXPECT_THAT([] { Options().paths(-1); }, says("paths"));
  EXPECT_THAT([] { Options().quantiles({50}); }, says("between 0 and 1"));
  EXPECT_THAT([] { (void)simulate(filter(), Options().probe("v(nowhere)")); }, says("nowhere"));
  EXPECT_THAT([&] { (void)quiet.signal("v(in)"); }, says("it has: v(out)"));
  EXPECT_THAT([&] { (void)quiet.signal("v(out)").sigma(); }, says("no statistics"));
  EXPECT_THAT([&] { (void)quiet.signal("v(out)").path(0); }, says("keeps 0"));
  EXPECT_THAT([&] { (void)quiet.column("jitter", "cycles"); }, says("no table"));
}

TEST(Api, ACancelledRunIsNotTakenForAWholeOne) {
  constexpr int paths = 1'000'000;
  std::stop_source stop;
  const hiss::Run run = simulate(
      filter(), Options().paths(paths).stop_token(stop.get_token()).on_progress([&](double share) {
        if (share > 1e-4) stop.request_stop();
      }));
  EXPECT_EQ(run.status(), Status::cancelled);
  EXPECT_LT(run.paths(), paths);
  EXPECT_THAT([&] { (void)run.result(); }, says("cancelled"));
  EXPECT_THAT(run.partial_result().signal_names(), ElementsAre("v(out)"));
  EXPECT_EQ(simulate(filter(), Options().stop_token(stop.get_token())).status(), Status::cancelled);
}

TEST(Api, AFailedRunGivesItsCauseInPlaceOfAResult) {
  const hiss::Run run = simulate(Deck::parse(
      "no solution after 5 ns\nr1 a 0 1\nb1 a 0 i={v(a)*v(a)+time/20n}\n.tran 1n 10n\n"));
  EXPECT_EQ(run.status(), Status::failed);
  EXPECT_THAT([&] { (void)run.result(); }, says("error:"));
}

TEST(Api, WhatTheProgressFunctionThrowsReachesTheCaller) {
  const auto give_up = [](double /*share_done*/) { throw std::range_error("enough"); };
  EXPECT_THROW((void)simulate(filter(), Options().on_progress(give_up)), std::range_error);
}

}  // namespace
}  // namespace hiss
