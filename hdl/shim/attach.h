// The shim behind the modules of hdl/attach, as each simulator's glue calls it. Times are picoseconds, and an instance
// is known by a number from 1. docs/bench-protocol.md describes what goes to the bridge.
#pragma once

#include <cstdint>
#include <string>

namespace comseg::attach {

// An instance's path and parameters.
struct Settings {
  std::string name, chip, glass, config;
  double vdd;
  uint32_t hertz;
  // The bits of each COM and SEG pin, and of COM, SEG and M together. The second is 0 unless it is a monitor.
  uint32_t pinBits, panelBits;
};

// Converts to and from a simulator's ticks, each of which is ten to the `precision` seconds.
class TickScale {
 public:
  explicit TickScale(int precision = -12) {
    for (; precision < -12; precision++) ticksPerPs_ *= 10;
    for (; precision > -12; precision--) psPerTick_ *= 10;
  }
  uint64_t picoseconds(uint64_t ticks) const { return ticks * psPerTick_ / ticksPerPs_; }
  uint64_t ticks(uint64_t picoseconds) const { return picoseconds * ticksPerPs_ / psPerTick_; }

 private:
  uint64_t ticksPerPs_ = 1, psPerTick_ = 1;
};

// The most bytes in a line of text, as a Verilog vector holds it: first character leftmost, and zeros before that.
constexpr size_t kTextBytes = 128;

// The words that start the bridge, ending in null. comseg writes their definition when it builds the shim.
extern const char* const kBridgeCommand[];

// Joins the bridge, if that has not been done. The report and the exit status follow when the process exits.
void begin();
// Gives a way to read the simulator's time, which another thread will call.
void setClock(uint64_t (*now)());
// The simulation is over, and its clock must not be read again.
void endAt(uint64_t time);
// The simulator is about to abort, and so will run no exit handler.
void aborting();
// Ends the run with an error in how the bench uses a module.
[[noreturn]] void refuse(const std::string& message);
// The time at which `comseg sim --time` ends the simulation, or 0.
uint64_t timeLimit();

int open(const Settings& settings);
// The pins are like this, or the instance has woken. A bit that is set in `unknown` is X if it is set in `value` too,
// and otherwise Z. Returns what the chip drives on DB in the low byte, and on which pins in the next.
uint32_t step(int instance, uint64_t time, uint32_t value, uint32_t unknown);
// How long after the last `step` to make another even if no pin changes, or 0. `newWake` gives each such time once.
uint64_t wake(int instance);
uint64_t newWake(int instance);
// A monitor's COM, SEG and M are like this. `unknown` is null on a two-state simulator.
void panel(int instance, uint64_t time, const uint32_t* value, const uint32_t* unknown);

std::string line(int instance, uint64_t time, int number);
void expectLine(int instance, uint64_t time, int number, const std::string& text);

}  // namespace comseg::attach
