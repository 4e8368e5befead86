// The life of a bench's link to the bridge. The modules schedule no events of their own between reads, so that a bench
// still ends when it runs out of them. What must happen by the wall clock is therefore done by a second thread.
#include <pthread.h>

#include <atomic>
#include <cmath>
#include <csignal>
#include <ctime>
#include <mutex>
#include <thread>

#include "attach-instance.h"

namespace comseg::attach {
namespace {

constexpr auto kBeat = std::chrono::milliseconds(100);

std::atomic<int> caughtSignal{0};

void onSignal(int signal) {
  // A second Ctrl-C does not wait for the report.
  if (caughtSignal.exchange(signal) == SIGINT && signal == SIGINT) _exit(kErrorStatus);
}

void catchSignals() {
  struct sigaction action {};
  action.sa_handler = onSignal;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction before;
    sigaction(signal, &action, &before);
    // As under nohup.
    if (signal == SIGHUP && before.sa_handler == SIG_IGN) sigaction(signal, &before, nullptr);
  }
}

double cpuSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

class Bench {
 public:
  std::mutex mutex;
  uint64_t (*clock)() = nullptr;
  uint64_t time = 0;
  Bridge bridge;

  Bench() {
    bridge.send(Packer().array(2).string("attach").number(kProtocolVersion));
    patience_ = bridge.receive("welcome").number();
  }

  int open(const Settings& settings) {
    Packer message;
    message.array(9).string("open");
    for (const std::string& text : {settings.name, settings.chip, settings.glass, settings.config}) putText(message, text);
    message.number(std::llround(std::max(settings.vdd, 0.0) * 1000)).number(settings.hertz);
    bridge.send(message.number(settings.pinBits).number(settings.panelBits));

    Unpacker fields = bridge.receive("opened");
    const uint32_t idle = fields.number();
    std::vector<Strobe> strobes(fields.array());
    for (Strobe& strobe : strobes) {
      fields.array();
      strobe.kind = static_cast<Strobe::Kind>(fields.number());
      strobe.mask = fields.number();
      strobe.value = fields.number();
      strobe.delay = fields.number();
    }
    const int number = static_cast<int>(instances_.size()) + 1;
    instances_.emplace_back(new Instance(bridge, number, (settings.panelBits + 31) / 32, strobes, idle));
    return number;
  }

  Instance& instance(int number) { return *instances_.at(number - 1); }

  // Sends every time step that is over.
  void catchUp(uint64_t now) {
    time = std::max(time, now);
    for (const auto& each : instances_) {
      each->moveTo(time);
      each->flush();
      time = std::max(time, each->time());
    }
  }

  // Returns the bridge's verdict.
  int finish(const char* how, int detail) {
    if (finished_) return 0;
    finished_ = true;
    for (const auto& each : instances_) each->commit();
    catchUp(clock ? clock() : time);
    std::fflush(nullptr);
    bridge.send(Packer().array(4).string("end").number(time).string(how).number(detail));
    return bridge.close();
  }

  void beat() {
    if (finished_) return;
    if (caughtSignal != 0) stop("signal", caughtSignal);
    catchUp(clock ? clock() : time);
    // A hang burns CPU time. A simulator that is suspended, or waits at its prompt, does not.
    if (time != lastBeat_ || !clock) progressedAt_ = cpuSeconds();
    if (cpuSeconds() - progressedAt_ > patience_) stop("hang", patience_);
    if (time > 0 && instances_.empty()) leave(finish("exit", 0));
    lastBeat_ = time;
    bridge.send(Packer().array(2).string("time").number(time));
  }

 private:
  [[noreturn]] void stop(const char* how, int detail) {
    const int verdict = finish(how, detail);
    leave(verdict != 0 ? verdict : kErrorStatus);
  }

  std::vector<std::unique_ptr<Instance>> instances_;
  // The CPU seconds that one time step may take.
  int patience_;
  uint64_t lastBeat_ = 0;
  double progressedAt_ = cpuSeconds();
  bool finished_ = false;
};

using Lock = std::lock_guard<std::mutex>;

// Never destroyed, since it is needed while the process exits.
Bench* bench = nullptr;

void keepWatch() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
  for (;;) {
    std::this_thread::sleep_for(kBeat);
    // Through a pipe, what the bench prints would otherwise wait for the end.
    std::fflush(stdout);
    const Lock lock(bench->mutex);
    bench->beat();
  }
}

void onExit(int status, void*) {
  const Lock lock(bench->mutex);
  const int verdict = bench->finish("exit", status & 0xff);
  if (verdict != 0) leave(verdict);
}

void checkStarted(int instance) {
  if (instance < 1) refuse("the bench asked for text before the module had started. Wait until after time 0");
}

}  // namespace

void begin() {
  if (bench) return;
  std::fflush(nullptr);
  bench = new Bench();
  on_exit(onExit, nullptr);
  catchSignals();
  std::thread(keepWatch).detach();
}

void setClock(uint64_t (*now)()) {
  begin();
  const Lock lock(bench->mutex);
  bench->clock = now;
}

void endAt(uint64_t time) {
  const Lock lock(bench->mutex);
  bench->clock = nullptr;
  bench->time = std::max(bench->time, time);
}

void aborting() {
  const Lock lock(bench->mutex);
  bench->finish("abort", 0);
}

void refuse(const std::string& message) {
  begin();
  const Lock lock(bench->mutex);
  Packer packer;
  bench->bridge.send(putText(packer.array(2).string("refuse"), message));
  leave(std::max(bench->bridge.close(), 1));
}

uint64_t timeLimit() {
  const char* limit = std::getenv("COMSEG_UNTIL");
  return limit ? std::strtoull(limit, nullptr, 10) : 0;
}

int open(const Settings& settings) {
  begin();
  // A simulator may have put in handlers of its own since `begin`.
  catchSignals();
  const Lock lock(bench->mutex);
  return bench->open(settings);
}

uint32_t step(int instance, uint64_t time, uint32_t value, uint32_t unknown) {
  const Lock lock(bench->mutex);
  return bench->instance(instance).step(time, value, unknown);
}

uint64_t wake(int instance) {
  const Lock lock(bench->mutex);
  return bench->instance(instance).wake();
}

uint64_t newWake(int instance) {
  const Lock lock(bench->mutex);
  return bench->instance(instance).newWake();
}

void panel(int instance, uint64_t time, const uint32_t* value, const uint32_t* unknown) {
  const Lock lock(bench->mutex);
  bench->instance(instance).panel(time, value, unknown);
}

std::string line(int instance, uint64_t time, int number) {
  checkStarted(instance);
  const Lock lock(bench->mutex);
  bench->catchUp(time);
  bench->bridge.send(Packer().array(4).string("line").number(instance).number(time).number(std::max(number, 0)));
  size_t size;
  const uint8_t* text = bench->bridge.receive("text").binary(size);
  return std::string(text, text + std::min(size, kTextBytes));
}

void expectLine(int instance, uint64_t time, int number, const std::string& text) {
  checkStarted(instance);
  const Lock lock(bench->mutex);
  bench->catchUp(time);
  Packer message;
  message.array(5).string("expect").number(instance).number(time).number(std::max(number, 0));
  bench->bridge.send(putText(message, text));
}

}  // namespace comseg::attach
