// The shim's end of the protocol in docs/protocol.md, whichever simulator it serves. All times are picoseconds.
#pragma once

#include <chrono>
#include <cinttypes>

#include "copies.h"
#include "msgpack.h"
#include "recorder.h"

namespace comseg {

constexpr uint64_t kProtocolVersion = 1;
constexpr uint64_t kNever = UINT64_MAX;
// Bits of the input word that are not pins.
constexpr uint32_t kExternalClock = 1u << 28, kSecondRate = 1u << 29;
// Further clocks have their edges this far past the chip clock's grain, so that the two never race.
constexpr uint64_t kOtherClockPhase = 2;

// The pins of a shared DB net that the design is driving: those that are not as the host and the pull-ups leave them.
inline uint32_t drivenByDesign(uint32_t pins, uint32_t value, uint32_t floating, uint32_t unknown, bool pullUps) {
  const uint32_t host = pins >> 8 & 0xff;
  const uint32_t explained = (host & ~(value ^ pins)) | (pullUps ? ~host & value : 0);
  return ~floating & (unknown | ~explained) & 0xff;
}

inline uint64_t marksPrinted = 0;

// Vouches for the error that the simulator has just printed. No design knows the socket's path, so none can forge this.
inline void markError(uint64_t time, const char* file, int line) {
  static const char* const token = std::getenv("COMSEG_SOCKET");
  std::printf("%s %" PRIu64 " %d %s\n", token, time, line, file);
  std::fflush(stdout);
  marksPrinted++;
}

// The connection, up to the bridge's `setup`. Where the bridge asks for copies, only they get past making it.
struct Link {
  WebSocket socket;
  Copies copies;
  Bytes setup;

  static Link& open() {
    // What was printed so far belongs to every scenario, and must not be left for each copy to print again.
    std::fflush(nullptr);
    static Link link;
    return link;
  }

 private:
  Link() : socket(std::getenv("COMSEG_SOCKET")) {
    dieWithParent();
    const Bytes hello = Packer().array(2).string("hello").number(kProtocolVersion).bytes;
    if (!socket.send(hello, nullptr, 0) || !socket.receive(setup)) fail("the bridge hung up");
    const Bytes fork = Packer().array(1).string("fork").bytes;
    while (setup == fork) {
      if (!copies.fork()) socket.forgetReadAhead();
      if (!socket.receive(setup)) _exit(0);
    }
  }
};

class Session {
 public:
  Recorder recorder;
  uint32_t seed = 0;
  // Half periods: the chip clock's two, then one for each further clock.
  std::vector<uint64_t> halves;
  // The end of the present window, and the time of its next input change or kNever.
  uint64_t until = 0, eventTime = kNever;

  Session(size_t panelWords, bool fourState) : recorder(panelWords, fourState) {
    Unpacker setup(link_.setup);
    if (setup.array() != 4 || setup.string() != "setup" || setup.number() != kProtocolVersion) {
      fail("the bridge speaks another version of the protocol");
    }
    seed = static_cast<uint32_t>(setup.number());
    for (size_t count = setup.array(); count > 0; count--) halves.push_back(setup.number());
    if (halves.size() < 2 || std::count(halves.begin(), halves.end(), 0) > 0) fail("the bridge sent no clock");
  }

  // Waits for the next window. Returns false once the bridge has gone, or has ended the scenario.
  bool nextWindow() {
    if (!socket_.receive(message_)) return false;
    Unpacker run(message_);
    const size_t fields = run.array();
    const auto type = run.string();
    if (fields == 1 && type == "end") return link_.copies.askedToEnd(), false;
    if (fields != 3 || type != "run") fail("expected a window from the bridge");
    until = run.number();
    size_t size;
    event_ = run.binary(size);
    if (size % kEventBytes != 0) fail("a window from the bridge holds half an event");
    end_ = event_ + size;
    peek();
    return true;
  }

  // Takes the input change at `eventTime`.
  uint32_t takeEvent() {
    uint32_t pins;
    std::memcpy(&pins, event_ + 8, 4);
    event_ += kEventBytes;
    peek();
    return pins;
  }

  // Sends the records so far, which are complete up to `time`. Returns false once the bridge has gone.
  bool reply(uint64_t time, const char* type = "done") {
    // What the design has printed must not be lost if the simulator is killed later.
    std::fflush(stdout);
    if (marksPrinted != marksAnnounced_) {
      marksAnnounced_ = marksPrinted;
      socket_.send(Packer().array(2).string("marks").number(marksPrinted).bytes, nullptr, 0);
    }
    const Bytes head = Packer().array(3).string(type).number(time).binary(recorder.size()).bytes;
    const bool sent = socket_.send(head, recorder.data(), recorder.size());
    recorder.clear();
    replied_ = Clock::now();
    return sent;
  }

  // Called now and then within a window. The bridge checks one part while the next is simulated, and takes silence
  // for a hang.
  bool progress(uint64_t time) {
    const bool due = recorder.size() >= kPartBytes || Clock::now() - replied_ > std::chrono::milliseconds(100);
    return !due || time >= until || reply(time);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr size_t kPartBytes = 48 << 10;

  void peek() {
    double time;
    if (event_ != end_) std::memcpy(&time, event_, 8);
    eventTime = event_ == end_ ? kNever : static_cast<int64_t>(time);
  }

  Link& link_ = Link::open();
  WebSocket& socket_ = link_.socket;
  Bytes message_;
  uint64_t marksAnnounced_ = 0;
  const uint8_t *event_ = nullptr, *end_ = nullptr;
  Clock::time_point replied_ = Clock::now();
};

}  // namespace comseg
