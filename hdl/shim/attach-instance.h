// One module of hdl/attach in a bench. It records how each time step leaves the pins, and plays the chip's part in reads.
#pragma once

#include "attach-bridge.h"
#include "attach-forecast.h"

namespace comseg::attach {

class Instance {
 public:
  // `strobes` is empty for a monitor, and `panelWords` is 0 for a chip.
  Instance(Bridge& bridge, int number, size_t panelWords, std::vector<Strobe> strobes, uint32_t idle)
      : bridge_(bridge), number_(number), strobes_(std::move(strobes)), tracker_(strobes_, idle), panel_(2 * panelWords) {}

  uint32_t step(uint64_t time, uint32_t value, uint32_t unknown) {
    moveTo(time);
    value_ = value;
    unknown_ = unknown;
    pending_ = true;
    if (tracker_.releaseAt <= time) release();
    if (tracker_.answerAt <= time) answer();
    if (readyAt_ <= time) {
      data_ &= ~kBusyFlag;
      readyAt_ = kNoTime;
    }
    return driven_ << 8 | data_;
  }

  void panel(uint64_t time, const uint32_t* value, const uint32_t* unknown) {
    moveTo(time);
    const size_t words = panel_.size() / 2;
    std::copy_n(value, words, panel_.begin());
    if (unknown) std::copy_n(unknown, words, panel_.begin() + words);
    pending_ = panelChanged_ = true;
  }

  // The present time step may yet change, so this only tries it on a copy of the tracker.
  uint64_t wake() const {
    StrobeTracker next = tracker_;
    next.follow(time_, value_, unknown_);
    const uint64_t due = std::min({next.answerAt, next.releaseAt, next.reading ? readyAt_ : kNoTime});
    return due == kNoTime ? 0 : due - time_;
  }

  uint64_t newWake() {
    const uint64_t delay = wake(), due = time_ + delay;
    uint64_t& asked = due == readyAt_ ? askedReady_ : askedOther_;
    if (delay == 0 || due == asked) return 0;
    asked = due;
    return delay;
  }

  // Time has come this far, so any earlier step is complete.
  void moveTo(uint64_t time) {
    if (time <= time_) return;
    commit();
    time_ = time;
  }

  void commit() {
    if (!pending_) return;
    pending_ = false;
    const StrobeTracker before = tracker_;
    tracker_.follow(time_, value_, unknown_);
    forecast_.follow(time_, before, tracker_);
    // A two-state simulator shows no X where the host drives against the chip, so it is put in here.
    const uint32_t clash = tracker_.reading ? ((value_ ^ data_) | unknown_) & driven_ : 0;
    record(value_ | clash, unknown_ | clash);
    if (records_.size() >= kWindowBytes || (polled_ && tracker_.writing)) flush();
  }

  void flush() {
    polled_ = false;
    if (records_.empty()) return;
    bridge_.send(Packer().array(3).string("pins").number(number_).binary(records_.size()), records_);
    records_.clear();
  }

  uint64_t time() const { return time_; }

 private:
  static constexpr uint32_t kPanelFollows = 1u << 31;
  static constexpr size_t kWindowBytes = 32 << 10;

  void record(uint32_t value, uint32_t unknown) {
    if (recorded_ && !panelChanged_ && value == lastValue_ && unknown == lastUnknown_) return;
    recorded_ = true;
    lastValue_ = value;
    lastUnknown_ = unknown;
    const struct {
      double time;
      uint32_t value, unknown;
    } head{static_cast<double>(time_), value | (panelChanged_ ? kPanelFollows : 0), unknown};
    append(&head, sizeof head);
    if (panelChanged_) append(panel_.data(), 4 * panel_.size());
    panelChanged_ = false;
  }

  void append(const void* data, size_t size) {
    const uint8_t* bytes = static_cast<const uint8_t*>(data);
    records_.insert(records_.end(), bytes, bytes + size);
  }

  void release() {
    tracker_.releaseAt = readyAt_ = kNoTime;
    driven_ = data_ = 0;
  }

  void answer() {
    tracker_.answerAt = kNoTime;
    polled_ = true;
    if (time_ >= answer_.repeatsUntil || firstRead_ <= tracker_.readsBeforeChange) {
      firstRead_ = tracker_.reads;
      if (!forecast_.foresee(answer_)) ask();
    }
    const size_t part = (tracker_.reads - firstRead_) % answer_.values.size();
    driven_ = answer_.pins;
    data_ = answer_.values[part];
    readyAt_ = part == 0 && answer_.readyAt != 0 ? answer_.readyAt : kNoTime;
  }

  void ask() {
    bridge_.send(Packer().array(3).string("read").number(number_).binary(records_.size()), records_);
    records_.clear();
    polled_ = false;
    Unpacker fields = bridge_.receive("answer");
    answer_.pins = fields.number();
    takeList(fields, answer_.values);
    answer_.readyAt = fields.number();
    answer_.repeatsUntil = fields.number();
    if (answer_.values.empty()) fail("the bridge answered a read with no data");
    forecast_.busyFor = fields.number();
    forecast_.movesAfter = fields.number();
    takeList(fields, forecast_.addresses);
    forecast_.begin(answer_);
  }

  static void takeList(Unpacker& fields, std::vector<uint32_t>& list) {
    list.resize(fields.array());
    for (uint32_t& item : list) item = fields.number();
  }

  Bridge& bridge_;
  const int number_;
  const std::vector<Strobe> strobes_;
  StrobeTracker tracker_;
  // The last answer, and the read that it was first given to.
  Answer answer_;
  uint64_t firstRead_ = 0;
  Forecast forecast_;
  // Reads have been answered without the bridge. They go to it as the next write begins, so that it has checked them
  // by the time that a read must wait for it.
  bool polled_ = false;
  // What the chip puts on DB, on which pins, and when its busy flag falls.
  uint32_t data_ = 0, driven_ = 0;
  uint64_t readyAt_ = kNoTime, askedReady_ = 0, askedOther_ = 0;

  // The time step in progress. Only how it ends counts, as in a VCD.
  uint64_t time_ = 0;
  uint32_t value_ = 0, unknown_ = 0;
  std::vector<uint32_t> panel_;
  bool pending_ = false, panelChanged_ = false;

  Bytes records_;
  bool recorded_ = false;
  uint32_t lastValue_ = 0, lastUnknown_ = 0;
};

}  // namespace comseg::attach
