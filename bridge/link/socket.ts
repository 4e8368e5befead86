import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { type WebSocket, WebSocketServer } from 'ws';
import { ToolError } from '../base/errors.js';
import { onExit } from '../base/processes.js';
import { makeTemporaryFolder, temporaryRoot } from '../base/temporary.js';

/** A Unix socket's path must fit in about 100 bytes. */
const LONGEST_FOLDER = 70;
const LARGEST_MESSAGE = 64 * 1024 * 1024;

/**
 * A WebSocket server for one simulator. It listens on a Unix socket in a folder that only this user can enter, and
 * stops listening once the first peer has joined.
 */
export class ShimServer {
  readonly path: string;
  readonly joined: Promise<WebSocket>;
  private readonly http = createServer();
  private readonly stopListening: () => void;

  constructor() {
    const root = temporaryRoot();
    const folder = makeTemporaryFolder('comseg-', Buffer.byteLength(root) > LONGEST_FOLDER ? '/tmp' : root);
    this.path = join(folder, 'shim');
    this.stopListening = onExit(() => {
      this.http.close();
      rmSync(folder, { recursive: true, force: true });
    });
    const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE, clientTracking: false });
    this.joined = new Promise((resolve, reject) => {
      this.http.on('error', (error) => reject(new ToolError(`cannot listen on ${this.path}: ${error.message}`)));
      this.http.once('upgrade', (request, socket, head) => {
        this.close();
        sockets.handleUpgrade(request, socket, head, resolve);
      });
    });
    this.http.listen(this.path);
  }

  close(): void {
    this.stopListening();
  }
}
