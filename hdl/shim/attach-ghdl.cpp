// The foreign subprograms behind hdl/attach/comseg.vhd on GHDL. The same library is loaded with --vpi too, since VHDL
// alone cannot tell when the simulation ends or hangs.
#include <algorithm>
#include <vector>

#include "attach-vpi.h"

namespace comseg::attach {
namespace {

constexpr int64_t kFemtosPerPs = 1000;

// How GHDL passes an unconstrained array, leftmost element first.
struct Array {
  struct Bounds {
    int32_t left, right;
    uint8_t direction;
    uint32_t length;
  };
  uint8_t* elements;
  const Bounds* bounds;

  std::string text() const { return std::string(elements, elements + bounds->length); }

  // By the place of each level in std_ulogic: U X 0 1 Z W L H -.
  void toWords(uint32_t* value, uint32_t* unknown) const {
    constexpr uint32_t kValues = 0b110101011, kUnknowns = 0b100110011;
    for (uint32_t bit = 0; bit < bounds->length; bit++) {
      const uint8_t level = elements[bounds->length - 1 - bit];
      value[bit / 32] |= (kValues >> level & 1) << bit % 32;
      unknown[bit / 32] |= (kUnknowns >> level & 1) << bit % 32;
    }
  }
};

std::vector<std::string> names;

// `:tb:lcd:core:` as `tb.lcd.core`.
std::string dotted(std::string path) {
  std::replace(path.begin(), path.end(), ':', '.');
  return path.substr(1, path.size() - 2);
}

// The instance whose path ends in the name that the bench gave.
int named(std::string name) {
  for (char& letter : name) letter = letter == ':' ? '.' : std::tolower(static_cast<unsigned char>(letter));
  const std::string tail = "." + name + ".core";
  std::vector<int> found;
  for (size_t index = 0; index < names.size(); index++) {
    const std::string path = "." + names[index];
    if (path.size() >= tail.size() && path.substr(path.size() - tail.size()) == tail) found.push_back(index + 1);
  }
  if (found.size() == 1) return found[0];
  const char* problem = found.empty() ? "no module has that label" : "several modules have it, so give more of the path";
  refuse("the bench asked for the text of \"" + name + "\", but " + problem);
}

// When it runs out of events, GHDL moves to the end of time.
uint64_t ghdlNow() {
  const uint64_t time = vpiNow();
  return time >= vpiScale.picoseconds(INT64_MAX) ? 0 : time;
}

void registerClock() {
  callAfter(cbStartOfSimulation, 0, [](p_cb_data) { return startVpiClock(), setClock(ghdlNow), 0; });
  callAfter(cbEndOfSimulation, 0, [](p_cb_data) { return begin(), endAt(ghdlNow()), 0; });
}

}  // namespace
}  // namespace comseg::attach

using namespace comseg::attach;

extern "C" {

void (*vlog_startup_routines[])() = {registerClock, nullptr};

int32_t comseg_open(const Array* path, const Array* chip, const Array* glass, const Array* config, int32_t millivolts,
                    uint32_t hertz, uint32_t pinBits, uint32_t panelBits) {
  names.push_back(dotted(path->text()));
  return open({names.back(), chip->text(), glass->text(), config->text(), millivolts / 1000.0, hertz, pinBits, panelBits});
}

int32_t comseg_step(int32_t instance, int64_t time, const Array* pins) {
  uint32_t value = 0, unknown = 0;
  pins->toWords(&value, &unknown);
  return step(instance, time / kFemtosPerPs, value, unknown);
}

int64_t comseg_wake(int32_t instance) { return wake(instance) * kFemtosPerPs; }

void comseg_panel(int32_t instance, int64_t time, const Array* pins) {
  std::vector<uint32_t> value((pins->bounds->length + 31) / 32), unknown(value.size());
  pins->toWords(value.data(), unknown.data());
  panel(instance, time / kFemtosPerPs, value.data(), unknown.data());
}

// VHDL's characters are Latin-1, but a source file's UTF-8 passes through them unchanged. Zeros follow the text.
void comseg_line(const Array* name, int64_t time, int32_t number, char* text) {
  const std::string shown = line(named(name->text()), time / kFemtosPerPs, number);
  std::fill(std::copy(shown.begin(), shown.end(), text), text + kTextBytes, 0);
}

void comseg_expect(const Array* name, int64_t time, int32_t number, const Array* text) {
  expectLine(named(name->text()), time / kFemtosPerPs, number, text->text());
}
}
