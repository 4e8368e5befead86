// The way to the bridge from a user's own bench. Under `comseg sim` the bridge is waiting; otherwise it is started here.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <cstdlib>
#include <iomanip>
#include <memory>
#include <sstream>

#include "attach.h"
#include "msgpack.h"

extern char** environ;

namespace comseg::attach {

constexpr uint64_t kProtocolVersion = 1;
constexpr int kErrorStatus = 3;

// Ends the process with no exit handlers, since it may be in one.
[[noreturn]] inline void leave(int status) {
  std::fflush(nullptr);
  _exit(status);
}

// Any text, as bytes.
inline Packer& putText(Packer& packer, const std::string& text) {
  packer.binary(text.size());
  packer.bytes.insert(packer.bytes.end(), text.begin(), text.end());
  return packer;
}

// The bridge's command, and then the words of COMSEG_FLAGS. Double quotes there keep a word's spaces.
inline std::vector<std::string> bridgeWords() {
  std::vector<std::string> words;
  for (const char* const* word = kBridgeCommand; *word; word++) words.push_back(*word);
  const char* given = std::getenv("COMSEG_FLAGS");
  std::istringstream flags(given ? given : "");
  for (std::string word; flags >> std::quoted(word);) words.push_back(word);
  return words;
}

class Bridge {
 public:
  Bridge() {
    const char* given = std::getenv("COMSEG_SOCKET");
    socket_.reset(new WebSocket(given ? given : start().c_str()));
  }

  void send(const Packer& head, const Bytes& body = {}) {
    if (!socket_->send(head.bytes, body.data(), body.size())) lost();
  }

  // Waits for a message, and returns its fields after the type.
  Unpacker receive(const char* type) {
    if (!socket_->receive(message_)) lost();
    Unpacker fields(message_);
    if (fields.array() == 0 || fields.string() != type) fail("the bridge answered out of turn");
    return fields;
  }

  // Waits for the bridge to take the last message. Returns its verdict, or 0 if it was not started here.
  int close() {
    if (child_ != 0) return verdict();
    socket_->receive(message_);
    return 0;
  }

 private:
  // The bridge writes the path of its socket to this descriptor, and closes it.
  static constexpr int kPathDescriptor = 3;

  std::string start() {
    if (!kBridgeCommand[0]) fail("only `comseg sim` can run what it has built");
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) fail("cannot make a pipe to the bridge");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], kPathDescriptor);
    // In a session of its own, so that Ctrl-C reaches only the simulator, which then asks it for the report.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    std::vector<std::string> command = bridgeWords();
    std::vector<char*> words;
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);
    if (posix_spawn(&child_, words[0], &actions, &attributes, words.data(), environ) != 0) {
      fail("cannot start Node.js, which may have moved. Build the bench again with `comseg flags`");
    }
    ::close(ends[1]);
    std::string path;
    for (char byte; ::read(ends[0], &byte, 1) == 1;) path.push_back(byte);
    ::close(ends[0]);
    if (path.empty()) lost();
    return path;
  }

  int verdict() const {
    int status = 0;
    while (waitpid(child_, &status, 0) < 0) {
      if (errno != EINTR) fail("cannot learn the bridge's verdict");
    }
    if (!WIFEXITED(status)) fail("the bridge was killed, so there is no verdict");
    return WEXITSTATUS(status);
  }

  // A bridge that ends by itself has said why.
  [[noreturn]] void lost() const {
    const int status = child_ == 0 ? 0 : verdict();
    if (status != 0) leave(status);
    fail("the bridge has gone, so there is no verdict");
  }

  pid_t child_ = 0;
  std::unique_ptr<WebSocket> socket_;
  Bytes message_;
};

}  // namespace comseg::attach
