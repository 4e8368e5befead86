// The shim as foreign subprograms (VHPIDIRECT), for GHDL. ghdl.vhd declares them, and the harness calls them. The
// harness toggles the clocks, so an edge at which no output changes costs nothing here.
#include "session.h"

namespace comseg {
namespace {

// Edges of the fastest clock between two looks at the wall clock.
constexpr uint64_t kProgressEdges = 1024;
constexpr int64_t kFsPerPs = 1000;

// GHDL passes a std_ulogic as its place in "UX01ZWLH-". These give the protocol's two bits for each.
constexpr uint32_t kValue[] = {1, 1, 0, 1, 0, 1, 0, 1, 1}, kMark[] = {1, 1, 0, 0, 1, 1, 0, 0, 1};
constexpr uint8_t kZero = 2;

struct Bits {
  uint32_t value = 0, marks = 0;
};

// Up to 32 elements of a `downto` vector, whose last is the lowest bit.
Bits pack(const uint8_t* first, size_t count) {
  Bits bits;
  for (size_t i = 0; i < count; i++) {
    bits.value = bits.value << 1 | kValue[first[i]];
    bits.marks = bits.marks << 1 | kMark[first[i]];
  }
  return bits;
}

size_t wordsFor(size_t bits) { return (bits + 31) / 32; }

class Shim {
 public:
  Shim(size_t comBits, size_t segBits, bool splitDb, bool pullUps, bool follows)
      : widths_{comBits, segBits, 1},
        words_(wordsFor(comBits) + wordsFor(segBits) + 1),
        state_(2 * words_),
        session_(words_, true),
        splitDb_(splitDb),
        pullUps_(pullUps),
        follows_(follows) {
    nextEdge_ = session_.halves[0];
    progressStep_ = kProgressEdges * *std::min_element(session_.halves.begin(), session_.halves.end());
    if (!session_.nextWindow()) fail("the bridge hung up");
  }

  uint32_t pins() const { return pins_; }

  // Does what is due at `time`, and returns when to be called next.
  uint64_t step(uint64_t time) {
    reach(time);
    if (time == session_.eventTime) {
      pins_ = session_.takeEvent();
    } else if (time == session_.until) {
      // The shim cannot see the design's errors, so this keeps the reply from overtaking any that GHDL has printed.
      markError(time, "", 0);
      if (!session_.reply(time) || !session_.nextWindow()) close();
    } else if (!session_.progress(time)) {
      close();
    }
    return std::min({session_.eventTime, session_.until, time + progressStep_});
  }

  // `panel` is COM, SEG and M. Only their last state before an edge counts, so it is held until then. The
  // next edge of a design's own clock may come at any time, so there it is held for a picosecond.
  void panelChanged(uint64_t time, const uint8_t* panel) {
    reach(time);
    if (sampleEdge_ == kNever) sampleEdge_ = follows_ ? time + 2 : nextEdge_;
    size_t word = 0;
    for (const size_t width : widths_) {
      for (size_t rest = width; rest > 0; word++) {
        const size_t count = std::min<size_t>(rest, 32);
        rest -= count;
        const Bits bits = pack(panel + rest, count);
        state_[word] = bits.value;
        state_[words_ + word] = bits.marks;
      }
      panel += width;
    }
  }

  // Only the last value of a picosecond counts, so it is held until time has moved on.
  void busChanged(uint64_t time, const uint8_t* db) {
    reach(time);
    const Bits bits = pack(db, 8);
    const uint32_t floating = bits.marks & ~bits.value;
    busValue_ = bits.value;
    busUnknown_ = bits.marks & bits.value;
    busDriven_ = splitDb_ ? ~floating & 0xff : drivenByDesign(pins_, busValue_, floating, busUnknown_, pullUps_);
    busTime_ = time;
  }

  void clockChanged(uint64_t time, bool high) {
    reach(time);
    ownClock_ = high;
    busTime_ = time;
  }

  // GHDL has ended the simulation by itself, at some time since it last called.
  void ended() {
    if (!closed_) session_.reply(time_, "finished");
  }

 private:
  // Records what was held from before `time`, and brings the count of the harness's clock up to it.
  void reach(uint64_t time) {
    time_ = time;
    if (busTime_ < time) {
      session_.recorder.bus(busTime_, busValue_, busDriven_, busUnknown_);
      if (follows_) session_.recorder.clock(busTime_, ownClock_);
      busTime_ = kNever;
    }
    if (sampleEdge_ <= time) {
      session_.recorder.panel(sampleEdge_, state_.data());
      sampleEdge_ = kNever;
    }
    if (time < nextEdge_) return;
    const uint64_t half = session_.halves[pins_ & kSecondRate ? 1 : 0];
    nextEdge_ += ((time - nextEdge_) / half + 1) * half;
  }

  // VHDL-93 has no way to finish. GHDL writes its files through the C library, so `exit` flushes them.
  [[noreturn]] void close() {
    closed_ = true;
    std::exit(0);
  }

  const size_t widths_[3], words_;
  std::vector<uint32_t> state_;
  Session session_;
  const bool splitDb_, pullUps_, follows_;
  uint32_t pins_ = 0, busValue_ = 0, busDriven_ = 0, busUnknown_ = 0;
  uint64_t time_ = 0, nextEdge_, progressStep_, sampleEdge_ = kNever, busTime_ = kNever;
  bool ownClock_ = false, closed_ = false;
};

Shim* shim = nullptr;

}  // namespace

extern "C" {

void comseg_start(int32_t comBits, int32_t segBits, uint8_t splitDb, uint8_t pullUps, uint8_t follows) {
  shim = new Shim(comBits, segBits, splitDb, pullUps, follows);
  std::atexit([] { shim->ended(); });
}

int64_t comseg_step(int64_t now) { return static_cast<int64_t>(shim->step(now / kFsPerPs)) * kFsPerPs - now; }

void comseg_pins(uint8_t* word) {
  for (int bit = 0; bit < 32; bit++) word[31 - bit] = kZero + (shim->pins() >> bit & 1);
}

void comseg_panel(int64_t now, const uint8_t* panel) { shim->panelChanged(now / kFsPerPs, panel); }

void comseg_bus(int64_t now, const uint8_t* db) { shim->busChanged(now / kFsPerPs, db); }

// ghdl-follow.cpp calls this.
void comseg_clock(int64_t now, bool high) { shim->clockChanged(now / kFsPerPs, high); }

}  // extern "C"

}  // namespace comseg
