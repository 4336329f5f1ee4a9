/**
 * Where a thread of the pool starts. It loads the rest only with its first request: the pool would
 * replace for ever a thread that fails before it has one, and no point would hear of the fault.
 */
import { parentPort, workerData } from 'node:worker_threads';
import type { Request, WorkerSetup } from './worker.js';

async function answer(request: Request): Promise<void> {
  const { serve } = await import('./worker.js');
  parentPort?.postMessage(await serve(workerData as WorkerSetup, request));
}

parentPort?.on('message', (request: Request) => void answer(request));
