// The tasks that bridge/sim/icarus/errors.ts puts into a compiled design, so that its errors reach the bridge.
#pragma once

#include <vpi_user.h>

#include <map>

#include "session.h"

namespace comseg {

// The design may fail before the shim has started, so this needs nothing from it.
inline void markCall(vpiHandle call) {
  s_vpi_time now{vpiSimTime, 0, 0, 0};
  vpi_get_time(nullptr, &now);
  uint64_t time = static_cast<uint64_t>(now.high) << 32 | now.low;
  for (int exponent = vpi_get(vpiTimePrecision, nullptr); exponent < -12; exponent++) time /= 10;
  markError(time, vpi_get_str(vpiFile, call), vpi_get(vpiLineNo, call));
}

// A `unique` or `priority` case fails if its last run in a time step matched nothing.
struct CheckedCase {
  vpiHandle call = nullptr;
  bool missedThisRun = false, missedLastRun = false;

  // The one whose number is the argument of the task being called.
  static CheckedCase& called() {
    static std::map<int, CheckedCase> cases;
    const vpiHandle arguments = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, nullptr));
    s_vpi_value number{vpiIntVal, {}};
    vpi_get_value(vpi_scan(arguments), &number);
    vpi_free_object(arguments);
    return cases[number.value.integer];
  }

  static PLI_INT32 missed(PLI_BYTE8*) {
    CheckedCase& self = called();
    self.call = vpi_handle(vpiSysTfCall, nullptr);
    self.missedThisRun = true;
    s_vpi_time now{vpiSimTime, 0, 0, 0};
    s_cb_data data{cbReadOnlySynch, settled, nullptr, &now, nullptr, 0, reinterpret_cast<PLI_BYTE8*>(&self)};
    vpi_register_cb(&data);
    return 0;
  }

  static PLI_INT32 ended(PLI_BYTE8*) {
    CheckedCase& self = called();
    self.missedLastRun = self.missedThisRun;
    self.missedThisRun = false;
    return 0;
  }

  static PLI_INT32 settled(p_cb_data data) {
    CheckedCase& self = *reinterpret_cast<CheckedCase*>(data->user_data);
    if (!self.missedLastRun) return 0;
    self.missedLastRun = false;
    std::printf("ERROR: %s:%d: no item of this unique or priority case matches\n", vpi_get_str(vpiFile, self.call),
                vpi_get(vpiLineNo, self.call));
    markCall(self.call);
    return 0;
  }
};

inline void registerTask(const char* name, PLI_INT32 (*run)(PLI_BYTE8*)) {
  s_vpi_systf_data task{vpiSysTask, 0, const_cast<char*>(name), run, nullptr, nullptr, nullptr};
  vpi_register_systf(&task);
}

inline void registerErrorTasks() {
  registerTask("$comseg_error", [](PLI_BYTE8*) { return markCall(vpi_handle(vpiSysTfCall, nullptr)), 0; });
  registerTask("$comseg_case_missed", CheckedCase::missed);
  registerTask("$comseg_case_ended", CheckedCase::ended);
}

}  // namespace comseg
