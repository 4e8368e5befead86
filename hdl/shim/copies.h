// Lets one process serve many scenarios. Each runs in a copy that is forked before the design has done anything, so it
// starts as a new process would, and the design is loaded only once.
#pragma once

#include <sys/mman.h>
#include <sys/wait.h>

#include <csignal>
#include <cstdlib>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "websocket.h"

namespace comseg {

// A design in a zero-delay loop never reads the socket again, so it would outlive a bridge that was killed.
inline void dieWithParent() {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

class Copies {
 public:
  // Returns true in the copy at once, and false in the original once the copy has ended because it was asked to. If it
  // ends in any other way, so does the original, which is how the bridge hears of it.
  bool fork() {
    if (!asked_) asked_ = static_cast<bool*>(mmap(nullptr, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
    if (asked_ == MAP_FAILED) fail("out of memory");
    *asked_ = false;
    const pid_t original = getpid(), copy = ::fork();
    if (copy < 0) fail("cannot start another process");
    if (copy == 0) {
      dieWithParent();
      if (getppid() != original) _exit(3);
      return true;
    }
    int status;
    while (waitpid(copy, &status, 0) < 0) {
      if (errno != EINTR) fail("lost track of the simulation");
    }
    if (WIFSIGNALED(status)) {
      std::signal(WTERMSIG(status), SIG_DFL);
      std::raise(WTERMSIG(status));
      _exit(3);
    }
    if (WEXITSTATUS(status) != 0 || !*asked_) _exit(WEXITSTATUS(status));
    // Tells the bridge that it has read all that the copy printed.
    for (FILE* stream : {stdout, stderr}) std::fprintf(stream, "%s idle\n", std::getenv("COMSEG_SOCKET"));
    std::fflush(nullptr);
    return false;
  }

  void askedToEnd() {
    if (asked_) *asked_ = true;
  }

 private:
  // Shared by the original and its copy.
  bool* asked_ = nullptr;
};

}  // namespace comseg
