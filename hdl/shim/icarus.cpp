// The shim as a VPI module, for Icarus Verilog. The harness toggles the clocks, so an edge at which no output changes
// costs nothing here. Callbacks only note a change: Icarus makes them with outputs half updated, and from within writes.
#include <vpi_user.h>

#include <memory>

#include "icarus-errors.h"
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
    for (const char* name : {"com", "seg", "m"}) {
      const vpiHandle net = find(name);
      panel_.push_back({net, static_cast<size_t>(vpi_get(vpiSize, net) + 31) / 32});
      words_ += panel_.back().words;
      watch(net, vpiSuppressVal, call<&Shim::panelChanged>);
    }
    state_.resize(2 * words_);
    for (int bit = kFirstControl; bit < kWordBits; bit++) controls_[bit] = find("pin" + std::to_string(bit));
    guess_ = find("guess");
    guessed_ = find("guessed");
    hostDb_ = find("host_db");
    splitDb_ = find("db_in");
    pullUps_ = find("pull_ups") != nullptr;
    // With split ports `db` carries only what the design drives.
    const vpiHandle db = find("db");
    s_vpi_value value{vpiVectorVal, {}};
    vpi_get_value(db, &value);
    db_ = *value.value.vector;
    watch(db, vpiVectorVal, [](p_cb_data data) { return instance->busChanged(*data->value->value.vector), 0; });
    if (const vpiHandle own = find("followed")) {
      follows_ = true;
      watch(own, vpiScalarVal, [](p_cb_data data) { return instance->clockChanged(data->value->value.scalar), 0; });
    }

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
    vpiHandle handle;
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

  // Reads COM and SEG once, a picosecond before the next edge, however often they change until then. The next
  // edge of a design's own clock may come at any time, so there they are read a picosecond after each change.
  void panelChanged() {
    changedSinceGuess_ = true;
    if (sampling_) return;
    sampling_ = true;
    const uint64_t time = now();
    passEdges(time);
    sampleEdge_ = follows_ ? time + 2 : nextEdge_;
    after(cbAfterDelay, sampleEdge_ - 1 - time, call<&Shim::guess>);
  }

  // VPI hands a net over bit by bit, which on a wide one costs a third of the simulation. So the harness keeps the
  // recorder's states too, and compares whole words with the one that is expected. It stores any other as `fresh`.
  void guess() {
    const Recorder& recorder = session_->recorder;
    changedSinceGuess_ = false;
    put(guess_, (guesses_++ & 1) << 24 | recorder.fresh() << 12 | recorder.guess(), 0);
    after(cbReadOnlySynch, 0, call<&Shim::sample>);
  }

  void sample() {
    Recorder& recorder = session_->recorder;
    sampling_ = false;
    flushBus(sampleEdge_);
    s_vpi_value value{vpiScalarVal, {}};
    vpi_get_value(guessed_, &value);
    if (value.value.scalar == vpi1 && !changedSinceGuess_) return recorder.asGuessed(sampleEdge_);
    size_t at = 0;
    for (const Net& net : panel_) {
      value.format = vpiVectorVal;
      vpi_get_value(net.handle, &value);
      for (size_t word = 0; word < net.words; word++, at++) {
        state_[at] = value.value.vector[word].aval;
        state_[words_ + at] = value.value.vector[word].bval;
      }
    }
    recorder.panel(sampleEdge_, state_.data());
    // A delay in the design ended in this very picosecond, so the harness may have stored another state.
    if (changedSinceGuess_) recorder.forget();
  }

  // Only the last value of a time step counts, so it is recorded once time has moved on.
  void busChanged(s_vpi_vecval value) {
    markBus(now());
    db_ = value;
  }

  void clockChanged(int level) {
    markBus(now());
    ownClock_ = level == vpi1;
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
    if (follows_) session_->recorder.clock(busTime_, ownClock_);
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
  vpiHandle controls_[kWordBits] = {}, hostDb_, splitDb_, guess_, guessed_;
  s_vpi_vecval db_;
  uint32_t pins_ = 0, guesses_ = 0;
  uint64_t ticksPerPs_ = 1, nextEdge_, sampleEdge_ = 0, wakeTime_ = 0, busTime_ = 0, progressStep_;
  bool sampling_ = false, changedSinceGuess_ = false, pullUps_, follows_ = false, ownClock_ = false, closed_ = false;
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
  registerTask("$comseg_start", startShim);
  registerErrorTasks();
  // Before any of the design has run, so that no two copies of the process share a file that it opens.
  s_cb_data loaded{};
  loaded.reason = cbEndOfCompile;
  loaded.cb_rtn = [](p_cb_data) { return Link::open(), 0; };
  vpi_register_cb(&loaded);
}

}  // namespace
}  // namespace comseg

extern "C" {
void (*vlog_startup_routines[])() = {comseg::registerShim, nullptr};
}
