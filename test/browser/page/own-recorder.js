import { serveRecorder } from 'lapilli/recorders';
import * as module from './fill.js';

serveRecorder(module);
