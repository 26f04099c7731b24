// The script of a recording Web Worker when the user supplies none.
import { serveRecorder } from './serve.ts';

serveRecorder();
