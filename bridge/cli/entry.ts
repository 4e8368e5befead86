/** The bundle is the command, and also what each of the command's further threads runs. */
import { isMainThread, workerData } from 'node:worker_threads';

if (isMainThread) import('./main.js');
else import('../commands/scenario/threads/serve.js').then(({ serve }) => serve(workerData));
