// The design with nothing attached: a plain loop that toggles the clocks and replays a table of input changes.
// Arguments: the table's file, then how often to repeat its round.
#include <verilated.h>

#include <cstdlib>
#include <fstream>
#include <vector>

#include "Vharness.h"
#include "clocks.h"

struct Change {
  uint64_t delay;
  uint32_t pins;
};

static std::vector<Change> readChanges(std::istream& in) {
  size_t count;
  in >> count;
  std::vector<Change> changes(count);
  for (Change& change : changes) in >> change.delay >> change.pins;
  return changes;
}

int main(int, char** argv) {
  std::ifstream table(argv[1]);
  const std::vector<Change> start = readChanges(table), round = readChanges(table);
  VerilatedContext context;
  Vharness top(&context);
  uint64_t time = 0, edge = kHalves[0], otherEdge = kOtherHalf ? kOtherHalf + 2 : UINT64_MAX;
  const auto play = [&](const std::vector<Change>& changes) {
    for (const Change& change : changes) {
      time += change.delay;
      while (edge < time || (kOtherHalf && otherEdge < time)) {
        if (kOtherHalf && otherEdge < edge) {
          top.other_clock ^= 1;
          otherEdge += kOtherHalf;
        } else {
          top.clock ^= 1;
          edge += kHalves[top.pins >> 29 & 1];
        }
        top.eval_step();
      }
      top.pins = change.pins;
      top.eval_step();
    }
  };
  play(start);
  for (long rounds = std::atol(argv[2]); rounds > 0; rounds--) play(round);
  top.final();
}
