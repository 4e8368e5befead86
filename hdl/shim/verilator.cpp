// The shim as the main program of a Verilator model. It touches the harness's ports directly, because going through
// VPI would cost several times the simulation itself.
#include <verilated.h>
#if VM_TRACE
#include <verilated_vcd_c.h>
#endif
#if VM_COVERAGE
#include <verilated_cov.h>
#endif

#include <utility>

#include "Vharness.h"
#include "session.h"
// Written by the bridge: kSplitDb, kPullUps, kTimed, kFollows, kBoardReset, kOtherClocks and kThreads.
#include "settings.h"

namespace comseg {
namespace {

// Time steps between two looks at the wall clock.
constexpr uint32_t kProgressSteps = 2048;
constexpr uint32_t kResetPin = 1u << 16;

class Shim {
 public:
  Shim(Session& session, int argc, char** argv) : session_(session) {
    context_.commandArgs(argc, argv);
    // Verilator has no X, so whatever the design does not reset starts at random.
    context_.randReset(2);
    context_.randSeed(static_cast<int>(session.seed % 0x7ffffffe) + 1);
    context_.fatalOnError(false);
    // With a higher limit, which a plusarg could set, the first errors would not reach vl_stop.
    context_.errorLimit(1);
    // Left alone, it would start a thread for each core, in every scenario.
    if (kThreads > 0) context_.threads(kThreads);
    top_.reset(new Vharness(&context_));
    for (int exponent = context_.timeprecision(); exponent < -12; exponent++) ticksPerPs_ *= 10;
    nextEdge_ = half_ = session.halves[0];
    if (session.halves.size() != 2 + kOtherClocks) fail("the bridge and the harness disagree on the clocks");
    for (size_t i = 0; i < kOtherClocks; i++) otherEdges_[i] = session.halves[2 + i] + kOtherClockPhase;
    top_->clock = top_->other_clocks = top_->powered = 0;
#if VM_TRACE
    const std::string dump = context_.commandArgsPlusMatch("comseg_dump=");
    context_.traceEverOn(true);
    dump_.spTrace()->set_time_resolution(context_.timeprecisionString());
    top_->trace(&dump_, 99);
    if (!dump.empty()) dump_.open(dump.substr(dump.find('=') + 1).c_str());
#endif
  }

  void run() {
    while (session_.nextWindow()) {
      if (!runWindow()) break;
      if (context_.gotFinish()) {
        session_.reply(time_, "finished");
        break;
      }
      if (!session_.reply(session_.until)) break;
    }
    top_->final();
    writeCoverage("end");
  }

 private:
  // Returns false once the bridge has gone.
  bool runWindow() {
    Vharness& top = *top_;
    for (;;) {
      uint64_t time = std::min(nextEdge_, session_.eventTime);
      for (size_t i = 0; i < kOtherClocks; i++) time = std::min(time, otherEdges_[i]);
      const uint64_t delayed = kTimed && time > 0 && top.eventsPending() ? top.nextTimeSlot() : kNever;
      // A delay that ends exactly on an edge is evaluated with it, and so after the sample.
      const bool early = kTimed && delayed < time * ticksPerPs_;
      if (early) time = delayed / ticksPerPs_;
      if (kFollows && time > time_) follow();
      if (time > session_.until) return true;
      if (!early) change(time);
      time_ = time;
      context_.time(early ? delayed : time * ticksPerPs_);
      top.eval_step();
#if VM_TRACE
      if (dump_.isOpen()) dump_.dump(context_.time());
#endif
      watchBus(time);
      if (context_.gotFinish()) return true;
      if (++steps_ % kProgressSteps == 0 && !session_.progress(time)) return false;
    }
  }

  // The counts so far go to PID.reset as the first reset ends, and to PID.end. A file takes its name once it is whole.
  void writeCoverage(const char* moment) {
#if VM_COVERAGE
    const std::string option = context_.commandArgsPlusMatch("comseg_coverage=");
    if (option.empty()) return;
    const std::string stem = option.substr(option.find('=') + 1) + "/" + std::to_string(getpid());
    context_.coveragep()->write(stem.c_str());
    std::rename(stem.c_str(), (stem + "." + moment).c_str());
#endif
  }

  // Makes the clock edge or the input change that is due at `time`.
  void change(uint64_t time) {
    Vharness& top = *top_;
    if (time == nextEdge_) {
      if (!kFollows) sample(time);
      top.clock ^= 1;
      nextEdge_ += half_;
    } else if (time == session_.eventTime) {
      const uint32_t before = top.pins;
      top.pins = session_.takeEvent();
      if (VM_COVERAGE && time > 0 && top.pins & ~before & kResetPin && !std::exchange(everReset_, true)) writeCoverage("reset");
      half_ = session_.halves[top.pins & kSecondRate ? 1 : 0];
      if (kBoardReset && time == 0) powerUp();
    } else {
      for (size_t i = 0; i < kOtherClocks; i++) {
        if (time != otherEdges_[i]) continue;
        top.other_clocks ^= 1u << i;
        otherEdges_[i] += session_.halves[2 + i];
      }
    }
  }

  // The design first sees the board's resets inactive, so that they have an edge.
  void powerUp() {
    top_->eval_step();
    top_->powered = 1;
  }

  // The next edge of a design's own clock may come at any time, so COM and SEG are sampled after every time step.
  void follow() {
    session_.recorder.clock(time_, top_->own_clock);
    sample(time_ + 1);
  }

  // The harness pads its one wide port to whole words.
  void sample(uint64_t time) {
    const uint32_t* panel = top_->panel.data();
    if (sampled_ && std::memcmp(last_, panel, sizeof last_) == 0) return;
    sampled_ = true;
    std::memcpy(last_, panel, sizeof last_);
    session_.recorder.panel(time, panel);
  }

  void watchBus(uint64_t time) {
    const uint32_t value = top_->db_value, floating = top_->db_floating;
    const uint32_t driven = kSplitDb ? ~floating & 0xff : drivenByDesign(top_->pins, value, floating, 0, kPullUps);
    session_.recorder.bus(time, value, driven, 0);
  }

  Session& session_;
  VerilatedContext context_;
  std::unique_ptr<Vharness> top_;
#if VM_TRACE
  VerilatedVcdC dump_;
#endif
  uint64_t ticksPerPs_ = 1, time_ = 0, nextEdge_, half_, otherEdges_[kOtherClocks + 1];
  uint32_t last_[sizeof(Vharness::panel) / 4], steps_ = 0;
  bool everReset_ = false, sampled_ = false;
};

}  // namespace
}  // namespace comseg

// Verilator calls this for $error, a failed assertion, $fatal and $stop, and its old versions do not say which. The
// bridge tells them apart by what was printed, and ends the simulation if it should end.
void vl_stop(const char* file, int line, const char*) {
  const VerilatedContext& context = *Verilated::threadContextp();
  uint64_t time = context.time();
  for (int exponent = context.timeprecision(); exponent < -12; exponent++) time /= 10;
  comseg::markError(time, file, line);
}

int main(int argc, char** argv) {
  comseg::Session session(sizeof(Vharness::panel) / 4, false);
  comseg::Shim(session, argc, argv).run();
}
