// Follows the host's strobes just far enough to know when the chip must drive DB. The bridge describes them, so nothing
// here knows one chip from another.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace comseg::attach {

constexpr uint64_t kNoTime = UINT64_MAX;
// Bits of the input word (models/pins.ts).
constexpr uint32_t kReset = 1u << 16, kRs = 1u << 18, kRw = 1u << 19, kE = 1u << 20, kStraps = 0x3fu << 22;
constexpr uint32_t kControls = 0xfffu << 16;
// Read data outlasts its strobe by tDH, which is at least 5 ns (S6A0074, Table 14).
constexpr uint64_t kDataHold = 5000;

// A pattern of the control pins, and what it means.
struct Strobe {
  enum Kind { kNone, kRead, kWrite, kSerial };
  Kind kind;
  uint32_t mask, value;
  // From the start of a read to its data.
  uint64_t delay;
};

class StrobeTracker {
 public:
  // When to put the answer on DB, and when to let go.
  uint64_t answerAt = kNoTime, releaseAt = kNoTime;
  bool reading = false, writing = false;
  // How many reads have begun, and how many of them before the last change that could alter the chip's answer.
  uint64_t reads = 0, readsBeforeChange = 0;

  StrobeTracker(const std::vector<Strobe>& strobes, uint32_t idle) : strobes_(&strobes), levels_(idle & kControls) {}

  uint32_t levels() const { return levels_; }

  // A pin that is X or Z keeps its level, as it does in the bridge.
  void follow(uint64_t time, uint32_t value, uint32_t unknown) {
    const uint32_t before = levels_;
    seen_ |= ~unknown;
    levels_ = ((value & ~unknown) | (before & unknown)) & kControls;
    if (levels_ == before) return;
    const Strobe strobe = current();
    writing = strobe.kind == Strobe::kWrite;
    if (writing || ((levels_ ^ before) & (kReset | kRs | kStraps))) readsBeforeChange = reads;
    if (strobe.kind == Strobe::kSerial) return followSerial(time, before, strobe.delay);
    serialBits_ = 0;
    serialRead_ = false;
    // A host that only writes may leave R/W or /RD unconnected.
    if (strobe.kind != Strobe::kRead || (~seen_ & (kRw | kE))) endRead(time);
    else if (!reading) beginRead(time + strobe.delay);
  }

 private:
  Strobe current() const {
    for (const Strobe& strobe : *strobes_) {
      if ((levels_ & strobe.mask) == strobe.value) return strobe;
    }
    return {Strobe::kNone, 0, 0, 0};
  }

  // A start byte is five ones and then R/W. While it says read, each falling edge of the clock brings out a bit.
  void followSerial(uint64_t time, uint32_t before, uint64_t delay) {
    if (levels_ & ~before & kE) {
      serialBits_ = serialBits_ << 1 | (before & kRw ? 1 : 0);
      if ((serialBits_ & 0x3e) == 0x3e) serialRead_ = serialBits_ & 0x41;
    } else if (before & ~levels_ & kE) {
      if (serialRead_) beginRead(time + delay);
      else endRead(time);
    }
  }

  void beginRead(uint64_t due) {
    reading = true;
    reads++;
    answerAt = due;
  }

  void endRead(uint64_t time) {
    if (!reading) return;
    reading = false;
    answerAt = kNoTime;
    releaseAt = time + kDataHold;
  }

  const std::vector<Strobe>* strobes_;
  uint32_t levels_, seen_ = 0, serialBits_ = 0;
  bool serialRead_ = false;
};

}  // namespace comseg::attach
