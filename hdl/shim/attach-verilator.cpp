// The DPI functions behind hdl/attach/comseg_pins.v on Verilator. This file is compiled with the user's bench.
#include <svdpi.h>
#include <verilated.h>

#include "attach.h"

namespace comseg::attach {
namespace {

VerilatedContext* context = nullptr;
TickScale scale;

uint64_t now() { return scale.picoseconds(context->time()); }

// Before main, so that a bench with no module of ours does not pass.
const bool begun = (begin(), true);

}  // namespace

void useContext(VerilatedContext* given) {
  if (context) return;
  context = given;
  scale = TickScale(context->timeprecision());
  setClock(now);
  // Verilator aborts at $stop, $error and $fatal.
  Verilated::addExitCb([](void*) { context->gotError() ? aborting() : void(); }, nullptr);
}

}  // namespace comseg::attach

using namespace comseg::attach;

extern "C" int comseg_open(const char* chip, const char* glass, const char* config, double vdd, int hertz, int pinBits,
                           int panelBits) {
  useContext(Verilated::threadContextp());
  std::string name = svGetNameFromScope(svGetScope());
  if (name.rfind("TOP.", 0) == 0) name.erase(0, 4);
  return open({name, chip, glass, config, vdd, static_cast<uint32_t>(hertz), static_cast<uint32_t>(pinBits),
               static_cast<uint32_t>(panelBits)});
}

extern "C" int comseg_step(int instance, int pins, long long* delay) {
  const uint32_t drive = step(instance, now(), pins, 0);
  // The module counts in nanoseconds.
  *delay = (newWake(instance) + 999) / 1000;
  return drive;
}

extern "C" void comseg_panel(int instance, const svBitVecVal* words) { panel(instance, now(), words, nullptr); }

extern "C" void comseg_line(int instance, int number, svBitVecVal* vector) {
  const std::string text = line(instance, context ? now() : 0, number);
  char* bytes = reinterpret_cast<char*>(vector);
  std::fill_n(bytes, kTextBytes, 0);
  std::copy(text.rbegin(), text.rend(), bytes);
}

extern "C" void comseg_expect(int instance, int number, const svBitVecVal* vector) {
  const char* bytes = reinterpret_cast<const char*>(vector);
  std::string text(std::make_reverse_iterator(bytes + kTextBytes), std::make_reverse_iterator(bytes));
  text.erase(0, text.find_first_not_of('\0'));
  expectLine(instance, context ? now() : 0, number, text);
}

extern "C" void comseg_end() { endAt(now()); }
