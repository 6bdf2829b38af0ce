// The cards that call Verilog-A, and how a kit's files are found.
#include <cstdlib>

#include "tests/netlist/folder.hpp"

namespace hiss::netlist {
namespace {

/// An environment variable, for as long as this lives.
class Variable {
 public:
  // NOLINTBEGIN(concurrency-mt-unsafe): these tests have one thread
  Variable(const char* name, const std::string& value) : name_(name) {
    ::setenv(name, value.c_str(), 1);
  }
  ~Variable() { ::unsetenv(name_); }
  // NOLINTEND(concurrency-mt-unsafe)
  Variable(const Variable&) = delete;
  Variable& operator=(const Variable&) = delete;

 private:
  const char* name_;
};

std::vector<std::string> verilog_names(const Reading& deck) {
  std::vector<std::string> names;
  names.reserve(deck.netlist.verilog_files.size());
  for (const VerilogFile& file : deck.netlist.verilog_files) names.push_back(file.path.filename());
  return names;
}

}  // namespace

TEST_F(Folder, VerilogFilesAreListedOnceAndNotRead) {
  write("a.va", "no netlist (");
  write("b.va", "");
  const Reading deck = read("t\n.hdl \"a.va\"\n.hdl ./a.va\n", {.hdl_files = {root() / "b.va"}});
  EXPECT_EQ(deck.errors(), "");
  EXPECT_THAT(verilog_names(deck), ElementsAre("b.va", "a.va"));
  EXPECT_THAT(read("t\n.hdl c.va").errors(), HasSubstr("main.cir:2: error: cannot find"));
  EXPECT_THAT(read("t\n", {.hdl_files = {"c.va"}}).errors(), HasSubstr("'c.va'"));
}

TEST_F(Folder, NAndXCardsNameAModelOrTheModuleItself) {
  write("a.va", "");
  const Reading deck = read(
      "t\n.hdl a.va\n.model p fet type=-1 dev=2\n"
      "n1 d g s b t p w=2*1u m=3 tc=4\nx1 a Leak g=1 noisy=0\nx2 d p\n.model two res\nn2 a 0 "
      "two\n");
  EXPECT_EQ(deck.nodes("n1"), "d g s b t");
  EXPECT_EQ(deck.parameters("n1"), (Values{{"w", 2e-6}, {"tc", 4}}));
  EXPECT_EQ(deck.element("n1").multiplicity, 3);
  EXPECT_EQ(values_of(deck.element("n1").model->parameters), (Values{{"type", -1}, {"dev", 2}}));
  EXPECT_EQ(deck.element("x1").model->type, "leak");
  EXPECT_FALSE(deck.element("x1").noisy);
  EXPECT_EQ(deck.element("x2").model->type, "fet");
  EXPECT_EQ(deck.element("n2").model->type, "res");
  expect_errors({{"n1 a b leak", "unknown model 'leak'"},
                 {"x1 a b leak", "unknown subcircuit 'leak'"},
                 {".model d1 d\nn1 a b d1", "which is for D elements"}});
}

TEST_F(Folder, ABinaryStandsForItsSourceInTheKit) {
  write("kit/verilog-a/fet/fet.va", "");
  for (const char* const card : {".osdi kit/ngspice/osdi/fet.osdi",
                                 ".control\npre_osdi 'kit/ngspice/osdi/fet.osdi'\n.endc"}) {
    const Reading deck = read(std::string("t\n") + card);
    EXPECT_THAT(verilog_names(deck), ElementsAre("fet.va"));
    EXPECT_THAT(deck.notes(), HasSubstr("verilog-a/fet/fet.va"));
  }
  write("lone.osdi", "");
  EXPECT_THAT(read("t\n.osdi lone.osdi").errors(), HasSubstr("the source 'lone.va'"));
}

TEST_F(Folder, TheStartupFileIsReadAndNeverRun) {
  const Variable kit("HISS_TEST_KIT", root() / "Kit");
  write("Kit/models/corners.lib", ".lib tt\n.model n fet\n.endl\n");
  write("Kit/verilog-a/fet.va", "");
  write(".spiceinit",
        "setcs sourcepath = ( $sourcepath $HISS_TEST_KIT/models )\n*osdi gone.osdi\n"
        "osdi '$HISS_TEST_KIT/osdi/fet.osdi'\nshell touch " +
            (root() / "ran").string() + "\n");
  const Reading deck = read("t\n.lib corners.lib tt\nn1 a b n\n");
  EXPECT_EQ(deck.errors() + deck.warnings(), "");
  EXPECT_THAT(verilog_names(deck), ElementsAre("fet.va"));
  EXPECT_FALSE(exists(root() / "ran"));

  const Reading plain = read("t\nr1 a 0 1\n");
  EXPECT_EQ(plain.notes(), "");
  EXPECT_THAT(verilog_names(plain), ElementsAre());

  write(".spiceinit", "option tnom=28\n");
  EXPECT_THAT(read("t\n").warnings(), HasSubstr(".spiceinit:1: warning: this would change"));
}

TEST_F(Folder, PathsTakeTheEnvironmentAndSearchFolders) {
  const Variable kit("HISS_TEST_KIT", root() / "kit");
  write("kit/one.lib", "r1 a 0 1\n");
  for (const char* const card :
       {".include $HISS_TEST_KIT/one.lib $ a comment", ".lib \"${HISS_TEST_KIT}/one.lib\""}) {
    EXPECT_EQ(read(std::string("t\n") + card).value("r1"), 1);
  }
  EXPECT_EQ(read("t\n.inc one.lib", {.search_paths = {root() / "kit"}}).value("r1"), 1);
  EXPECT_THAT(read("t\n.inc $HISS_TEST_UNSET/two.lib").errors(),
              HasSubstr("HISS_TEST_UNSET is not set"));
}

}  // namespace hiss::netlist
