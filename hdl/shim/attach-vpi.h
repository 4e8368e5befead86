// What the glue for Icarus and for GHDL both take from VPI: the simulator's clock, and its start and end.
#pragma once

#include <vpi_user.h>

#include "attach.h"

namespace comseg::attach {

using Callback = PLI_INT32 (*)(p_cb_data);

inline TickScale vpiScale;

inline uint64_t vpiNow() {
  s_vpi_time time{vpiSimTime, 0, 0, 0};
  vpi_get_time(nullptr, &time);
  return vpiScale.picoseconds(static_cast<uint64_t>(time.high) << 32 | time.low);
}

inline void callAfter(int reason, uint64_t delay, Callback callback, void* user = nullptr) {
  const uint64_t ticks = vpiScale.ticks(delay);
  s_vpi_time time{vpiSimTime, static_cast<PLI_UINT32>(ticks >> 32), static_cast<PLI_UINT32>(ticks), 0};
  s_cb_data data{reason, callback, nullptr, &time, nullptr, 0, static_cast<PLI_BYTE8*>(user)};
  vpi_register_cb(&data);
}

inline void startVpiClock() { vpiScale = TickScale(vpi_get(vpiTimePrecision, nullptr)); }

}  // namespace comseg::attach
