// The client end of a WebSocket (RFC 6455) over a Unix socket: binary messages, and nothing else.
#pragma once

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <string>
#include <vector>

namespace comseg {

using Bytes = std::vector<uint8_t>;

[[noreturn]] inline void fail(const char* what) {
  std::fprintf(stderr, "comseg shim: %s\n", what);
  std::fflush(nullptr);
  _exit(3);
}

inline void putBigEndian(Bytes& out, uint64_t value, int size) {
  while (size-- > 0) out.push_back(static_cast<uint8_t>(value >> (8 * size)));
}

class WebSocket {
 public:
  explicit WebSocket(const char* path) {
    sockaddr_un address{};
    address.sun_family = AF_UNIX;
    if (!path || std::strlen(path) >= sizeof address.sun_path) fail("COMSEG_SOCKET does not name a socket");
    std::strcpy(address.sun_path, path);
    fd_ = socket(AF_UNIX, SOCK_STREAM, 0);
    if (fd_ < 0 || connect(fd_, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0) {
      fail("cannot reach the bridge");
    }
    // Room to run ahead while the bridge is busy. The system may grant less, which costs only speed.
    const int room = 1 << 20;
    setsockopt(fd_, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
    handshake();
  }

  // Sends the two parts as one message. Returns false once the bridge has gone.
  bool send(const Bytes& head, const uint8_t* body, size_t bodySize) {
    const uint64_t size = head.size() + bodySize;
    Bytes frame{kFinal | kBinary};
    frame.push_back(kMasked | (size < 126 ? size : size < 65536 ? 126 : 127));
    if (size >= 126) putBigEndian(frame, size, size < 65536 ? 2 : 8);
    // A client must mask. The mask guards proxies, and there is none here, so zeros save a pass over the data.
    putBigEndian(frame, 0, 4);
    frame.insert(frame.end(), head.begin(), head.end());
    if (bodySize > kSmall) return writeAll(frame.data(), frame.size()) && writeAll(body, bodySize);
    frame.insert(frame.end(), body, body + bodySize);
    return writeAll(frame.data(), frame.size());
  }

  // Waits for the next message. Returns false once the bridge has gone.
  bool receive(Bytes& message) {
    size_t used = 0;
    for (;;) {
      uint8_t head[8];
      if (!readAll(head, 2)) return false;
      const uint8_t first = head[0];
      uint64_t size = head[1];
      if (size & kMasked) fail("the bridge sent a masked frame");
      if (size >= 126) {
        const int count = size == 126 ? 2 : 8;
        if (!readAll(head, count)) return false;
        size = 0;
        for (int i = 0; i < count; i++) size = size << 8 | head[i];
      }
      if (size > kLargest - used) fail("the bridge sent too large a message");
      message.resize(used + size);
      if (!readAll(message.data() + used, size) || (first & 0x0f) == kClose) return false;
      if (first & kControl) continue;
      used += size;
      if (first & kFinal) return true;
    }
  }

  // What has been read ahead is for another process, which shares the socket.
  void forgetReadAhead() { start_ = end_; }

 private:
  static constexpr uint8_t kFinal = 0x80, kMasked = 0x80, kBinary = 0x02, kClose = 0x08, kControl = 0x08;
  static constexpr size_t kSmall = 4096, kLargest = 64 << 20;

  void handshake() {
    const std::string request =
        "GET / HTTP/1.1\r\nHost: comseg\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        "Sec-WebSocket-Key: Y29tc2VnLXZwaS1zaGltIQ==\r\nSec-WebSocket-Version: 13\r\n\r\n";
    if (!writeAll(reinterpret_cast<const uint8_t*>(request.data()), request.size())) fail("the bridge hung up");
    std::string answer;
    while (answer.size() < 4 || answer.compare(answer.size() - 4, 4, "\r\n\r\n") != 0) {
      uint8_t byte;
      if (!readAll(&byte, 1) || answer.size() > kSmall) fail("the bridge hung up");
      answer.push_back(static_cast<char>(byte));
    }
    if (answer.compare(0, 12, "HTTP/1.1 101") != 0) fail("the bridge refused the connection");
  }

  bool writeAll(const uint8_t* data, size_t size) {
    while (size > 0) {
      const ssize_t sent = ::send(fd_, data, size, MSG_NOSIGNAL);
      if (sent < 0 && errno == EINTR) continue;
      if (sent <= 0) return false;
      data += sent;
      size -= sent;
    }
    return true;
  }

  // Small reads go through a buffer, and large ones straight to where they belong.
  bool readAll(uint8_t* data, size_t size) {
    while (size > 0) {
      const bool direct = start_ == end_ && size >= sizeof buffer_;
      ssize_t got = std::min(size, end_ - start_);
      if (got > 0) {
        std::memcpy(data, buffer_ + start_, got);
        start_ += got;
      } else {
        got = read(fd_, direct ? data : buffer_, direct ? size : sizeof buffer_);
        if (got < 0 && errno == EINTR) continue;
        if (got <= 0) return false;
        if (!direct) {
          start_ = 0;
          end_ = got;
          continue;
        }
      }
      data += got;
      size -= got;
    }
    return true;
  }

  int fd_;
  uint8_t buffer_[kSmall];
  size_t start_ = 0, end_ = 0;
};

}  // namespace comseg
