// Packs the design's output changes into records. A scan repeats itself, so each state of COM and SEG is sent in full
// once and by number from then on.
#pragma once

#include "websocket.h"

namespace comseg {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "records are little-endian");

constexpr size_t kEventBytes = 12;

class Recorder {
 public:
  // A state is `words` words of values and, on a four-state simulator, as many again that mark X and Z.
  Recorder(size_t words, bool fourState)
      : sent_(2 * words), kept_(fourState ? 2 * words : words), states_(kStates * kept_), buffer_(1 << 16) {}

  const uint8_t* data() const { return buffer_.data(); }
  size_t size() const { return used_; }
  void clear() { used_ = 0; }

  // COM and SEG are in this state at the edge at `time`.
  void panel(uint64_t time, const uint32_t* state) {
    if (count_ > 0) {
      if (equal(guess(), state)) return asGuessed(time);
      if (equal(last_, state)) return;
    }
    uint32_t slot = hash(state);
    for (; table_[slot] != 0; slot = (slot + 1) % kSlots) {
      if (equal(table_[slot] - 1, state)) return seen(time, table_[slot] - 1);
    }
    const uint32_t id = count_++;
    table_[slot] = id + 1;
    std::memcpy(&states_[id * kept_], state, 4 * kept_);
    uint8_t* out = record(time, kFresh | id, 4 * sent_);
    std::memcpy(out, state, 4 * kept_);
    std::memset(out + 4 * kept_, 0, 4 * (sent_ - kept_));
    last_ = followedBy_[last_] = id;
    if (count_ == kStates) forget();
  }

  // The number that the next new state will get, and that of the state which followed the present one last time.
  uint32_t fresh() const { return count_; }
  uint32_t guess() const { return followedBy_[last_]; }

  // COM and SEG are in the state `guess` at the edge at `time`.
  void asGuessed(uint64_t time) {
    if (guess() != last_) seen(time, guess());
  }

  void forget() {
    std::fill(table_.begin(), table_.end(), 0);
    std::fill(followedBy_.begin(), followedBy_.end(), 0);
    count_ = last_ = 0;
  }

  // From `time` the design drives these DB pins, of which `unknown` are X.
  void bus(uint64_t time, uint32_t value, uint32_t driven, uint32_t unknown) {
    const uint32_t word = (value & driven & ~unknown) | driven << 8 | (unknown & driven) << 16;
    if (word != bus_) record(time, kBus | (bus_ = word), 0);
  }

  // From `time` the design's own clock is at this level.
  void clock(uint64_t time, bool high) {
    if (high != clock_) record(time, kClock | (clock_ = high), 0);
  }

 private:
  static constexpr uint32_t kStates = 4096, kSlots = 4 * kStates, kFresh = 1u << 30, kBus = 2u << 30, kClock = 3u << 30;

  bool equal(uint32_t id, const uint32_t* state) const {
    return std::memcmp(&states_[id * kept_], state, 4 * kept_) == 0;
  }

  uint32_t hash(const uint32_t* state) const {
    uint64_t mixed = 0;
    for (size_t i = 0; i < kept_; i++) mixed = (mixed ^ mixed >> 29 ^ state[i]) * 0x9e3779b97f4a7c15;
    return (mixed >> 40) % kSlots;
  }

  void seen(uint64_t time, uint32_t id) {
    record(time, id, 0);
    last_ = followedBy_[last_] = id;
  }

  // Returns where the record's `extra` bytes go.
  uint8_t* record(uint64_t time, uint32_t word, size_t extra) {
    const size_t end = used_ + kEventBytes + extra;
    if (end > buffer_.size()) buffer_.resize(2 * end);
    uint8_t* out = &buffer_[used_];
    const double stamp = static_cast<double>(static_cast<int64_t>(time));
    std::memcpy(out, &stamp, 8);
    std::memcpy(out + 8, &word, 4);
    used_ = end;
    return out + kEventBytes;
  }

  const size_t sent_, kept_;
  std::vector<uint32_t> states_;
  // Open addressing: a state's number plus one, or zero.
  std::vector<uint16_t> table_ = std::vector<uint16_t>(kSlots);
  std::vector<uint16_t> followedBy_ = std::vector<uint16_t>(kStates);
  uint32_t count_ = 0, last_ = 0, bus_ = 0;
  bool clock_ = false;
  Bytes buffer_;
  size_t used_ = 0;
};

}  // namespace comseg
