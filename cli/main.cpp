#include "cli/program.hpp"

int main(int count, char** words) { return hiss::cli::run_program(count, words, nullptr); }
