#include "compiler/lanes/cache.hpp"

#include <gtest/gtest.h>

#include "tests/compiler/modules.hpp"
#include "tests/support/scratch_folder.hpp"

namespace hiss::compiler::testing {
namespace {

namespace fs = std::filesystem;

class Cache : public ::testing::Test {
 protected:
  Cache() {
    if (const char* old = std::getenv("XDG_CACHE_HOME")) old_home_ = old;
    setenv("XDG_CACHE_HOME", home.path().c_str(), 1);
  }
  ~Cache() override { setenv("XDG_CACHE_HOME", old_home_.c_str(), 1); }

  test::ScratchFolder home;
  const fs::path file = home / "hiss/key.lanes";

 private:
  std::string old_home_;
};

TEST_F(Cache, GivesBackOnlyWhatWasWrittenUnderThatKey) {
  write_cache("key", "object");
  EXPECT_EQ(read_cache("key"), "object");
  fs::copy(file, home / "hiss/other.lanes");
  EXPECT_EQ(read_cache("other"), std::nullopt);
}

TEST_F(Cache, RefusesADamagedFileAndReplacesIt) {
  write_cache("key", "object");
  const std::string whole = test::content_of(file);
  for (std::size_t k = 0; k < whole.size(); ++k) {
    std::string flipped = whole;
    flipped[k] ^= 1;
    for (const std::string& damaged : {flipped, whole.substr(0, k)}) {
      test::put_content(file, damaged);
      EXPECT_EQ(read_cache("key"), std::nullopt);
    }
  }
  write_cache("key", "object");
  EXPECT_EQ(read_cache("key"), "object");
}

TEST_F(Cache, RefusesAFileThatOthersCouldHaveWritten) {
  write_cache("key", "object");
  fs::permissions(file, fs::perms::others_write, fs::perm_options::add);
  EXPECT_EQ(read_cache("key"), std::nullopt);
}

TEST_F(Cache, IsNeverInTheCurrentFolder) {
  setenv("XDG_CACHE_HOME", ".", 1);
  EXPECT_TRUE(cache_folder().empty() || cache_folder().is_absolute());
}

TEST_F(Cache, ThatCannotBeWrittenStopsNothing) {
  test::put_content(home / "hiss", "a file in the folder's place");
  const Compiled device("analog I(a) <+ 12345 * tanh(V(a));");
  EXPECT_NE(device.instance.kernel->code(numeric::active_set()).run, nullptr);
}

}  // namespace
}  // namespace hiss::compiler::testing
