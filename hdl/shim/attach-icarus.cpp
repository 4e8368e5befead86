// The system tasks behind hdl/attach/comseg_pins.v on Icarus Verilog. The module has no process of its own after time 0:
// callbacks follow its pins, so a clock edge at which none changes costs nothing.
#include <vector>

#include "attach-vpi.h"

namespace comseg::attach {
namespace {

std::vector<vpiHandle> arguments() {
  std::vector<vpiHandle> found;
  const vpiHandle all = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, nullptr));
  while (const vpiHandle one = all ? vpi_scan(all) : nullptr) found.push_back(one);
  return found;
}

s_vpi_value get(vpiHandle handle, int format) {
  s_vpi_value value{format, {}};
  vpi_get_value(handle, &value);
  return value;
}

int integerOf(vpiHandle handle) { return get(handle, vpiIntVal).value.integer; }

std::string textOf(vpiHandle handle) { return get(handle, vpiStringVal).value.str; }

void putInteger(vpiHandle handle, int integer) {
  s_vpi_value value{vpiIntVal, {}};
  value.value.integer = integer;
  vpi_put_value(handle, &value, nullptr, vpiNoDelay);
}

class Module {
 public:
  Module(int instance, vpiHandle pins, vpiHandle drive) : instance_(instance), drive_(drive) {
    watch(pins, vpiVectorVal, [](p_cb_data data) { return of(data).pinsChanged(*data->value->value.vector), 0; });
    pinsChanged(*get(pins, vpiVectorVal).value.vector);
  }

  void watchPanel(vpiHandle panel) {
    panel_ = panel;
    value_.resize((vpi_get(vpiSize, panel) + 31) / 32);
    unknown_.resize(value_.size());
    watch(panel, vpiSuppressVal, [](p_cb_data data) { return of(data).panelChanged(), 0; });
    panelChanged();
  }

 private:
  static Module& of(p_cb_data data) { return *reinterpret_cast<Module*>(data->user_data); }

  void watch(vpiHandle net, int format, Callback callback) {
    s_vpi_time time{vpiSuppressTime, 0, 0, 0};
    s_vpi_value value{format, {}};
    s_cb_data data{cbValueChange, callback, net, &time, &value, 0, reinterpret_cast<PLI_BYTE8*>(this)};
    vpi_register_cb(&data);
  }

  // Icarus calls this from within a write, so DB is left to the wake, which is always due when it is to change.
  uint32_t pinsChanged(s_vpi_vecval pins) {
    pins_ = pins;
    const uint32_t drive = step(instance_, vpiNow(), pins.aval & kPinMask, pins.bval & kPinMask);
    if (const uint64_t delay = newWake(instance_)) {
      callAfter(cbAfterDelay, delay, [](p_cb_data data) { return of(data).woken(), 0; }, this);
    }
    return drive;
  }

  void woken() { putInteger(drive_, pinsChanged(pins_)); }

  // Reading a wide net is dear, so it is done once, at the end of the time step.
  void panelChanged() {
    if (sampling_) return;
    sampling_ = true;
    callAfter(cbReadOnlySynch, 0, [](p_cb_data data) { return of(data).sample(), 0; }, this);
  }

  void sample() {
    sampling_ = false;
    const s_vpi_vecval* words = get(panel_, vpiVectorVal).value.vector;
    for (size_t word = 0; word < value_.size(); word++) {
      value_[word] = words[word].aval;
      unknown_[word] = words[word].bval;
    }
    panel(instance_, vpiNow(), value_.data(), unknown_.data());
  }

  static constexpr uint32_t kPinMask = (1u << 30) - 1;

  const int instance_;
  vpiHandle drive_, panel_ = nullptr;
  s_vpi_vecval pins_{};
  std::vector<uint32_t> value_, unknown_;
  bool sampling_ = false;
};

// $comseg_open(instance, CHIP, GLASS, CONFIG, VDD, OSC_HZ, BITS, PANEL, pins, panel, drive)
PLI_INT32 openTask(PLI_BYTE8*) {
  const std::vector<vpiHandle> given = arguments();
  Settings settings;
  settings.name = vpi_get_str(vpiFullName, vpi_handle(vpiScope, vpi_handle(vpiSysTfCall, nullptr)));
  settings.chip = textOf(given.at(1));
  settings.glass = textOf(given.at(2));
  settings.config = textOf(given.at(3));
  settings.vdd = get(given.at(4), vpiRealVal).value.real;
  settings.hertz = integerOf(given.at(5));
  settings.pinBits = integerOf(given.at(6));
  settings.panelBits = integerOf(given.at(7));
  const int instance = open(settings);
  putInteger(given.at(0), instance);
  // It lives as long as the simulation.
  Module* module = new Module(instance, given.at(8), given.at(10));
  if (settings.panelBits > 0) module->watchPanel(given.at(9));
  return 0;
}

// $comseg_line(instance, number, text)
PLI_INT32 lineTask(PLI_BYTE8*) {
  const std::vector<vpiHandle> given = arguments();
  std::string text = line(integerOf(given.at(0)), vpiNow(), integerOf(given.at(1)));
  s_vpi_value value{vpiStringVal, {}};
  value.value.str = text.data();
  vpi_put_value(given.at(2), &value, nullptr, vpiNoDelay);
  return 0;
}

// In a bare string literal, Icarus 11 extends the sign of a byte above 7Fh over the bytes before it.
bool isSpoilt(const std::string& text) {
  for (size_t at = 1; at < text.size(); at++)
    if (text[at - 1] == '\xFF' && (text[at] & 0x80)) return true;
  return false;
}

// $comseg_expect(instance, number, text)
PLI_INT32 expectTask(PLI_BYTE8*) {
  const std::vector<vpiHandle> given = arguments();
  const std::string text = textOf(given.at(2));
  if (isSpoilt(text))
    refuse("Icarus spoilt the text given to expect_line, since it is not all ASCII. Put it in braces, as in {\"25°C\"}");
  expectLine(integerOf(given.at(0)), vpiNow(), integerOf(given.at(1)), text);
  return 0;
}

PLI_INT32 started(p_cb_data) {
  startVpiClock();
  setClock(vpiNow);
  if (timeLimit() > 0) callAfter(cbAfterDelay, timeLimit(), [](p_cb_data) { return vpi_control(vpiFinish, 0), 0; });
  return 0;
}

void addTask(const char* name, PLI_INT32 (*call)(PLI_BYTE8*)) {
  s_vpi_systf_data task{vpiSysTask, 0, const_cast<char*>(name), call, nullptr, nullptr, nullptr};
  vpi_register_systf(&task);
}

// The compiler loads the module too, so nothing may start here.
void registerTasks() {
  addTask("$comseg_open", openTask);
  addTask("$comseg_line", lineTask);
  addTask("$comseg_expect", expectTask);
  callAfter(cbStartOfSimulation, 0, started);
  callAfter(cbEndOfSimulation, 0, [](p_cb_data) { return endAt(vpiNow()), 0; });
}

}  // namespace
}  // namespace comseg::attach

extern "C" {
void (*vlog_startup_routines[])() = {comseg::attach::registerTasks, nullptr};
}
