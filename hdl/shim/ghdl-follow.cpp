// Watches a clock inside a VHDL design for ghdl.cpp. Only VPI can reach such a signal: VHDL-93 has no external names,
// and GHDL 2.0 does not implement those of VHDL-2008.
#include <vpi_user.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

extern "C" void comseg_clock(int64_t now, bool high);

namespace {

vpiHandle net;
// Which character of the signal's value is the clock, and the characters that mean high.
int place = 0;
const char* highs;

PLI_INT32 changed(p_cb_data) {
  s_vpi_time time{vpiSimTime, 0, 0, 0};
  vpi_get_time(nullptr, &time);
  s_vpi_value value{vpiBinStrVal, {}};
  vpi_get_value(net, &value);
  comseg_clock(static_cast<int64_t>(time.high) << 32 | time.low, std::strchr(highs, value.value.str[place]) != nullptr);
  return 0;
}

int boundOf(int which) {
  s_vpi_value value{vpiIntVal, {}};
  vpi_get_value(vpi_handle(which, net), &value);
  return value.value.integer;
}

// The signal is a single bit, or has the one that `index` names.
bool findBit(const char* index) {
  if (!net || vpi_get(vpiType, net) != vpiNet) return false;
  if (*index == '\0') return vpi_get(vpiSize, net) == 1;
  if (!vpi_get(vpiVector, net)) return false;
  const int left = boundOf(vpiLeftRange), right = boundOf(vpiRightRange);
  place = left > right ? left - std::atoi(index) : std::atoi(index) - left;
  return place >= 0 && place < vpi_get(vpiSize, net);
}

PLI_INT32 start(p_cb_data) {
  net = vpi_handle_by_name(std::getenv("COMSEG_FOLLOWED"), nullptr);
  highs = std::getenv("COMSEG_FOLLOWED_HIGH");
  if (!findBit(std::getenv("COMSEG_FOLLOWED_BIT"))) {
    std::puts("comseg shim: there is no such clock");
    std::exit(3);
  }
  static s_cb_data watch{cbValueChange, changed, net, nullptr, nullptr, 0, nullptr};
  vpi_register_cb(&watch);
  return 0;
}

void registerStart() {
  static s_cb_data data{cbStartOfSimulation, start, nullptr, nullptr, nullptr, 0, nullptr};
  vpi_register_cb(&data);
}

}  // namespace

extern "C" {
void (*vlog_startup_routines[])() = {registerStart, nullptr};
}
