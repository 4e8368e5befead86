// The main program of a bench that `comseg sim` builds with Verilator. Verilator's own has no time limit, and aborts
// at $stop.
#include <verilated.h>

#include "Vharness.h"
#include "attach.h"

namespace comseg::attach {
void useContext(VerilatedContext* given);
}

int main(int argc, char** argv) {
  using namespace comseg::attach;
  VerilatedContext context;
  context.commandArgs(argc, argv);
  context.fatalOnError(false);
  context.traceEverOn(true);
  Vharness bench(&context);
  useContext(&context);

  const TickScale scale(context.timeprecision());
  const uint64_t limit = timeLimit() > 0 ? scale.ticks(timeLimit()) : UINT64_MAX;
  for (bench.eval(); !context.gotFinish() && bench.eventsPending(); bench.eval()) {
    context.time(std::min(bench.nextTimeSlot(), limit));
    if (context.time() == limit) break;
  }
  bench.final();
  endAt(scale.picoseconds(context.time()));
}
