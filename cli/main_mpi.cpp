// hiss-mpi: the same program as one of several ranks. hiss becomes it when mpirun starts it.
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <thread>
#include <vector>

#include "cli/program.hpp"

namespace {

/// Rank 0 talks to each other rank. Every rank says farewell when it ends, for whatever reason, so
/// none waits for ever on one that has stopped early.
class MpiCluster final : public hiss::analysis::Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    has_left_.resize(size_);
  }

  ~MpiCluster() override {
    std::vector<MPI_Request> farewells;
    const int first = rank_ == 0 ? 1 : 0;
    const int end = rank_ == 0 ? size_ : 1;
    for (int peer = first; peer < end; ++peer)
      MPI_Isend(nullptr, 0, MPI_BYTE, peer, farewell, MPI_COMM_WORLD, &farewells.emplace_back());
    for (int peer = first; peer < end; ++peer) {
      for (std::string unread; !has_left_[peer]; unread.clear()) receive_part(peer, unread);
    }
    MPI_Waitall(static_cast<int>(farewells.size()), farewells.data(), MPI_STATUSES_IGNORE);
    MPI_Finalize();
  }

  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(int to, const std::string& bytes) override {
    constexpr std::size_t longest = 1 << 30;  // MPI counts in int
    std::size_t sent = 0;
    do {
      const std::size_t length = std::min(bytes.size() - sent, longest);
      MPI_Send(bytes.data() + sent, static_cast<int>(length), MPI_BYTE, to,
               sent + length < bytes.size() ? part : last_part, MPI_COMM_WORLD);
      sent += length;
    } while (sent < bytes.size());
  }

  std::string receive(int from) override {
    std::string bytes;
    while (!has_left_[from]) {
      if (receive_part(from, bytes) == last_part) return bytes;
    }
    throw std::runtime_error(
        "rank " + std::to_string(from) +
        " has stopped early; do all ranks have the same files and instruction set?");
  }

 private:
  enum Tag { part, last_part, farewell };

  int receive_part(int from, std::string& bytes) {
    // MPI's own wait would spin, on a core that another thread or rank can use.
    MPI_Status status;
    for (int has_come = 0;
         MPI_Iprobe(from, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, &status), has_come == 0;) {
      std::this_thread::sleep_for(std::chrono::microseconds(20));
    }
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    bytes.resize(bytes.size() + length);
    MPI_Recv(bytes.data() + bytes.size() - length, length, MPI_BYTE, from, status.MPI_TAG,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (status.MPI_TAG == farewell) has_left_[from] = true;
    return status.MPI_TAG;
  }

  int rank_ = 0;
  int size_ = 1;
  std::vector<bool> has_left_;
};

}  // namespace

int main(int count, char** words) {
  MpiCluster cluster;
  const int status = hiss::cli::run_program(count, words, &cluster);
  return cluster.rank() == 0 ? status : 0;  // only rank 0 knows how the run went
}
