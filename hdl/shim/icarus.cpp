// The shim as a VPI module, for Icarus Verilog. The harness toggles the clocks, so an edge at which no output changes
// costs nothing here. Callbacks only note a change: Icarus makes them with outputs half updated, and from within writes.
#include <vpi_user.h>

#include <memory>

#include "session.h"

namespace comseg {
namespace {

// Edges of the fastest clock between two looks at the wall clock.
constexpr uint64_t kProgressEdges = 1024;
constexpr int kFirstControl = 16, kWordBits = 30;

vpiHandle find(const std::string& name) {
  return vpi_handle_by_name(const_cast<char*>(("comseg_harness." + name).c_str()), nullptr);
}

class Shim {
 public:
  Shim() {
    for (int exponent = vpi_get(vpiTimePrecision, nullptr); exponent < -12; exponent++) ticksPerPs_ *= 10;
    for (const std::string name : {"com", "seg", "m"}) {
      const vpiHandle net = find(name), copy = vpi_handle_by_index(find(name + "_copy"), 0);
      panel_.push_back({net, copy, static_cast<size_t>(vpi_get(vpiSize, net) + 31) / 32});
      words_ += panel_.back().words;
      watch(net, vpiSuppressVal, call<&Shim::panelChanged>);
    }
    state_.resize(2 * words_);
    for (int bit = kFirstControl; bit < kWordBits; bit++) controls_[bit] = find("pin" + std::to_string(bit));
    hostDb_ = find("host_db");
    splitDb_ = find("db_in");
    pullUps_ = find("pull_ups") != nullptr;
    // With split ports `db` carries only what the design drives.
    const vpiHandle db = find("db");
    s_vpi_value value{vpiVectorVal, {}};
    vpi_get_value(db, &value);
    db_ = *value.value.vector;
    watch(db, vpiVectorVal, [](p_cb_data data) { return instance->busChanged(*data->value->value.vector), 0; });

    session_.reset(new Session(words_, true));
    nextEdge_ = session_->halves[0];
    progressStep_ = kProgressEdges * *std::min_element(session_->halves.begin(), session_->halves.end());
    if (!session_->nextWindow()) fail("the bridge hung up");
  }

  // Apart from the constructor, because the first write already brings callbacks.
  void start() {
    drive(session_->takeEvent(), ~0u);
    panelChanged();
    schedule(0);
    after(cbAfterDelay, progressStep_ + 3, call<&Shim::progress>);
  }

  void ended() {
    const uint64_t time = std::min(now(), session_->until);
    flushBus(time);
    if (!closed_) session_->reply(time, "finished");
  }

  static Shim* instance;

 private:
  struct Net {
    vpiHandle handle, copy;
    size_t words;
  };
  using Callback = PLI_INT32 (*)(p_cb_data);

  template <void (Shim::*Method)()>
  static PLI_INT32 call(p_cb_data) {
    (instance->*Method)();
    return 0;
  }

  static void watch(vpiHandle net, int format, Callback callback) {
    s_vpi_time time{vpiSuppressTime, 0, 0, 0};
    s_vpi_value value{format, {}};
    s_cb_data data{cbValueChange, callback, net, &time, &value, 0, nullptr};
    vpi_register_cb(&data);
  }

  void after(int reason, uint64_t delay, Callback callback) const {
    const uint64_t ticks = delay * ticksPerPs_;
    s_vpi_time time{vpiSimTime, static_cast<PLI_UINT32>(ticks >> 32), static_cast<PLI_UINT32>(ticks), 0};
    s_cb_data data{reason, callback, nullptr, &time, nullptr, 0, nullptr};
    vpi_register_cb(&data);
  }

  uint64_t now() const {
    s_vpi_time time{vpiSimTime, 0, 0, 0};
    vpi_get_time(nullptr, &time);
    const uint64_t ticks = static_cast<uint64_t>(time.high) << 32 | time.low;
    return ticksPerPs_ == 1 ? ticks : ticks / ticksPerPs_;
  }

  // Brings the count of the harness's clock up to `time`.
  void passEdges(uint64_t time) {
    if (time < nextEdge_) return;
    const uint64_t half = session_->halves[pins_ & kSecondRate ? 1 : 0];
    nextEdge_ += ((time - nextEdge_) / half + 1) * half;
  }

  // Reads COM and SEG once, a picosecond before the next edge, however often they change until then.
  void panelChanged() {
    if (sampling_) return;
    sampling_ = true;
    const uint64_t time = now();
    passEdges(time);
    sampleEdge_ = nextEdge_;
    after(cbReadOnlySynch, nextEdge_ - 1 - time, call<&Shim::sample>);
  }

