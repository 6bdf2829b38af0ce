// Prints the noise of each output of a deck at the stop time.
#include <iostream>

#include <hiss/simulate.hpp>

int main(int count, char** words) {
  if (count != 2) {
    std::cerr << "usage: sigma DECK\n";
    return 2;
  }
  try {
    const hiss::Run run = hiss::simulate(hiss::Deck::read(words[1]), hiss::Options().paths(1000));
    const hiss::Result result = run.result();
    for (const hiss::Message& message : run.messages()) std::cerr << message.formatted << '\n';
    for (const std::string& name : result.signal_names()) {
      const hiss::Signal signal = result.signal(name);
      std::cout << name << ' ' << signal.sigma().back() << ' ' << signal.unit() << '\n';
    }
  } catch (const std::exception& fault) {
    std::cerr << fault.what() << '\n';
    return 1;
  }
}
