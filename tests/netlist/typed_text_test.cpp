// Text as people type, paste and save it, and libraries with slips in them.
#include "tests/netlist/folder.hpp"

namespace hiss::netlist {
namespace {

using testing::DoubleNear;

TEST(TypedText, MilliThatLooksLikeMegaKeepsItsMeaningAndGetsAWarning) {
  for (const char* value : {"1MOhm", "1M\u03a9", "1M", "{1MOhm}"}) {
    const Reading deck(std::string("r1 a 0 ") + value);
    EXPECT_EQ(deck.value("r1"), 1e-3);
    EXPECT_THAT(deck.warnings(), HasSubstr("write 1meg")) << value;
  }
  EXPECT_THAT(Reading("v1 a 0 sin(0 1 100MHz)").warnings(), HasSubstr("write 100meg"));
  EXPECT_THAT(Reading(".param f=2.4mhz\nv1 a 0 sin(0 1 {f})").warnings(),
              HasSubstr("write 2.4meg"));
  EXPECT_EQ(Reading("r1 a 0 1mOhm\nr2 a 0 1MEG\nl1 a 0 1MH\nv1 a 0 sin(0 1MV 5mHz)").warnings(),
            "");
}

TEST(TypedText, CommasInAPwlAreDoubtedOnlyWhereTheyAreUsedUnevenly) {
  EXPECT_THAT(Reading("v1 a 0 pwl(0 0 1,5n 3,3)").warnings(), HasSubstr("decimal comma"));
  for (const char* points : {"0,0 1,5 2,3", "0 0,1 5,2 3", "0,0,1,5", "0, 0, 1, 5"})
    EXPECT_EQ(Reading(std::string("v1 a 0 pwl(") + points + ")").warnings(), "") << points;
}

TEST(TypedText, TypographicSignsAreRead) {
  const Reading deck("r1 a 0 1e\u22123\nv1 a 0 \u20132\n.param k=\u20182\u00d73\u2019\nr2 a 0 {k}");
  EXPECT_EQ(deck.value("r1"), 1e-3);
  EXPECT_EQ(deck.as<IndependentSource>("v1").dc, -2);
  EXPECT_EQ(deck.value("r2"), 6);
}

TEST(TypedText, ABlankBeforeAUnitIsOneErrorThatSaysWhatToWrite) {
  for (const auto& [cards, advice] : std::initializer_list<std::pair<const char*, const char*>>{
           {"r1 a 0 10 k", "10k"},
           {"r1 a 0 4.7 k\u03a9", "4.7k\u03a9"},
           {"r1 a 0 1 MOhm", "1meg"},
           {"c1 a 0 10 uF", "10uF"},
           {"v1 a 0 5 V", "5V"},
           {"v1 a 0 dc 5 mV", "5mV"},
           {"v1 a 0 sin(0 1 1 kHz)", "1kHz"},
           {".tran 1 ns 10 ns", "1ns"},
           {".param r=10 k\nr1 a 0 {r}", "10k"},
           {"r1 a 0 {2 k}", "2k"},
           {"m1 d g 0 0 n w=10 u\n.model n nmos", "10u"},
           {"d1 a 0 d\n.model d d(cjo=2 pF)", "2pF"}}) {
    const std::string errors = Reading(cards).errors();
    EXPECT_THAT(errors, HasSubstr(std::string("blank before its unit; write ") + advice)) << cards;
    EXPECT_EQ(std::ranges::count(errors, '\n'), 1) << errors;
  }
  EXPECT_THAT(Reading("d1 a 0 k").errors(), HasSubstr("unknown model"));
}

TEST(TypedText, TranTakesHspicesFormsAndDoubtsASwap) {
  const auto times = [](const std::string& card) {
    const Transient transient = Reading(card).netlist.transient.value_or(Transient{});
    return Numbers{transient.step, transient.stop, transient.start};
  };
  EXPECT_THAT(times(".tran 1n 2u start=1u uic"), ElementsAre(1e-9, 2e-6, 1e-6));
  EXPECT_THAT(times(".tran 2n 1u 1n 3u"), ElementsAre(1e-9, 3e-6, 0));
  EXPECT_THAT(times(".tran 1n 3u 1u 2n"), ElementsAre(1e-9, 3e-6, 1e-6));
  EXPECT_THAT(times(".tran 1u 1n"), ElementsAre(1e-6, 1e-9, 0));
  EXPECT_THAT(Reading(".tran 1u 1n").warnings(), HasSubstr(".tran 1n 1u"));
}

TEST(TypedText, TrailingCommentsEndALineButNoProduct) {
  const Reading deck(R"(.param a=2 * 3 * the gain of it
.param b=a * a
r1 x 0 1k * load
r2 x 0 2k$comment
r3 x 0 {a} *** third
r4 x 0 r=b * a
.model d d is=1e-9 * leaky
+ n=2 $ wide
d1 x 0 d)");
  EXPECT_EQ(deck.errors() + deck.warnings(), "");
  EXPECT_THAT((Numbers{deck.value("r1"), deck.value("r2"), deck.value("r3"), deck.value("r4")}),
              ElementsAre(1e3, 2e3, 6, 216));
}

TEST(TypedText, PspicesThermalVoltageOptionalPinsAndLtspicesSoftLimits) {
  const Reading deck(R"(.subckt s a optional: p=$g_top q=0 params: k=1
r1 p q {vt}
.ends*****
x1 n s
x2 n m s
r1 n 0 {uplim(1, 1, 0.5)}
r2 n 0 {dnlim(0.8, 1, 0.5)})");
  EXPECT_EQ(deck.nodes("x1.r1"), "$g_top 0");
  EXPECT_EQ(deck.nodes("x2.r1"), "m 0");
  EXPECT_NEAR(deck.value("x1.r1"), 0.0258649, 1e-7);
  EXPECT_NEAR(deck.value("r1"), 0.875, 1e-12);
  EXPECT_NEAR(deck.value("r2"), 1.045, 1e-12);
}

TEST(TypedText, HabitsOfOtherProgramsAreUnderstood) {
  const Reading deck(R"(.subckt part a b {r=1 temp=temp}
r1 a b {r*temp}
.ends
.model n npn
.model n vdmos
x1 a gnd! part part {r=2}
m1 a a 0 n
g1 a 0 vcr pwl(1) a 0 0 100 1 300
e1 o 0 table {v(a)} -1 5 1 7
e2 q 0 value {pwr(limit{v(a),0,{2}},2)*3}
b1 p 0 v=table(v(a), (0, 1), (1, 3)))");
  EXPECT_EQ(deck.value("x1.r1"), 54);
  EXPECT_EQ(deck.nodes("x1.r1"), "a 0");
  EXPECT_EQ(deck.element("m1").model->type, "vdmos");
  EXPECT_DOUBLE_EQ(deck.law("g1", {{"v(a)", 0.5}}), 0.5 / 200);
  EXPECT_DOUBLE_EQ(deck.law("e1", {{"v(a)", 0.5}}), 6.5);
  EXPECT_DOUBLE_EQ(deck.law("e2", {{"v(a)", 5}}), 12);
  EXPECT_DOUBLE_EQ(deck.law("b1", {{"v(a)", 0.5}}), 2);
  EXPECT_EQ(Reading("v1 gnd! 0 0\nr1 a gnd! 1").nodes("r1"), "a gnd!");
}

TEST(TypedText, QucsMayRepeatAKeywordOrAParameter) {
  const Reading deck(R"(.subckt part gnd a params: r=1
+ params: k=3
.param r=r
r1 a gnd {r*k}
.ends
x1 0 a part r=2
x2 0 a part)");
  EXPECT_EQ(deck.value("x1.r1"), 6);
  EXPECT_EQ(deck.value("x2.r1"), 3);
  EXPECT_EQ(deck.warnings(), "");
}

class TypedFiles : public Folder {
 protected:
  [[nodiscard]] Reading with_table(const std::string& bytes) const {
    write("wave.csv", bytes);
    return read("title\nv1 a 0 pwl file=wave.csv");
  }
};

TEST_F(TypedFiles, ASchematicGetsOneErrorThatSaysHowToExportIt) {
  for (const char* start :
       {"Version 4\nSHEET 1 880 680\nWIRE 1 2 3 4\n", "(kicad_sch (version 2023)\n(wire)\n",
        "v {xschem version=3}\nG {}\n", "<Qucs Schematic 1.0>\n<Properties>\n"}) {
    const std::string errors = read(start).errors();
    EXPECT_THAT(errors, AllOf(HasSubstr("is a schematic"), HasSubstr("export")));
    EXPECT_EQ(std::ranges::count(errors, '\n'), 1);
  }
}

TEST_F(TypedFiles, ASlipInAnUnusedPartOfALibraryStopsNothing) {
  write("parts.lib", R"(Copyright by the maker, all rights reserved
.param broken=
.subckt spare a
r1 a
.ends
.ends
.subckt open a
r1 a 0 1
.subckt good a
r1 a 0 5
.ends
.model d d
)");
  const Reading deck = read("title\n.include parts.lib\nx1 n good\nd1 n 0 d");
  EXPECT_EQ(deck.value("x1.r1"), 5);
  EXPECT_THAT(read("title\n.include parts.lib\nx1 n open").errors(), HasSubstr("has no .ends"));
  write("circuit.inc", ".model d d\nr1 a\n");
  EXPECT_THAT(read("title\n.include circuit.inc").errors(), HasSubstr("needs 2 nodes"));
}

TEST_F(TypedFiles, TablesAreReadAsSpreadsheetsAndOscilloscopesSaveThem) {
  for (const char* table :
       {"0 0\n1.5m 2.5\n", "0 0 1.5m 2.5", "0 0\n+1m 0\n+0.5m 2.5",
        "time;volts\n0;0\n1,5E-03;2,5\n;\n", "0\t0\r\n0,0015\t2,5\r\n",
        "sep=,\n\"t\",\"v\"\n\"0\",\"0\"\n\"0,0015\",\"2,5\"\n",
        "My run\n\nTime (ms),U (mV)\n0,0\n1.5,2500,\n",
        "Time;Channel A\n(us);(V)\n\n0;0\n1500;2,5\n",
        "x-axis,1,2\nsecond,Volt,Volt\n+0.0E+00,+0.0E+00,7\n+1.5E-03,+2.5E+00,8\n",
        "Model,DPO\nRecord Length,2\nTIME,CH1\n0,0\n1.5e-3,2.5\n",
        "X,CH1,Start,Increment,\nSequence,Volt,0,1.5e-3\n0,0,\n1,2.5,\n",
        "Record Length,2,,0,0,\nSample Interval,1.5e-3,,1.5e-3,2.5,\n",
        "volts,time\n0,0\n2.5,0.0015\n", ",time,v\n0,0,0\n1,0.0015,2.5\n", "(0 0) (1.5m 2.5)",
        "0 s,0 V\n1.5 ms,2.5 V\n"}) {
    const Numbers points = with_table(table).as<IndependentSource>("v1").waveform.arguments;
    EXPECT_THAT((Numbers{points[0], points[1], points[points.size() - 2], points.back()}),
                Pointwise(DoubleNear(1e-12), Numbers{0, 0, 1.5e-3, 2.5}))
        << table;
  }
  EXPECT_THAT(with_table("0,0\n1,n/a\n2,3\n").errors(),
              HasSubstr("wave.csv:2: error: cannot read 'n/a'"));
  EXPECT_THAT(with_table("t,v\n#REF!,0\n1,2\nx,3").errors(), HasSubstr("wave.csv:4"));
  EXPECT_THAT(with_table("t,v\nn/a,0\n1,2\n").warnings(), HasSubstr("wave.csv:2: warning"));
  EXPECT_THAT(with_table("0,0\n1,(2.5)\n").errors(), HasSubstr("cannot read '(2.5)'"));
  EXPECT_THAT(with_table("0;0\n1;1.234,5\n").errors(), HasSubstr("thousands"));
  EXPECT_THAT(with_table("0,0\n2,1\n1,3\n").errors(),
              HasSubstr("wave.csv:3: error: the times go backwards"));
}

TEST_F(TypedFiles, ASoundFileGivesOneChannelWithFullScaleAsOne) {
  using namespace std::string_literals;
  // Two channels of 16 bits at 1 kHz, behind a chunk of odd length.
  write(
      "a.wav",
      "RIFF\0\0\0\0WAVELIST\1\0\0\0x\0fmt \x10\0\0\0\1\0\2\0\xe8\3\0\0\0\0\0\0\4\0\x10\0data\x08\0\0\0\0\x40\0\xc0\0\x20\0\x80"s);
  EXPECT_THAT(
      read("t\nv1 a 0 wavefile=\"a.wav\" chan=1").as<IndependentSource>("v1").waveform.arguments,
      ElementsAre(0, -0.5, 1e-3, -1));
  EXPECT_THAT(read("t\nv1 a 0 wavefile=a.wav").as<IndependentSource>("v1").waveform.arguments,
              ElementsAre(0, 0.5, 1e-3, 0.25));
  EXPECT_THAT(read("t\nv1 a 0 wavefile=a.wav chan=2").errors(), HasSubstr("has no channel 2"));
  EXPECT_THAT(read("t\nv1 a 0 wavefile=main.cir").errors(), HasSubstr("is no WAV file"));
}

}  // namespace
}  // namespace hiss::netlist