  // Icarus gives a memory word in hex seven times as fast as it gives a net as a vector, so the harness keeps a copy
  // of each net in one. Returns false if some bit is X or Z.
  static bool readHex(const Net& net, uint32_t* words) {
    s_vpi_value value{vpiHexStrVal, {}};
    vpi_get_value(net.copy, &value);
    const char* digits = value.value.str;
    uint32_t word = 0, unknown = 0;
    for (size_t left = std::strlen(digits); left-- > 0; digits++) {
      const uint32_t digit = (*digits & 0xf) + 9 * (*digits >> 6);
      unknown |= digit;
      word = word << 4 | digit;
      words[left / 8] = word;
      if (left % 8 == 0) word = 0;
    }
    return unknown < 16;
  }

  static void readVector(const Net& net, uint32_t* words, uint32_t* unknown) {
    s_vpi_value value{vpiVectorVal, {}};
    vpi_get_value(net.handle, &value);
    for (size_t word = 0; word < net.words; word++) {
      words[word] = value.value.vector[word].aval;
      unknown[word] = value.value.vector[word].bval;
    }
  }

  void sample() {
    sampling_ = false;
    std::fill(state_.begin() + words_, state_.end(), 0);
    uint32_t* words = state_.data();
    for (const Net& net : panel_) {
      if (!readHex(net, words)) readVector(net, words, words + words_);
      words += net.words;
    }
    flushBus(sampleEdge_);
    session_->recorder.panel(sampleEdge_, state_.data());
  }

  // Only the last value of a time step counts, so it is recorded once time has moved on.
  void busChanged(s_vpi_vecval value) {
    markBus(now());
    db_ = value;
  }

  void markBus(uint64_t time) {
    flushBus(time);
    busTime_ = time;
  }

  void flushBus(uint64_t time) {
    if (busTime_ >= time) return;
    const uint32_t value = db_.aval & 0xff, floating = db_.bval & ~value, unknown = db_.bval & value;
    const uint32_t driven = splitDb_ ? ~floating & 0xff : drivenByDesign(pins_, value, floating, unknown, pullUps_);
    session_->recorder.bus(busTime_, value, driven, unknown);
    busTime_ = kNever;
  }

  static void put(vpiHandle reg, uint32_t bits, uint32_t floating) {
    s_vpi_vecval vector{static_cast<PLI_INT32>(bits), static_cast<PLI_INT32>(floating)};
    s_vpi_value value{vpiVectorVal, {}};
    value.value.vector = &vector;
    if (reg) vpi_put_value(reg, &value, nullptr, vpiNoDelay);
  }

  void drive(uint32_t pins, uint32_t changed) {
    pins_ = pins;
    if (changed & 0xffff) {
      const uint32_t driven = pins >> 8 & 0xff, floating = ~driven & 0xff;
      put(hostDb_, pins & driven, floating);
      put(splitDb_, (pins & driven) | (pullUps_ ? floating : 0), 0);
    }
    for (uint32_t bits = changed & ((1u << kWordBits) - (1u << kFirstControl)); bits; bits &= bits - 1) {
      const int bit = __builtin_ctz(bits);
      put(controls_[bit], pins >> bit & 1, 0);
    }
  }

  void schedule(uint64_t time) {
    wakeTime_ = std::min(session_->eventTime, session_->until);
    after(cbAfterDelay, wakeTime_ - time, call<&Shim::wake>);
  }

  void wake() {
    const uint64_t time = wakeTime_;
    if (time == session_->eventTime) {
      passEdges(time);
      markBus(time);
      const uint32_t pins = session_->takeEvent();
      drive(pins, pins ^ pins_);
    } else {
      flushBus(time);
      if (!session_->reply(time) || !session_->nextWindow()) return close();
    }
    schedule(time);
  }

  void progress() {
    const uint64_t time = now();
    flushBus(time);
    if (!session_->progress(time)) return close();
    after(cbAfterDelay, progressStep_, call<&Shim::progress>);
  }

  void close() {
    closed_ = true;
    vpi_control(vpiFinish, 0);
  }

  std::unique_ptr<Session> session_;
  std::vector<Net> panel_;
  std::vector<uint32_t> state_;
  size_t words_ = 0;
  vpiHandle controls_[kWordBits] = {}, hostDb_, splitDb_;
  s_vpi_vecval db_;
  uint32_t pins_ = 0;
  uint64_t ticksPerPs_ = 1, nextEdge_, sampleEdge_ = 0, wakeTime_ = 0, busTime_ = 0, progressStep_;
  bool sampling_ = false, pullUps_, closed_ = false;
};

Shim* Shim::instance = nullptr;

PLI_INT32 startShim(PLI_BYTE8*) {
  Shim::instance = new Shim();
  Shim::instance->start();
  s_cb_data end{};
  end.reason = cbEndOfSimulation;
  end.cb_rtn = [](p_cb_data) { return Shim::instance->ended(), 0; };
  vpi_register_cb(&end);
  return 0;
}

void registerShim() {
  s_vpi_systf_data task{vpiSysTask, 0, const_cast<char*>("$comseg_start"), startShim, nullptr, nullptr, nullptr};
  vpi_register_systf(&task);
}

}  // namespace
}  // namespace comseg

extern "C" {
void (*vlog_startup_routines[])() = {comseg::registerShim, nullptr};
}
