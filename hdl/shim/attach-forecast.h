// What the bridge has said the status will be, so long as the host only polls it and writes data when the chip is ready.
// Such a host then need not wait for the bridge after each byte. Anything else that it does ends the forecast.
#pragma once

#include "attach-strobes.h"

namespace comseg::attach {

constexpr uint32_t kBusyFlag = 0x80;

// What the chip puts on DB. A status answer serves each like read before `repeatsUntil`, unless the host does something
// else.
struct Answer {
  uint32_t pins = 0;
  // One value, or one for each nibble.
  std::vector<uint32_t> values;
  uint64_t readyAt = 0, repeatsUntil = 0;
};

class Forecast {
 public:
  // From the end of a write: how long the busy flag is high, and when the address moves.
  uint64_t busyFor = 0, movesAfter = 0;
  // The address now, and after each write to come. Empty if there is no forecast.
  std::vector<uint32_t> addresses;

  // Starts from a read that is open, and that the bridge has answered.
  void begin(const Answer& answer) {
    pins_ = answer.pins;
    narrow_ = answer.values.size() == 2;
    readyAt_ = answer.readyAt;
    writes_ = 0;
    midByte_ = false;
  }

  // A time step has taken the pins from `before` to `after`.
  void follow(uint64_t time, const StrobeTracker& before, const StrobeTracker& after) {
    if (addresses.empty()) return;
    const bool wasOpen = before.reading || before.writing, isOpen = after.reading || after.writing;
    const uint32_t changed = before.levels() ^ after.levels();
    const uint32_t steady = kReset | kStraps | (wasOpen || isOpen ? kRs : 0);
    if ((changed & steady) || (wasOpen && isOpen && before.writing != after.writing)) return addresses.clear();
    if (isOpen && !wasOpen) strobeBegins(time, after.writing, after.levels() & kRs);
    else if (wasOpen && !isOpen) strobeEnds(time, before.writing);
  }

  // Gives the answer to the read that is open, if it is known.
  bool foresee(Answer& answer) const {
    if (addresses.empty() || writes_ == 0 || midByte_) return false;
    const bool busy = beganAt_ < readyAt_, moved = beganAt_ >= movesAt_;
    const uint32_t status = (busy ? kBusyFlag : 0) | addresses[moved ? writes_ : writes_ - 1];
    answer = {pins_, {status & pins_}, busy ? readyAt_ : 0, moved ? kNoTime : movesAt_};
    if (narrow_) answer.values.push_back((status << 4) & pins_);
    return true;
  }

 private:
  void strobeBegins(uint64_t time, bool writing, bool data) {
    if (writing != data || (midByte_ && writing != wrote_)) addresses.clear();
    beganAt_ = time;
  }

  void strobeEnds(uint64_t time, bool wrote) {
    wrote_ = wrote;
    midByte_ = narrow_ && !midByte_;
    if (!wrote) return;
    if (time < readyAt_ || writes_ + 1 == addresses.size()) return addresses.clear();
    if (midByte_) return;
    writes_++;
    readyAt_ = time + busyFor;
    movesAt_ = time + movesAfter;
  }

  uint32_t pins_ = 0;
  size_t writes_ = 0;
  uint64_t beganAt_ = 0, readyAt_ = 0, movesAt_ = 0;
  bool narrow_ = false, midByte_ = false, wrote_ = false;
};

}  // namespace comseg::attach
